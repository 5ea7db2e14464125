"""Pitch-adaptive spectral envelopes (Morise's CheapTrick), and the share of noise in each band."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tts_cli.dsp.arrays import Floats, Ints, hann
from tts_cli.dsp.spectra.stft import rotors
from tts_cli.dsp.vocoder.layout import BAND_EDGES_HZ, BIN_HZ, FFT_SIZE, RATE_HZ

REACH = FFT_SIZE  # so many samples must lie on either side of a centre

_LEAST_NOISE_SHARE = 1e-3
_LONGEST_PERIOD = RATE_HZ // 45
_UNVOICED_HZ = 250.0  # stands in for F0, for a window short enough to keep a burst
_WINDOW_PERIODS = 3
_SMOOTHED_HARMONICS = 2 / 3
_RECOVERY = 0.3  # gives the harmonics back the height that smoothing took
_COHERENT_HZ = 1000  # over more, a slightly wrong period turns the phase too far


class _Tables(NamedTuple):
    """By whole period, in samples."""

    windows: Floats
    smoothers: Floats
    lifters: Floats


def log_envelopes(samples: Floats, centres: Ints, f0_hz: Floats) -> Floats:
    """Log amplitudes by frame and bin: white noise of unit power gives about 0."""
    periods, tables = _whole(RATE_HZ / np.where(f0_hz > 0, f0_hz, _UNVOICED_HZ)), _tables()
    power = np.abs(_spectra(samples, centres, periods)) ** 2
    # Single precision would drown the weak bands in the rounding of the strong ones.
    power = _cosines(_cosines(power.astype(float)) * tables.smoothers[periods]).astype(np.float32)
    # Under the fundamental there is nothing to measure.
    fundamentals = np.rint(FFT_SIZE / periods).astype(np.intp)[:, None]
    at_fundamentals = np.take_along_axis(power, fundamentals, axis=1)
    np.copyto(power, at_fundamentals, where=np.arange(len(BIN_HZ)) < fundamentals)
    return _cosines(_cosines(np.log(np.maximum(power, 1e-14))) * tables.lifters[periods]) / 2


def noise_shares(samples: Floats, centres: Ints, f0_hz: Floats) -> Floats:
    """By voiced frame and band: the share of power that does not come again a period later."""
    lags = _whole(RATE_HZ / f0_hz)
    early, late = (_spectra(samples, centres - lags // 2 + shift, lags) for shift in (0, lags))
    radians = np.outer(RATE_HZ / f0_hz - lags, 2 * np.pi * BIN_HZ / RATE_HZ).astype(np.float32)
    firsts = BIN_HZ.searchsorted(np.arange(0, RATE_HZ // 2, _COHERENT_HZ))
    shared, one, other = (
        np.abs(np.add.reduceat(each, firsts, axis=1))
        for each in (late * early.conj() * rotors(radians), np.abs(early) ** 2, np.abs(late) ** 2)
    )
    bands = np.array(BAND_EDGES_HZ[:-1]) // _COHERENT_HZ
    whole = np.add.reduceat(np.sqrt(one) * np.sqrt(other), bands, axis=1) + 1e-20
    return np.clip(1 - np.add.reduceat(shared, bands, axis=1) / whole, _LEAST_NOISE_SHARE, 1)


def _whole(periods: Floats) -> Ints:
    return np.minimum(np.rint(periods), _LONGEST_PERIOD).astype(np.intp)


def _spectra(samples: Floats, centres: Ints, periods: Ints) -> np.ndarray:
    frames = sliding_window_view(samples, FFT_SIZE)[centres - FFT_SIZE // 2]
    return fft.rfft(frames * _tables().windows[periods])


def _cosines(rows: Floats) -> Floats:
    """The transform of even sequences, of which rows hold half; twice gives FFT_SIZE times them."""
    return fft.dct(rows, type=1)


@cache
def _tables() -> _Tables:
    periods = np.arange(_LONGEST_PERIOD + 1).clip(2)
    windows = np.zeros((len(periods), FFT_SIZE), np.float32)
    for window, length in zip(
        windows, np.minimum(_WINDOW_PERIODS * periods, FFT_SIZE), strict=True
    ):
        window[FFT_SIZE // 2 - length // 2 :][:length] = hann(length) / np.sqrt(3 / 8 * length)
    turns = np.arange(len(BIN_HZ)) / periods[:, None]
    lifters = np.sinc(turns) * (1 + _RECOVERY * (1 - np.cos(2 * np.pi * turns)))
    smoothers = np.sinc(_SMOOTHED_HARMONICS * turns)
    return _Tables(windows, smoothers / FFT_SIZE, (lifters / FFT_SIZE).astype(np.float32))
