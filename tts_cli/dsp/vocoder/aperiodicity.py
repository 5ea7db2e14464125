"""Band aperiodicity, from the coherence between two spectra one pitch period apart."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.spectra.stft import rotors
from tts_cli.dsp.vocoder.cheaptrick import pitch_adaptive_spectra, whole_periods
from tts_cli.dsp.vocoder.layout import BAND_EDGES_HZ, BIN_HZ, RATE_HZ

_LEAST_NOISE_SHARE = 1e-3
_COHERENT_HZ = 1000  # over a wider band, a slightly wrong period turns the phase too far


def noise_shares(samples: Floats, centres: Ints, f0_hz: Floats) -> Floats:
    """Return (voiced frames, bands): the share of power that does not repeat a period later."""
    lags = whole_periods(RATE_HZ / f0_hz)
    early = pitch_adaptive_spectra(samples, centres - lags // 2, lags)
    late = pitch_adaptive_spectra(samples, centres - lags // 2 + lags, lags)
    radians = np.outer(RATE_HZ / f0_hz - lags, 2 * np.pi * BIN_HZ / RATE_HZ).astype(np.float32)
    firsts = BIN_HZ.searchsorted(np.arange(0, RATE_HZ // 2, _COHERENT_HZ))
    shared, one, other = (
        np.abs(np.add.reduceat(each, firsts, axis=1))
        for each in (late * early.conj() * rotors(radians), np.abs(early) ** 2, np.abs(late) ** 2)
    )
    bands = np.array(BAND_EDGES_HZ[:-1]) // _COHERENT_HZ
    whole = np.add.reduceat(np.sqrt(one) * np.sqrt(other), bands, axis=1) + 1e-20
    return np.clip(1 - np.add.reduceat(shared, bands, axis=1) / whole, _LEAST_NOISE_SHARE, 1)
