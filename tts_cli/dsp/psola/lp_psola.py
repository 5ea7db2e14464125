"""LP-PSOLA: grains are cut from the prediction residual, and each rings out through its filter."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.batches import add_as_loud_as_plain
from tts_cli.dsp.psola.overlap_add import Grains
from tts_cli.dsp.spectra.envelope import inverse_filters, smooth_power
from tts_cli.dsp.spectra.stft import (
    Spectra,
    delayed,
    fft_size,
    frames_around,
    hann_rows,
    spectra_at,
)

_RINGING_S = 0.02
_ANALYSIS_HALF_WIDTH_PERIODS = 1.5


def add_voiced(out: Floats, source: NDArray[Any], grains: Grains, rate_hz: int) -> None:
    add_as_loud_as_plain(out, source, grains, lambda batch: _pulses(source, batch, rate_hz))


def _pulses(source: NDArray[Any], grains: Grains, rate_hz: int) -> tuple[Spectra, int]:
    centres, periods = grains.centres, grains.source_periods
    size = fft_size(3 * periods.max() + _RINGING_S * rate_hz)
    spectra = spectra_at(source, centres, _ANALYSIS_HALF_WIDTH_PERIODS * periods, size)
    inverse = inverse_filters(smooth_power(spectra, periods), rate_hz).astype(np.complex64)
    # The filter wraps round only at the frame's far ends, which the window then drops.
    residuals = np.fft.irfft(np.fft.rfft(frames_around(source, centres, size)) * inverse)
    windows = hann_rows(size, np.minimum(periods, grains.target_periods))
    # A part of a period has a mean, which the filter would raise to a thump.
    residuals -= np.average(residuals, axis=1, weights=windows, keepdims=True)
    pulses = delayed(np.fft.rfft(residuals * windows) / inverse, np.rint(centres) - centres)
    return pulses, int(periods.max()) + 4
