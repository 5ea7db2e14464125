"""The tracker of correlation.py, ten times as quick: half its frames, at half its sample rate.

It serves whole recordings. Syllables, whose creak decides a tone, get the finer one.
"""

from functools import cached_property
from math import gcd

import numpy as np

from tts_cli.dsp.arrays import Floats, centred_frames, frames_at, hann
from tts_cli.dsp.filtering.bands import high_pass_response
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack, best_path
from tts_cli.dsp.spectra.lpc import levinson
from tts_cli.dsp.spectra.stft import fft_size

RATE_HZ = 8000
FLOOR_HZ, _CEILING_HZ = 55.0, 700.0
_LOW_RATE_HZ = 4000
_HOP = round(2 * HOP_S * _LOW_RATE_HZ)
_SCOUTING_STEP = 4  # frames
_CANDIDATES = 4
_VOICING_THRESHOLD = 0.5
_QUIET_DB = -32.0
_LONG_LAG_COST = 0.04
_LPC_ORDER, _LPC_HOP = 10, RATE_HZ // 50


class Bands:
    """Parts of one recording at low sample rates, all from one transform."""

    def __init__(self, samples: Floats, rate_hz: int) -> None:
        unit = rate_hz // gcd(rate_hz, _LOW_RATE_HZ // 2)
        size = unit * fft_size((len(samples) + rate_hz // 16) // unit)
        self._seconds, self._padded_s = len(samples) / rate_hz, size / rate_hz
        self._spectrum = np.fft.rfft(samples.astype(np.float32), size, norm="forward")
        self._high_pass(self._spectrum, FLOOR_HZ)

    def between(self, low_hz: float, high_hz: float, rate_hz: int) -> Floats:
        """Moved down by `low_hz`."""
        return self._samples(self._spectrum[self._bin(low_hz) : self._bin(high_hz)], rate_hz)

    @cached_property
    def narrow(self) -> Floats:
        """At RATE_HZ."""
        return self.between(0, 0.47 * RATE_HZ, RATE_HZ)

    @cached_property
    def residual(self) -> Floats:
        """Of linear prediction, at RATE_HZ."""
        emphasized = np.diff(self.narrow, prepend=np.float32(0))
        middles = np.arange(_LPC_HOP // 2, len(emphasized) + _LPC_HOP, _LPC_HOP)
        frames = frames_at(emphasized, middles, 3 * _LPC_HOP // 2)
        frames *= hann(frames.shape[1]).astype(np.float32)
        filters = levinson(_autocorrelations(frames, _LPC_ORDER + 1).astype(float)).astype(
            np.float32
        )
        padded = np.zeros(_LPC_ORDER + len(filters) * _LPC_HOP, np.float32)
        padded[_LPC_ORDER : _LPC_ORDER + len(emphasized)] = emphasized
        out = padded[_LPC_ORDER:].reshape(-1, _LPC_HOP).copy()
        for lag in range(1, _LPC_ORDER + 1):
            out += padded[_LPC_ORDER - lag : -lag].reshape(out.shape) * filters[:, lag, None]
        return out.ravel()[: len(emphasized)]

    def fundamental_band(self, floor_hz: float) -> Floats:
        """The formants, whose ringing imitates a short period, are tilted away."""
        squares = (np.arange(self._bin(_LOW_RATE_HZ / 2), dtype=np.float32) / self._bin(500)) ** 2
        tilt = np.sqrt((1 + squares) * (1 + squares * squares * squares / 3**6))
        spectrum = self._spectrum[: len(squares)] / tilt[: len(self._spectrum)]
        return self._samples(self._high_pass(spectrum, floor_hz), _LOW_RATE_HZ)

    def pulse_envelope(self, floor_hz: float) -> Floats:
        """The beat of the excitation, which goes on while moving formants change the waveform."""
        spectrum = np.fft.rfft(np.abs(self.residual), self._bin(RATE_HZ))[: self._bin(830)]
        spectrum[self._bin(500) :] *= np.linspace(1, 0, len(spectrum) - self._bin(500))
        return self._samples(self._high_pass(spectrum / len(spectrum), floor_hz), _LOW_RATE_HZ)

    def _high_pass(self, spectrum: np.ndarray, cutoff_hz: float) -> np.ndarray:
        hz = np.arange(self._bin(cutoff_hz)) / self._padded_s
        spectrum[: len(hz)] *= high_pass_response(hz, cutoff_hz)
        return spectrum

    def _samples(self, spectrum: np.ndarray, rate_hz: int) -> Floats:
        whole = np.fft.irfft(spectrum, self._bin(rate_hz), norm="forward")
        return whole[: round(self._seconds * rate_hz)]

    def _bin(self, hz: float) -> int:
        return round(hz * self._padded_s)


def quick_pitch(bands: Bands) -> PitchTrack:
    floor_hz, ceiling_hz = _speakers_limits_hz(bands.fundamental_band(FLOOR_HZ))
    low_band = bands.fundamental_band(floor_hz)
    waveform, powers = _correlations(low_band, floor_hz, _HOP)
    pulses = _correlations(bands.pulse_envelope(floor_hz), floor_hz, _HOP)[0]
    lags, heights = _peaks(np.maximum(waveform, 0.4 * waveform + 0.7 * pulses), ceiling_hz)
    level_db = 10 * np.log10(powers + 1e-12)
    quietness = np.clip((_QUIET_DB - level_db + max(level_db.max(), -80)) / 25, 0, 1)
    scores = heights - _LONG_LAG_COST * np.log2(lags * ceiling_hz / _LOW_RATE_HZ)
    # Each frame stands for two of the finer tracker's.
    path = best_path(np.log2(lags), 2 * scores, 2 * (_VOICING_THRESHOLD + quietness))
    chosen = np.arange(len(path)), path % _CANDIDATES
    f0_hz = np.repeat(_LOW_RATE_HZ / lags[chosen] * (path < _CANDIDATES), 2).astype(float)
    f0_hz[1:-1:2] = np.sqrt(f0_hz[:-2:2] * f0_hz[2::2])
    return PitchTrack(f0_hz[:-1], np.repeat(heights[chosen].clip(0, 1), 2)[:-1])


def _speakers_limits_hz(low_band: Floats) -> tuple[float, float]:
    """They bar rumble and octave errors, and leave room for a second speaker or a tone's end."""
    correlations, powers = _correlations(low_band, FLOOR_HZ, _SCOUTING_STEP * _HOP)
    lags, heights = (each[:, 0] for each in _peaks(correlations, _CEILING_HZ, count=1))
    is_sure = (heights > 0.65) & (powers > powers.max() * 10 ** (_QUIET_DB / 10))
    if not len(rising_hz := np.sort(_LOW_RATE_HZ / lags[is_sure]).tolist()):
        return FLOOR_HZ, _CEILING_HZ
    middle, upper = (rising_hz[int(share * len(rising_hz))] for share in (0.55, 0.9))
    return min(max(0.6 * middle, FLOOR_HZ), 85), min(max(1.8 * upper, 300), _CEILING_HZ)


def _correlations(samples: Floats, floor_hz: float, hop: int) -> tuple[Floats, Floats]:
    """By frame and lag, each frame's head against its tail; and the power of its middle."""
    longest = int(_LOW_RATE_HZ / floor_hz) + 2
    frames = centred_frames(samples, round(1.8 * longest), hop)
    length = frames.shape[1]
    places, lags = np.arange(length)[:, None], np.arange(longest)
    is_middle = np.abs(places - length // 2) < _HOP // 2
    sums = (frames * frames) @ np.hstack(
        [places < length - lags, places >= lags, is_middle]
    ).astype(np.float32)
    head, tail = sums[:, :longest], sums[:, longest:-1]
    norms = (np.sqrt(head * tail) + 0.02 * (head + tail) + 1e-14) / 1.04
    return _autocorrelations(frames, longest) / norms, sums[:, -1] / _HOP


def _autocorrelations(frames: Floats, count: int) -> Floats:
    size = fft_size(frames.shape[1] + count - 1)
    spectra = np.fft.rfft(frames, size)
    return np.fft.irfft(spectra * spectra.conj(), size)[:, :count]


def _peaks(
    correlations: Floats, ceiling_hz: float, count: int = _CANDIDATES
) -> tuple[Floats, Floats]:
    """The lags and heights of each frame's best."""
    first = max(int(_LOW_RATE_HZ / ceiling_hz), 1)
    before, at, after = (
        correlations[:, first - 1 : -2],
        correlations[:, first:-1],
        correlations[:, first + 1 :],
    )
    slopes = before - after
    shifts = (0.5 * slopes / np.minimum(before + after - 2 * at, -1e-9)).clip(-0.5, 0.5)
    heights = np.where((at > before) & (at >= after), at - 0.25 * slopes * shifts, -9)
    scores = heights - _LONG_LAG_COST * np.log2(
        np.arange(first, first + at.shape[1], dtype=np.float32)
    )
    rows, best = np.arange(len(at)), np.empty((len(at), count), np.intp)
    for column in best.T:
        column[:] = scores.argmax(axis=1)
        scores[rows, column] = -99
    return first + best + shifts[rows[:, None], best], heights[rows[:, None], best]
