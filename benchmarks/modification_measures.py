"""How far a modified recording is from what was asked: in pitch, envelope and loudness."""

from typing import NamedTuple

import numpy as np
import parselmouth

from benchmarks.judges import RATE_HZ
from tts_cli.dsp.arrays import Floats, frames_at, hann

_FLOOR_HZ, _CEILING_HZ = 75.0, 500.0
GROSS_ERROR = 0.2
_FRAME = 640
_BAND_EDGES_HZ = (100, 800, 1500, 2200, 3000, 4000, 5500, 7500)  # each holds a harmonic at 600 Hz


class Errors(NamedTuple):
    length: float  # a share of what was asked
    median_pitch: float  # likewise
    matched_pitch: float  # likewise, in the frames that are voiced in both
    gross_pitch: float  # the share of the source's voiced frames that are unvoiced or 20% off
    envelope_db: float
    level_db: float  # of the voiced frames, against the source


def praat_pitch(samples: Floats, factor: float = 1.0) -> tuple[Floats, Floats]:
    """Return times in seconds and F0 in Hz (0 if unvoiced), in a range scaled by `factor`."""
    pitch = parselmouth.Sound(samples.astype(float), RATE_HZ).to_pitch(
        0.005, _FLOOR_HZ * factor, _CEILING_HZ * factor
    )
    return pitch.xs(), pitch.selected_array["frequency"]


def errors(source: Floats, output: Floats, *, pitch_factor: float, rate: float) -> Errors:
    times_s, source_hz = praat_pitch(source)
    times_s, wanted_hz = times_s[source_hz > 0], pitch_factor * source_hz[source_hz > 0]
    output_times_s, output_hz = praat_pitch(output, pitch_factor)
    nearest = np.interp(times_s / rate, output_times_s, np.arange(len(output_hz)))
    found_hz = output_hz[np.rint(nearest).astype(int)]
    before, after = _band_powers(source, times_s), _band_powers(output, times_s / rate)
    differences_db = 10 * np.log10(after / before)
    return Errors(
        length=abs(len(output) * rate / len(source) - 1),
        median_pitch=abs(np.median(output_hz[output_hz > 0]) / np.median(wanted_hz) - 1),
        matched_pitch=abs(np.median((found_hz / wanted_hz)[found_hz > 0]) - 1),
        gross_pitch=np.mean(np.abs(found_hz / wanted_hz - 1) > GROSS_ERROR),
        envelope_db=differences_db.std(axis=1).mean(),
        level_db=10 * np.log10(after.sum() / before.sum()),
    )


def _band_powers(samples: Floats, times_s: Floats) -> Floats:
    frames = frames_at(samples, np.rint(times_s * RATE_HZ).astype(int), _FRAME) * hann(_FRAME)
    edges = np.array(_BAND_EDGES_HZ) * _FRAME // RATE_HZ
    return np.add.reduceat(np.abs(np.fft.rfft(frames)) ** 2, edges, axis=1)[:, :-1] + 1e-9
