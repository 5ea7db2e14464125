"""F0 tracking by the normalized cross-correlation function (NCCF) and a Viterbi search."""

from dataclasses import dataclass, replace

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, centred_frames, level_db
from tts_cli.dsp.filtering.bands import band_pass, filter_by, high_pass_response
from tts_cli.dsp.filtering.resample import resample
from tts_cli.dsp.spectra.lpc import autocorrelations, residual
from tts_cli.dsp.viterbi import cheapest_path

HOP_S = 0.005
_RATE_HZ = 8000
_HOP = round(HOP_S * _RATE_HZ)
_CANDIDATES = 6
_VOICING_THRESHOLD = 0.5
QUIET_DB = -32.0  # below the loudest frame, where voicing starts to need more proof
_LONG_LAG_COST = 0.04  # for each octave below the ceiling: every multiple of a period correlates
_JUMP_COST = 1.6  # for each octave between frames
_SWITCH_COST = 0.5


@dataclass(frozen=True)
class PitchTrack:
    """An F0 track, with a frame every HOP_S seconds from time 0."""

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
    waveform = _nccf(low_band, floor_hz)
    pulses = _nccf(_pulse_envelope(narrow, floor_hz), floor_hz)
    lags, heights = nccf_peaks(combine_nccfs(waveform, pulses), _RATE_HZ / ceiling_hz, _CANDIDATES)
    level = level_db(low_band, length=4 * _HOP, hop=_HOP)
    return choose_candidates(lags, heights, level, rate_hz=_RATE_HZ, ceiling_hz=ceiling_hz)


def retrack_in_speaker_range(
    samples: Floats, rate_hz: int, first: PitchTrack, *, tolerated_share: float = 0.0
) -> PitchTrack:
    """Return a second track, held to a range around the first's quartiles to bar octave errors.

    If under `tolerated_share` of the first's voiced frames lie outside, they are only unvoiced.
    """
    lower, upper = np.percentile(first.voiced_hz, [25, 75])
    floor_hz, ceiling_hz = max(45.0, 0.6 * float(lower)), min(900.0, 1.6 * float(upper))
    is_outside = (first.f0_hz < floor_hz) | (first.f0_hz > ceiling_hz)
    if is_outside[first.f0_hz > 0].mean() < tolerated_share:
        return replace(first, f0_hz=np.where(is_outside, 0, first.f0_hz))
    return track_pitch(samples, rate_hz, floor_hz=floor_hz, ceiling_hz=ceiling_hz)


def _fundamental_band(samples: Floats, floor_hz: float) -> Floats:
    """Return the low band, without rumble or the formants that imitate a short period."""

    def response(hz: Floats) -> Floats:
        tilt = np.sqrt((1 + (hz / 500) ** 2) * (1 + (hz / 1500) ** 6))
        return high_pass_response(hz, floor_hz) / tilt

    return filter_by(samples, _RATE_HZ, response)


def _pulse_envelope(samples: Floats, floor_hz: float) -> Floats:
    """Return the LPC residual's envelope, which stays periodic while formants move."""
    return band_pass(np.abs(residual(samples, _RATE_HZ)), _RATE_HZ, floor_hz, 500)


def _nccf(samples: Floats, floor_hz: float) -> Floats:
    """Return (frames, lags): each frame's head against its tail, so every lag is centred."""
    longest = int(_RATE_HZ / floor_hz) + 2
    length = max(round(1.8 * longest), 160)
    frames = centred_frames(samples, length, _HOP)
    products = autocorrelations(frames, 1 << (length + longest).bit_length())[:, :longest]
    head = np.cumsum(frames**2, axis=1)[:, ::-1][:, :longest]
    tail = np.cumsum(frames[:, ::-1] ** 2, axis=1)[:, ::-1][:, :longest]
    return normalize(products, head, tail)


def normalize(products: Floats, head: Floats, tail: Floats) -> Floats:
    """Return the NCCF from cross products and both parts' energies; unequal energies lower it."""
    return products / (np.sqrt(head * tail) + 0.02 * (head + tail) + 1e-14) * 1.04


def combine_nccfs(waveform: Floats, pulses: Floats) -> Floats:
    """Return the waveform's NCCF, raised where that of the residual's envelope supports it."""
    return np.maximum(waveform, 0.4 * waveform + 0.7 * pulses)


def parabolic_shift(before: Floats, at: Floats, after: Floats) -> Floats:
    """Return the offset, within half a step, of the peak of the parabola through three values."""
    return (0.5 * (before - after) / np.minimum(before - 2 * at + after, -1e-9)).clip(-0.5, 0.5)


def nccf_peaks(nccf: Floats, shortest_lag: float, count: int) -> tuple[Floats, Floats]:
    """Return the fractional lags and the heights of the best peaks, each (frames, count)."""
    first = max(int(shortest_lag), 1)
    before, at, after = nccf[:, first - 1 : -2], nccf[:, first:-1], nccf[:, first + 1 :]
    shift = parabolic_shift(before, at, after)
    lags = np.arange(first, first + at.shape[1], dtype=nccf.dtype) + shift
    is_peak = (at > before) & (at >= after) & (lags >= shortest_lag)
    heights = np.where(is_peak, at - 0.25 * (before - after) * shift, -9.0)
    costs = _LONG_LAG_COST * np.log2(lags) - heights
    rows, best = np.arange(len(at)), np.empty((len(at), count), np.intp)
    for column in best.T:  # faster than sorting every lag
        column[:] = costs.argmin(axis=1)
        costs[rows, column] = np.inf
    return lags[rows[:, None], best].astype(float), heights[rows[:, None], best]


def choose_candidates(
    lags: Floats, heights: Floats, level: Floats, *, rate_hz: int, ceiling_hz: float, hops: int = 1
) -> PitchTrack:
    """Return the best path through `nccf_peaks`, for frames `hops` apart with levels in dB."""
    quietness = np.clip((QUIET_DB - level + max(level.max(), -80)) / 25, 0, 1)
    scores = heights - _LONG_LAG_COST * np.log2(lags * ceiling_hz / rate_hz)
    path = _best_states(np.log2(lags), hops * scores, hops * (_VOICING_THRESHOLD + quietness))
    voiced = path < lags.shape[1]
    chosen = np.arange(len(path)), np.where(voiced, path, 0)
    return PitchTrack(np.where(voiced, rate_hz / lags[chosen], 0.0), heights[chosen].clip(0, 1))


def _best_states(octaves: Floats, scores: Floats, unvoiced_scores: Floats) -> Ints:
    """Return each frame's state: a candidate's number, or one past the last for "unvoiced"."""
    costs = np.full((len(scores), scores.shape[1] + 1, scores.shape[1] + 1), _SWITCH_COST)
    costs[:, -1, -1] = 0
    costs[1:, :-1, :-1] = _JUMP_COST * np.abs(octaves[1:, :, None] - octaves[:-1, None, :])
    return np.array(cheapest_path(-np.column_stack([scores, unvoiced_scores]), costs[1:]))
