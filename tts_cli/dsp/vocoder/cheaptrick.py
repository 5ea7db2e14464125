"""Pitch-adaptive spectral envelope estimation by CheapTrick (Morise)."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tts_cli.dsp.arrays import Floats, Ints, hann
from tts_cli.dsp.vocoder.layout import BIN_HZ, FFT_SIZE, RATE_HZ

REACH = FFT_SIZE  # so many samples must lie on either side of a centre

_LONGEST_PERIOD = RATE_HZ // 45
_UNVOICED_HZ = 250.0  # stands in for F0, for a window short enough to keep a burst
_WINDOW_PERIODS = 3
_SMOOTHED_HARMONICS = 2 / 3
_RECOVERY = 0.3  # gives the harmonics back the height that smoothing took


class _Tables(NamedTuple):
    """Windows and lifters, with a row for each whole period in samples."""

    windows: Floats
    smoothers: Floats
    lifters: Floats


def log_envelopes(samples: Floats, centres: Ints, f0_hz: Floats) -> Floats:
    """Return (frames, bins) log amplitudes; white noise of unit power gives about 0."""
    periods = whole_periods(RATE_HZ / np.where(f0_hz > 0, f0_hz, _UNVOICED_HZ))
    tables = _tables()
    power = np.abs(pitch_adaptive_spectra(samples, centres, periods)) ** 2
    # Single precision would drown the weak bands in the rounding of the strong ones.
    power = _dct(_dct(power.astype(float)) * tables.smoothers[periods]).astype(np.float32)
    # Under the fundamental there is nothing to measure.
    fundamentals = np.rint(FFT_SIZE / periods).astype(np.intp)[:, None]
    at_fundamentals = np.take_along_axis(power, fundamentals, axis=1)
    np.copyto(power, at_fundamentals, where=np.arange(len(BIN_HZ)) < fundamentals)
    return _dct(_dct(np.log(np.maximum(power, 1e-14))) * tables.lifters[periods]) / 2


def whole_periods(periods: Floats) -> Ints:
    return np.minimum(np.rint(periods), _LONGEST_PERIOD).astype(np.intp)


def pitch_adaptive_spectra(samples: Floats, centres: Ints, periods: Ints) -> np.ndarray:
    frames = sliding_window_view(samples, FFT_SIZE)[centres - FFT_SIZE // 2]
    return fft.rfft(frames * _tables().windows[periods])


def _dct(rows: Floats) -> Floats:
    """Return the DFT of even sequences from their halves; twice gives FFT_SIZE times them."""
    return fft.dct(rows, type=1)


@cache
def _tables() -> _Tables:
    periods = np.arange(_LONGEST_PERIOD + 1).clip(2)
    windows = np.zeros((len(periods), FFT_SIZE), np.float32)
    lengths = np.minimum(_WINDOW_PERIODS * periods, FFT_SIZE)
    for window, length in zip(windows, lengths, strict=True):
        window[FFT_SIZE // 2 - length // 2 :][:length] = hann(length) / np.sqrt(3 / 8 * length)
    turns = np.arange(len(BIN_HZ)) / periods[:, None]
    lifters = np.sinc(turns) * (1 + _RECOVERY * (1 - np.cos(2 * np.pi * turns)))
    smoothers = np.sinc(_SMOOTHED_HARMONICS * turns)
    return _Tables(windows, smoothers / FFT_SIZE, (lifters / FFT_SIZE).astype(np.float32))
