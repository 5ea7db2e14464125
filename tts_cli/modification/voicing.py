"""Voicing decisions and pitch marks for any recording, whatever its sample rate and speaker."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Bools, Floats, moving_average
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack
from tts_cli.dsp.pitch.multirate import RATE_HZ, Bands, track_pitch_multirate
from tts_cli.dsp.pitch.phase_marks import mark_by_phase

_HISS_HZ = (2500, 8000)
_LEAST_OVER_HISS_DB = 3.0
_FAINTEST_DB = -28.0  # against the loudest sound nearby
_NEARBY_S = 0.6
_MOST_ADDED_MARKS = 4  # at each end of a run: faint voice left unmarked would keep its old pitch


def marked_runs(samples: Floats, rate_hz: int, *, with_reverb: bool = False) -> list[Floats]:
    """Return the marks of each voiced run, in samples.

    Reverberation carries a pitch into fricatives and pauses. `with_reverb` marks that too, which
    helps a change of pace; under a change of pitch it would make them buzz.
    """
    bands = Bands(samples, rate_hz)
    track = track_pitch_multirate(bands)
    if not with_reverb:
        track = replace(track, f0_hz=track.f0_hz * _is_mostly_voice(bands, len(track.f0_hz)))
    return _mark(bands, rate_hz, track, _MOST_ADDED_MARKS)


def runs_along(samples: Floats, rate_hz: int, track: PitchTrack) -> list[Floats]:
    """Return the marks of each run that the given track calls voiced, in samples."""
    return _mark(Bands(samples, rate_hz), rate_hz, track, 0)


def _mark(bands: Bands, rate_hz: int, track: PitchTrack, most_added: int) -> list[Floats]:
    runs = mark_by_phase(bands.narrow, bands.residual, RATE_HZ, track, most_added=most_added)
    return [run * (rate_hz / RATE_HZ) for run in runs]


def _is_mostly_voice(bands: Bands, frames: int) -> Bools:
    voice_db = _levels_db(bands.between(0, _HISS_HZ[0], 6000), 6000, frames)
    hiss_db = _levels_db(bands.between(*_HISS_HZ, 12_000), 12_000, frames)
    step, reach = 10, round(_NEARBY_S / HOP_S / 10)
    coarse_db = np.pad(np.maximum.reduceat(voice_db, np.arange(0, frames, step)), reach, "edge")
    nearby_db = sliding_window_view(coarse_db, 2 * reach + 1).max(axis=1).repeat(step)[:frames]
    return (voice_db > hiss_db + _LEAST_OVER_HISS_DB) & (voice_db > nearby_db + _FAINTEST_DB)


def _levels_db(samples: Floats, rate_hz: int, frames: int) -> Floats:
    hop = round(HOP_S * rate_hz)
    rows = np.zeros(frames * hop, np.float32)
    own = samples[: len(rows) - hop // 2]
    rows[hop // 2 : hop // 2 + len(own)] = own
    powers = np.einsum("ij,ij->i", *[rows.reshape(frames, hop)] * 2) / hop
    return 10 * np.log10(moving_average(powers, 5) + 1e-12)
