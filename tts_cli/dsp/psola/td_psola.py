"""TD-PSOLA for recordings of any sample rate.

overlap_add.add_grains is quicker, but it limits a grain's width and dulls the top of a narrow band.
"""

from typing import Any

from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.batches import Grains, plain_spectra
from tts_cli.dsp.spectra.stft import add_spectra, fft_size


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
    """A batches.Engine; the FFT only moves each grain by a fraction of a sample."""
    for batch in Grains(centres, source_periods, times, target_periods, gains).batches():
        size = fft_size(2 * batch.source_periods.max() + 8)
        spectra = plain_spectra(source, batch, size) * batch.gains[:, None]
        add_spectra(out, spectra, batch.times, lead=size // 2)
