"""F0 from the fixed points of a filter bank's map to instantaneous frequency (Kawahara, 1999).

A filter near a harmonic puts out that harmonic's frequency, so there the map is flat and crosses
the diagonal. How flat and steady it is gives the carrier-to-noise ratio, and a filter as wide as
its centre frequency is clean only at the fundamental.
"""

from functools import cache

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, frames_at, moving_average, true_runs
from tts_cli.dsp.filtering.resample import resample
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack
from tts_cli.dsp.spectra.stft import fft_size, rotors

_RATE_HZ = 8000
_HOP = round(HOP_S * _RATE_HZ)
_BAND_RATE_HZ = 1000  # of each filter's output
_FILTERS_IN_OCTAVE = 24
_SMOOTHING_PERIODS = 3.0
_SURE_CARRIER_DB = 20.0
_LEAST_CARRIER_DB = 7.0  # enough only on an unbroken line from a sure frame
_LARGEST_STEP_OCTAVES = 0.08
_FAINTEST_DB = -40.0  # against the strongest fundamental
_FEWEST_FRAMES = 3
_HARMONICS = 4
_REFINING_HALF_WIDTH_PERIODS = 2.0


def fixed_point_pitch(
    samples: Floats, rate_hz: int, *, floor_hz: float = 60.0, ceiling_hz: float = 500.0
) -> PitchTrack:
    narrow = resample(samples.astype(float), rate_hz, _RATE_HZ)
    steps = np.arange(-1, _FILTERS_IN_OCTAVE * np.log2(ceiling_hz / floor_hz) + 2)
    centres_hz = floor_hz * np.exp2(steps / _FILTERS_IN_OCTAVE)
    instant_hz, power = _filter_bank(narrow, centres_hz)
    frames = np.arange(len(narrow) // _HOP + 1) * (_HOP * _BAND_RATE_HZ // _RATE_HZ)
    noise = _relative_noise(instant_hz, centres_hz)[:, frames]

    excess = instant_hz[:, frames] - centres_hz[:, None]
    is_fixed = (excess[:-1] >= 0) & (excess[1:] < 0)
    noise = np.where(is_fixed, noise, 1.0)
    best = noise.argmin(axis=0), np.arange(len(frames))
    share = excess[:-1][best] / np.maximum(excess[:-1][best] - excess[1:][best], 1e-9)
    f0_hz = centres_hz[best[0]] * np.exp2(share.clip(0, 1) / _FILTERS_IN_OCTAVE)

    strength = power[best[0], frames]
    carrier_db = -10 * np.log10(noise[best] + 1e-12)
    is_voiced = carrier_db >= _LEAST_CARRIER_DB
    is_voiced[1:] &= np.abs(np.diff(np.log2(f0_hz))) < _LARGEST_STEP_OCTAVES
    is_voiced &= strength > max(strength.max() * 10 ** (_FAINTEST_DB / 10), 1e-12)
    refined_hz = np.zeros(len(frames))
    for start, stop in true_runs(is_voiced):
        if stop - start >= _FEWEST_FRAMES and carrier_db[start:stop].max() >= _SURE_CARRIER_DB:
            refined_hz[start:stop] = _refine_f0(narrow, np.arange(start, stop), f0_hz[start:stop])
    return PitchTrack(refined_hz, 1 - np.sqrt(noise[best]).clip(0, 1))


def _response(offsets: Floats) -> Floats:
    """Return a Gabor filter's gain, times a term that is zero at the neighbouring harmonics."""
    return np.exp(-np.pi * offsets**2) * np.sinc(offsets) ** 2


def _filter_bank(narrow: Floats, centres_hz: Floats) -> tuple[Floats, Floats]:
    """Return instantaneous frequencies in Hz and powers, each (filters, times)."""
    size = fft_size(len(narrow) + _RATE_HZ // 4)
    kept = size * _BAND_RATE_HZ // _RATE_HZ
    spectrum = np.fft.rfft(narrow, size)[: 3 * kept] / size * kept
    hz = np.arange(len(spectrum)) * _RATE_HZ / size
    instant_hz, power = np.empty((2, len(centres_hz), kept), np.float32)
    for row, centre_hz in enumerate(centres_hz):
        band = spectrum * _response(hz / centre_hz - 1)
        # Folding a spectrum is the same as taking every eighth sample of its signal.
        signal, weighted = np.fft.ifft(np.array([band, band * hz]).reshape(2, 3, kept).sum(axis=1))
        power[row] = np.abs(signal) ** 2
        instant_hz[row] = (weighted * signal.conj()).real / (power[row] + 1e-24)
    return instant_hz, power


def _relative_noise(instant_hz: Floats, centres_hz: Floats) -> Floats:
    """Return the noise-to-carrier power ratio between each filter and the next."""
    slope_weight, derivative_weight = _noise_weights()
    rows = []
    for row, centre_hz in enumerate(centres_hz[:-1]):
        slope = (instant_hz[row + 1] - instant_hz[row]) / (centres_hz[row + 1] - centre_hz)
        derivative = np.gradient(slope) * _BAND_RATE_HZ / centre_hz
        # Where a filter's output passes through zero the slope has no bound.
        noise = np.minimum(slope_weight * slope**2 + derivative_weight * derivative**2, 1)
        width = 2 * round(_SMOOTHING_PERIODS * _BAND_RATE_HZ / centre_hz / 2) + 1
        rows.append(moving_average(noise, width))
    return np.array(rows, np.float32)


@cache
def _noise_weights() -> tuple[float, float]:
    """Return the factors from the squared slope and its squared derivative to noise power."""
    offsets = np.linspace(-1, 1, 401)
    response = _response(offsets)
    slopes = offsets * np.gradient(response, offsets)
    passed = (response**2).sum()
    return passed / (slopes**2).sum(), passed / ((2 * np.pi * offsets * slopes) ** 2).sum()


def _refine_f0(narrow: Floats, frames: Ints, f0_hz: Floats) -> Floats:
    """Return F0 refined on the first harmonics, with time warped so that the pitch is level."""
    glides = np.gradient(moving_average(np.log(f0_hz), 5), HOP_S).clip(-8, 8)[:, None]
    length = int(2 * _REFINING_HALF_WIDTH_PERIODS * _RATE_HZ / f0_hz.min()) + 4
    times_s = (np.arange(length) - length // 2) / _RATE_HZ
    turns = (f0_hz[:, None] * times_s * (1 + glides * times_s / 2)).astype(np.float32)
    angles = np.pi * (turns / _REFINING_HALF_WIDTH_PERIODS).clip(-1, 1)
    rows = frames_at(narrow, frames * _HOP, length) * (1 + glides * times_s)
    windowed, sloped = rows * (1 + np.cos(angles)), rows * np.sin(angles)
    total = weight = np.zeros(len(frames))
    for harmonic in range(1, _HARMONICS + 1):
        carrier = rotors(-2 * np.pi * harmonic * turns)
        value, change = (windowed * carrier).sum(axis=1), (sloped * carrier).sum(axis=1)
        total = total + harmonic * (change * value.conj()).imag / _REFINING_HALF_WIDTH_PERIODS / 2
        weight = weight + harmonic**2 * np.abs(value) ** 2
    return f0_hz * (1 + (total / (weight + 1e-30)).clip(-0.1, 0.1))
