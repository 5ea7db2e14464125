"""Spectral envelopes of short-time spectra, by smoothing over the harmonics and by LPC."""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.spectra.lpc import levinson
from tts_cli.dsp.spectra.stft import Spectra, circular_offsets, rotors, rows_at, size_of

_DYNAMIC_RANGE = 1e-9


def smooth_power(spectra: Spectra, periods: Floats) -> Floats:
    """Return power averaged over one harmonic spacing, and held level below the fundamental."""
    size = size_of(spectra)
    correlation = np.fft.irfft(np.abs(spectra).astype(float) ** 2)
    power = np.fft.rfft(correlation * np.sinc(circular_offsets(size) / periods[:, None])).real
    fundamentals = (size / periods)[:, None]
    power = np.where(np.arange(power.shape[1]) < fundamentals, rows_at(power, fundamentals), power)
    return np.maximum(power, _DYNAMIC_RANGE * power.max(axis=1, keepdims=True) + 1e-30)


def inverse_filters(power: Floats, rate_hz: int) -> Spectra:
    """Return the frequency response of the LPC filter that flattens each power spectrum."""
    order = min(2 + rate_hz // 1000, power.shape[1] - 1)
    return np.fft.rfft(levinson(np.fft.irfft(power)[:, : order + 1]), size_of(power))


def minimum_phase(power: Floats) -> Spectra:
    """Return the minimum-phase response of each power spectrum, by the real cepstrum."""
    cepstra = np.fft.irfft(np.log(power).astype(np.float32))
    cepstra[:, 0] /= 2
    logarithm = np.fft.rfft(cepstra[:, : power.shape[1] - 1], size_of(power))
    return np.exp(logarithm.real) * rotors(logarithm.imag)
