"""A recording as the DDSP synthesizer would make it: its pulses, and a guess at its filters."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats
from tts_cli.dsp.pitch.correlation import PitchTrack
from tts_cli.dsp.pitch.epochs import mark_periods
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, NOISE, knots_hz
from tts_cli.dsp.vocoder.layout import BAND_EDGES_HZ, BIN_HZ, HOP, RATE_HZ
from tts_cli.dsp.vocoder.mel_cepstrum import to_log_amplitudes
from tts_cli.language.phonetics import phones_in
from tts_cli.voices.consonants import consonant_of
from tts_cli.voices.hsmm.model import COLUMNS, PITCH, UNIT_HZ, VOICED
from tts_cli.voices.neural.inputs import BURST_KNOT

_VOICELESS_LOGIT = 4.0
_NOISE_POWER = 1.5  # moving formants and F0 also keep a period from repeating
_LONGEST_STEP = 1.6  # periods; marks further apart have a gap between them
_CLEARANCE = 0.0025 * RATE_HZ  # between a landmark and a mark
_DC_LOG_GAIN = -2.0


def pitch_marks(samples: Floats, frames: Floats) -> Floats:
    """Return the marks of the frames that the aligner's features call voiced, in samples."""
    is_voiced = frames[:, VOICED] > 0
    f0_hz = UNIT_HZ * np.exp(frames[:, PITCH].astype(float)) * is_voiced
    return mark_periods(samples, RATE_HZ, PitchTrack(f0_hz, is_voiced * 1.0))


def pulse_times(
    syllables: Sequence[str], edges: Floats, marks: Floats, f0_hz: Floats
) -> tuple[Floats, Bools]:
    """Return a pulse for every period, in samples, and by frame whether they are pitch marks.

    As in speaking, a pulse falls on each burst and each onset of voicing, and where there is no
    voicing they go on at the interpolated F0.
    """
    grid, phone, anchors = HOP * np.arange(len(f0_hz) + 1), 0, []
    for syllable in syllables:
        if consonant := consonant_of(syllable):
            own = edges[phone, [BURST_KNOT, -1] if consonant.closure_ms else [-1]]
            marks = marks[(marks < own[0] - _CLEARANCE) | (marks > own[-1] + _CLEARANCE)]
            anchors += own.tolist()
        phone += len(phones_in(syllable))
    known = np.unique([0, *marks, *anchors, grid[-1]])
    known = known[np.diff(known, prepend=-np.inf) > _CLEARANCE / 2]
    steps = np.diff(np.interp(known, grid, np.append(0, f0_hz.cumsum()) * HOP / RATE_HZ))
    counts = np.where(steps < _LONGEST_STEP, 1, np.rint(steps))
    places = np.append(0, counts.cumsum())
    is_marked = counts[(known.searchsorted(grid[:-1] + HOP / 2) - 1).clip(0, len(counts) - 1)] == 1
    return np.interp(np.arange(places[-1] + 1), places, known), is_marked


def parameters_of(frames: Floats) -> Floats:
    """Return the synthesizer's envelope and noise parameters, for each of the aligner's frames."""
    envelopes = frames[:, COLUMNS["spectrum"]].astype(np.float32) @ _to_envelope()
    envelopes[:, 0] += _DC_LOG_GAIN
    shares = np.exp(_NOISE_POWER * frames[:, COLUMNS["aperiodicity"]].astype(np.float32))
    logits = np.log(shares / (1.02 - shares))
    logits[frames[:, VOICED] == 0] = _VOICELESS_LOGIT
    middles_hz = np.convolve(BAND_EDGES_HZ, [0.5, 0.5], "valid")
    spreading = [np.interp(knots_hz(NOISE), middles_hz, unit) for unit in np.eye(len(middles_hz))]
    return np.hstack([envelopes, logits @ np.array(spreading, np.float32)])


@cache
def _to_envelope() -> Floats:
    rows = [np.interp(knots_hz(ENVELOPE), BIN_HZ, row) for row in to_log_amplitudes()]
    return np.array(rows, np.float32)
