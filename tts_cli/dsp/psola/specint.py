"""SPECINT: a spline through one period's harmonics gives those of a period of another length."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.batches import add_as_loud_as_plain, harmonics
from tts_cli.dsp.psola.overlap_add import Grains
from tts_cli.dsp.spectra.stft import (
    Spectra,
    circular_offsets,
    fft_size,
    hann_rows,
    rows_at,
    spectra_at,
)


def add_voiced(out: Floats, source: NDArray[Any], grains: Grains, rate_hz: int) -> None:
    add_as_loud_as_plain(out, source, grains, lambda batch: _pulses(source, batch))


def _pulses(source: NDArray[Any], grains: Grains) -> tuple[Spectra, int]:
    periods, targets = grains.source_periods, grains.target_periods
    spectra = spectra_at(source, grains.centres, periods, fft_size(6 * periods.max()))
    old = harmonics(spectra, periods)[:, 1:]
    numbers = np.arange(int(targets.max() / 2) + 1)
    places = numbers * (periods / targets)[:, None] - 1
    new = rows_at(old, places)
    # Neighbours of opposite phase cancel on the spline, so the magnitudes get one of their own.
    new *= np.maximum(rows_at(np.abs(old), places), 0) / (np.abs(new) + 1e-20)
    new *= (numbers > 0) & (numbers < targets[:, None] / 2)

    # One finely sampled cycle a row, read at the new period's pace and faded into its neighbours.
    steps = fft_size(3 * targets.max())
    cycles = np.fft.irfft(new, steps)
    size = fft_size(4 * targets.max())
    phases = circular_offsets(size) / targets[:, None] % 1
    waves = rows_at(np.hstack([cycles[:, -1:], cycles, cycles[:, :2]]), 1 + steps * phases)
    return np.fft.rfft(waves * hann_rows(size, targets)), size // 2
