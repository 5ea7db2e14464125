"""Removal of DC, rumble, mains hum and steady room noise, without moving anything in time."""

import numpy as np

from tts_cli.dsp.arrays import Floats, centred_frames, hann, moving_average
from tts_cli.dsp.filtering.bands import high_pass

_FRAME = 512
_HOP = _FRAME // 4
_OVERSUBTRACTION = 2.0
_LOWEST_GAIN = 0.1
_MAINS_HZ = (50.0, 60.0)


def remove_rumble(samples: Floats, rate_hz: int, cutoff_hz: float) -> Floats:
    """Subtract DC and the mains tone, then filter out what lies below `cutoff_hz`."""
    phase = 2 * np.pi * np.outer(np.arange(len(samples)) / rate_hz, _MAINS_HZ)
    basis = np.column_stack([np.ones(len(samples)), np.cos(phase), np.sin(phase)])
    # Taken out first, these cannot ring at the ends of a recording that was cut close.
    level = samples - basis @ np.linalg.lstsq(basis.T @ basis, basis.T @ samples)[0]
    return high_pass(level, rate_hz, cutoff_hz)


def quietest_spectrum(samples: Floats) -> Floats:
    """Return the power spectrum of the quietest few frames that are not digital silence."""
    power = np.abs(_spectra(samples)[2:-2]) ** 2
    power = power[power.sum(axis=1) > 1e-10]
    if not len(power):
        return np.zeros(_FRAME // 2 + 1)
    return power[np.argsort(power.sum(axis=1))[: max(2, len(power) // 30)]].mean(axis=0)


def reduce_noise(samples: Floats, noise_spectrum: Floats) -> Floats:
    """Return the samples after spectral subtraction, smoothed against musical noise."""
    spectra = _spectra(samples)
    power = moving_average(moving_average(np.abs(spectra) ** 2, 3).T, 5).T
    gain = np.maximum(1 - _OVERSUBTRACTION * noise_spectrum / (power + 1e-20), _LOWEST_GAIN)
    frames = np.fft.irfft(spectra * gain, _FRAME) * hann(_FRAME)
    places = (np.arange(len(frames))[:, None] * _HOP + np.arange(_FRAME)).ravel()
    weight = np.bincount(places, np.tile(hann(_FRAME) ** 2, len(frames)))
    total = np.bincount(places, frames.ravel()) / np.maximum(weight, 1e-9)
    return total[_FRAME // 2 :][: len(samples)]


def _spectra(samples: Floats) -> np.ndarray:
    return np.fft.rfft(centred_frames(samples, _FRAME, _HOP) * hann(_FRAME))
