"""TD-PSOLA for recordings of any sample rate."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.batches import Grains, plain_spectra
from tts_cli.dsp.psola.overlap_add import LONGEST_HALF_WIDTH, MARGIN, add_grains, grain_shape
from tts_cli.dsp.spectra.stft import add_spectra, fft_size

_TAPS, _WIDE_HZ = 14, 32_000  # below that rate, speech fills the band


def add_voiced(
    out: Floats,
    source: NDArray[Any],
    *,
    rate_hz: int,
    centres: Floats,
    source_periods: Floats,
    times: Floats,
    target_periods: Floats,
    gains: Floats,
) -> None:
    """A batches.Engine."""
    half_widths, levelling = grain_shape(source_periods, target_periods)
    is_narrow = half_widths <= LONGEST_HALF_WIDTH
    roomy = np.zeros(len(out) + 2 * MARGIN, np.float32)
    add_grains(
        roomy,
        np.pad(source.astype(np.float32, copy=False), MARGIN),
        centres=centres[is_narrow].clip(0, len(source)) + MARGIN,
        half_widths=half_widths[is_narrow],
        times=times[is_narrow].clip(0, len(out)) + MARGIN,
        gains=(gains * levelling)[is_narrow],
        tap_count=_TAPS if rate_hz < _WIDE_HZ else 4,
    )
    out += roomy[MARGIN:-MARGIN]
    # Deep voices at high sample rates. The FFT only moves each grain by a fraction of a sample.
    columns = (centres, source_periods, times, target_periods, gains)
    for batch in Grains(*(each[~is_narrow] for each in columns)).batches():
        size = fft_size(2 * batch.source_periods.max() + 8)
        spectra = plain_spectra(source, batch, size) * batch.gains[:, None]
        add_spectra(out, spectra, batch.times, lead=size // 2)
