"""TD-PSOLA for recordings of any sample rate."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.batches import batches, plain_spectra
from tts_cli.dsp.psola.overlap_add import LONGEST_HALF_WIDTH, MARGIN, Grains, grain_shape, td_psola
from tts_cli.dsp.spectra.stft import add_spectra, fft_size

_TAPS, _WIDE_HZ = 14, 32_000  # below that rate, speech fills the band


def add_voiced(out: Floats, source: NDArray[Any], grains: Grains, rate_hz: int) -> None:
    is_narrow = grain_shape(grains.source_periods, grains.target_periods)[0] <= LONGEST_HALF_WIDTH
    narrow, wide = (Grains(*(each[mask] for each in grains)) for mask in (is_narrow, ~is_narrow))
    narrow = narrow._replace(
        centres=narrow.centres.clip(0, len(source)) + MARGIN,
        times=narrow.times.clip(0, len(out)) + MARGIN,
    )
    padded_source = np.pad(source.astype(np.float32, copy=False), MARGIN)
    padded_out = np.zeros(len(out) + 2 * MARGIN, np.float32)
    td_psola(padded_out, padded_source, narrow, _TAPS if rate_hz < _WIDE_HZ else 4)
    out += padded_out[MARGIN:-MARGIN]
    # Deep voices at high sample rates. The FFT only moves each grain by a fraction of a sample.
    for batch in batches(wide):
        size = fft_size(2 * batch.source_periods.max() + 8)
        spectra = plain_spectra(source, batch, size) * batch.gains[:, None]
        add_spectra(out, spectra, batch.times, lead=size // 2)
