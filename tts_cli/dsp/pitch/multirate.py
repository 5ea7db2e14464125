"""Multirate NCCF F0 tracking: correlation.py's search at 4 kHz and 100 frames a second.

It serves whole recordings, where speed counts. Syllables, whose creak decides a tone, and
everything that a voice is built from use the full-rate tracker.
"""

from functools import cached_property
from math import gcd

import numpy as np

from tts_cli.dsp.arrays import Floats, centred_frames, frames_at, hann
from tts_cli.dsp.filtering.bands import high_pass_response
from tts_cli.dsp.pitch.correlation import (
    HOP_S,
    QUIET_DB,
    PitchTrack,
    choose_candidates,
    combine_nccfs,
    nccf_peaks,
    normalize,
)
from tts_cli.dsp.spectra.lpc import levinson
from tts_cli.dsp.spectra.stft import fft_size

RATE_HZ = 8000
_FLOOR_HZ, _CEILING_HZ = 55.0, 700.0
_LOW_RATE_HZ = 4000
_HOP = round(2 * HOP_S * _LOW_RATE_HZ)
_RANGE_SEARCH_STEP = 4  # frames
_CANDIDATES = 4
_LPC_ORDER, _LPC_HOP = 10, RATE_HZ // 50


class Bands:
    """Decimated frequency bands of one recording, all from one FFT."""

    def __init__(self, samples: Floats, rate_hz: int) -> None:
        unit = rate_hz // gcd(rate_hz, _LOW_RATE_HZ // 2)
        size = unit * fft_size((len(samples) + rate_hz // 16) // unit)
        self._seconds, self._padded_s = len(samples) / rate_hz, size / rate_hz
        self._spectrum = np.fft.rfft(samples.astype(np.float32), size, norm="forward")
        self._high_pass(self._spectrum, _FLOOR_HZ)

    def between(self, low_hz: float, high_hz: float, rate_hz: int) -> Floats:
        """Return the band, shifted down by `low_hz` and sampled at `rate_hz`."""
        return self._samples(self._spectrum[self._bin(low_hz) : self._bin(high_hz)], rate_hz)

    @cached_property
    def narrow(self) -> Floats:
        """The recording at RATE_HZ."""
        return self.between(0, 0.47 * RATE_HZ, RATE_HZ)

    @cached_property
    def residual(self) -> Floats:
        """The LPC residual at RATE_HZ."""
        emphasized = np.diff(self.narrow, prepend=np.float32(0))
        middles = np.arange(_LPC_HOP // 2, len(emphasized) + _LPC_HOP, _LPC_HOP)
        frames = frames_at(emphasized, middles, 3 * _LPC_HOP // 2)
        frames *= hann(frames.shape[1]).astype(np.float32)
        correlation = _autocorrelations(frames, _LPC_ORDER + 1)
        filters = levinson(correlation.astype(float)).astype(np.float32)
        padded = np.zeros(_LPC_ORDER + len(filters) * _LPC_HOP, np.float32)
        padded[_LPC_ORDER : _LPC_ORDER + len(emphasized)] = emphasized
        out = padded[_LPC_ORDER:].reshape(-1, _LPC_HOP).copy()
        for lag in range(1, _LPC_ORDER + 1):
            out += padded[_LPC_ORDER - lag : -lag].reshape(out.shape) * filters[:, lag, None]
        return out.ravel()[: len(emphasized)]

    def fundamental_band(self, floor_hz: float) -> Floats:
        """Return the low band, without the formants that imitate a short period."""
        squares = (np.arange(self._bin(_LOW_RATE_HZ / 2), dtype=np.float32) / self._bin(500)) ** 2
        tilt = np.sqrt((1 + squares) * (1 + squares * squares * squares / 3**6))
        spectrum = self._spectrum[: len(squares)] / tilt[: len(self._spectrum)]
        return self._samples(self._high_pass(spectrum, floor_hz), _LOW_RATE_HZ)

    def pulse_envelope(self, floor_hz: float) -> Floats:
        """Return the LPC residual's envelope, which stays periodic while formants move."""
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


def track_pitch_multirate(bands: Bands) -> PitchTrack:
    floor_hz, ceiling_hz = _search_range_hz(bands.fundamental_band(_FLOOR_HZ))
    waveform, powers = _nccf(bands.fundamental_band(floor_hz), floor_hz, _HOP)
    pulses = _nccf(bands.pulse_envelope(floor_hz), floor_hz, _HOP)[0]
    lags, heights = _peaks(combine_nccfs(waveform, pulses), ceiling_hz, _CANDIDATES)
    level_db = 10 * np.log10(powers + 1e-12)
    coarse = choose_candidates(
        lags, heights, level_db, rate_hz=_LOW_RATE_HZ, ceiling_hz=ceiling_hz, hops=2
    )
    f0_hz = coarse.f0_hz.repeat(2)
    f0_hz[1:-1:2] = np.sqrt(f0_hz[:-2:2] * f0_hz[2::2])
    return PitchTrack(f0_hz[:-1], coarse.periodicity.repeat(2)[:-1])


def _search_range_hz(low_band: Floats) -> tuple[float, float]:
    """Return an F0 floor and ceiling from a sparse first pass, to bar rumble and octave errors.

    They are wider than `retrack_in_speaker_range`'s, since a recording may have two speakers.
    """
    nccf, powers = _nccf(low_band, _FLOOR_HZ, _RANGE_SEARCH_STEP * _HOP)
    lags, heights = (each[:, 0] for each in _peaks(nccf, _CEILING_HZ, 1))
    is_sure = (heights > 0.65) & (powers > powers.max() * 10 ** (QUIET_DB / 10))
    if not len(rising_hz := np.sort(_LOW_RATE_HZ / lags[is_sure]).tolist()):
        return _FLOOR_HZ, _CEILING_HZ
    middle, upper = (rising_hz[int(share * len(rising_hz))] for share in (0.55, 0.9))
    return min(max(0.6 * middle, _FLOOR_HZ), 85), min(max(1.8 * upper, 300), _CEILING_HZ)


def _nccf(samples: Floats, floor_hz: float, hop: int) -> tuple[Floats, Floats]:
    """Return the NCCF, (frames, lags), and the power at each frame's middle."""
    longest = int(_LOW_RATE_HZ / floor_hz) + 2
    frames = centred_frames(samples, round(1.8 * longest), hop)
    length = frames.shape[1]
    places, lags = np.arange(length)[:, None], np.arange(longest)
    is_middle = np.abs(places - length // 2) < _HOP // 2
    sums = (frames * frames) @ np.hstack(
        [places < length - lags, places >= lags, is_middle]
    ).astype(np.float32)
    products = _autocorrelations(frames, longest)
    return normalize(products, sums[:, :longest], sums[:, longest:-1]), sums[:, -1] / _HOP


def _autocorrelations(frames: Floats, count: int) -> Floats:
    size = fft_size(frames.shape[1] + count - 1)
    spectra = np.fft.rfft(frames, size)
    return np.fft.irfft(spectra * spectra.conj(), size)[:, :count]  # faster than lpc.py's abs()


def _peaks(nccf: Floats, ceiling_hz: float, count: int) -> tuple[Floats, Floats]:
    # Lags are coarse at this rate, so the whole lag under the ceiling's is allowed.
    return nccf_peaks(nccf, int(_LOW_RATE_HZ / ceiling_hz) - 0.5, count)
