"""The main F0 tracker: normalized cross-correlation peaks, joined by dynamic programming."""

from dataclasses import dataclass

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, centred_frames, level_db
from tts_cli.dsp.filtering.bands import band_pass, filter_by, high_pass_response
from tts_cli.dsp.filtering.resample import resample
from tts_cli.dsp.spectra.lpc import residual

HOP_S = 0.005
_RATE_HZ = 8000
_HOP = round(HOP_S * _RATE_HZ)
_CANDIDATES = 6
_VOICING_THRESHOLD = 0.5
_QUIET_DB = -32.0  # below the loudest frame, where voicing starts to need more proof
_LONG_LAG_COST = 0.04  # for each octave below the ceiling: every multiple of a period correlates
_JUMP_COST = 1.6  # for each octave between frames
_SWITCH_COST = 0.5


@dataclass(frozen=True)
class PitchTrack:
    """One frame every HOP_S seconds, the first at time 0."""

    f0_hz: Floats  # 0 where unvoiced
    periodicity: Floats  # 0 to 1

    @property
    def times_s(self) -> Floats:
        return np.arange(len(self.f0_hz)) * HOP_S

    @property
    def voiced_hz(self) -> Floats:
        return self.f0_hz[self.f0_hz > 0]


def track_pitch(
    samples: Floats, rate_hz: int, *, floor_hz: float = 60.0, ceiling_hz: float = 500.0
) -> PitchTrack:
    narrow = resample(samples.astype(float), rate_hz, _RATE_HZ)
    low_band = _fundamental_band(narrow, floor_hz)
    waveform = _cross_correlation(low_band, floor_hz)
    pulses = _cross_correlation(_pulse_envelope(narrow, floor_hz), floor_hz)
    evidence = np.maximum(waveform, 0.4 * waveform + 0.7 * pulses)
    lags, heights = _peaks(evidence, _RATE_HZ / ceiling_hz)
    level = level_db(low_band, length=4 * _HOP, hop=_HOP)
    quietness = np.clip((_QUIET_DB - level + max(level.max(), -80)) / 25, 0, 1)
    scores = heights - _LONG_LAG_COST * np.log2(lags * ceiling_hz / _RATE_HZ)
    path = best_path(np.log2(lags), scores, _VOICING_THRESHOLD + quietness)
    voiced = path < _CANDIDATES
    chosen = np.arange(len(path)), np.where(voiced, path, 0)
    return PitchTrack(
        np.where(voiced, _RATE_HZ / lags[chosen], 0.0), np.clip(heights[chosen], 0, 1)
    )


def speaker_limits_hz(voiced_hz: Floats) -> tuple[float, float]:
    """A floor and a ceiling for a second, surer pass, from the F0 values of a first."""
    lower, upper = np.percentile(voiced_hz, [25, 75])
    return max(45.0, 0.6 * float(lower)), min(900.0, 1.6 * float(upper))


def _fundamental_band(samples: Floats, floor_hz: float) -> Floats:
    """Drop rumble, and tilt away the formants, whose ringing imitates a short period."""
    return filter_by(
        samples,
        _RATE_HZ,
        lambda hz: (
            high_pass_response(hz, floor_hz)
            / np.sqrt((1 + (hz / 500) ** 2) * (1 + (hz / 1500) ** 6))
        ),
    )


def _pulse_envelope(samples: Floats, floor_hz: float) -> Floats:
    """The beat of the excitation, which repeats even while moving formants change the waveform."""
    return band_pass(np.abs(residual(samples, _RATE_HZ)), _RATE_HZ, floor_hz, 500)


def _cross_correlation(samples: Floats, floor_hz: float) -> Floats:
    """Each frame's head against its tail, so that every lag is centred on the frame's time."""
    longest = int(_RATE_HZ / floor_hz) + 2
    length = max(round(1.8 * longest), 160)
    frames = centred_frames(samples, length, _HOP)
    size = 1 << (length + longest).bit_length()
    products = np.fft.irfft(np.abs(np.fft.rfft(frames, size)) ** 2, size)[:, :longest]
    head = np.cumsum(frames**2, axis=1)[:, ::-1][:, :longest]
    tail = np.cumsum(frames[:, ::-1] ** 2, axis=1)[:, ::-1][:, :longest]
    return products / (np.sqrt(head * tail) + 0.02 * (head + tail) + 1e-14) * 1.04


def _peaks(correlation: Floats, shortest_lag: float) -> tuple[Floats, Floats]:
    before, at, after = correlation[:, :-2], correlation[:, 1:-1], correlation[:, 2:]
    shift = np.clip(0.5 * (before - after) / np.minimum(before - 2 * at + after, -1e-9), -0.5, 0.5)
    lags = np.arange(1, at.shape[1] + 1) + shift
    is_peak = (at > before) & (at >= after) & (lags >= shortest_lag)
    heights = np.where(is_peak, at - 0.25 * (before - after) * shift, -9.0)
    best = np.argsort(_LONG_LAG_COST * np.log2(lags) - heights, axis=1)[:, :_CANDIDATES]
    return np.take_along_axis(lags, best, 1), np.take_along_axis(heights, best, 1)


def best_path(octaves: Floats, scores: Floats, unvoiced_scores: Floats) -> Ints:
    """Viterbi over the candidates; the state after the last candidate is "unvoiced"."""
    costs = np.full((len(scores), scores.shape[1] + 1, scores.shape[1] + 1), _SWITCH_COST)
    costs[:, -1, -1] = 0
    costs[1:, :-1, :-1] = _JUMP_COST * np.abs(octaves[1:, :, None] - octaves[:-1, None, :])
    gains = np.column_stack([scores, unvoiced_scores])
    totals = gains.copy()
    for before, total, cost in zip(totals, totals[1:], costs[1:], strict=False):
        total += np.maximum.reduce(before - cost, 1)
    came_from = (totals[:-1, None, :] - costs[1:]).argmax(axis=2).tolist()
    path = [int(totals[-1].argmax())]
    for choices in reversed(came_from):
        path.append(choices[path[-1]])
    return np.array(path[::-1])
