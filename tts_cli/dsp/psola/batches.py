"""What the PSOLA engines share: their signature, batching and loudness matching."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import Grains, grain_shape
from tts_cli.dsp.spectra.stft import Spectra, add_spectra, fft_size, rows_at, size_of, spectra_at

_BATCH = 48  # grains at a time: few enough to share an FFT size and stay in the cache

# Adds the grains of a source to an output, at a sample rate in Hz.
Engine = Callable[[Floats, NDArray[Any], Grains, int], None]


def batches(grains: Grains) -> Iterator[Grains]:
    for start in range(0, len(grains.times), _BATCH):
        yield Grains(*(column[start : start + _BATCH] for column in grains))


def plain_spectra(source: NDArray[Any], grains: Grains, size: int) -> Spectra:
    """Return the spectra of TD-PSOLA's grains, before `grains.gains`."""
    half_widths, gains = grain_shape(grains.source_periods, grains.target_periods)
    return spectra_at(source, grains.centres, half_widths, size) * gains.astype(np.float32)[:, None]


def add_as_loud_as_plain(
    out: Floats,
    source: NDArray[Any],
    grains: Grains,
    reshape: Callable[[Grains], tuple[Spectra, int]],
) -> None:
    """Add the pulses that `reshape` makes of each batch, each as loud as TD-PSOLA's would be.

    It returns their spectra, and how many samples of each pulse come before its centre.
    """
    for batch in batches(grains):
        spectra, lead = reshape(batch)
        plain = plain_spectra(source, batch, fft_size(4 * batch.source_periods.max()))
        wanted, made = (_train_power(each, batch.target_periods) for each in (plain, spectra))
        gains = batch.gains * np.sqrt(wanted / (made + 1e-30))
        add_spectra(out, spectra * gains.astype(np.float32)[:, None], batch.times, lead=lead)


def harmonics(spectra: Spectra, periods: Floats) -> Spectra:
    """Return each row at 0, 1, 2 ... times its fundamental; 0 from the Nyquist frequency on."""
    numbers = np.arange(int(periods.max() / 2) + 2)
    values = rows_at(spectra, numbers * (size_of(spectra) / periods)[:, None])
    return values * (numbers < periods[:, None] / 2)


def _train_power(spectra: Spectra, periods: Floats) -> Floats:
    """Return values proportional to the power of each pulse, repeated at its period."""
    return (np.abs(harmonics(spectra, periods)[:, 1:]).astype(float) ** 2).sum(axis=1)
