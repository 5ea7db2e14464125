"""FD-PSOLA: the harmonics of a four-period frame move, while its spectral envelope stays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.batches import add_as_loud_as_plain
from tts_cli.dsp.psola.overlap_add import Grains
from tts_cli.dsp.spectra.envelope import minimum_phase, smooth_power
from tts_cli.dsp.spectra.stft import Spectra, fft_size, rows_at, spectra_at

_HALF_WIDTH_PERIODS = 2


def add_voiced(out: Floats, source: NDArray[Any], grains: Grains, rate_hz: int) -> None:
    add_as_loud_as_plain(out, source, grains, lambda batch: _pulses(source, batch))


def _pulses(source: NDArray[Any], grains: Grains) -> tuple[Spectra, int]:
    periods = grains.source_periods
    size = fft_size(max(8 * periods.max(), 6 * grains.target_periods.max()))
    spectra = spectra_at(source, grains.centres, _HALF_WIDTH_PERIODS * periods, size)
    envelopes = minimum_phase(smooth_power(spectra, periods))

    # In harmonics of the source. Lowering leaves the top empty, so the upper half repeats there.
    wanted = np.arange(size // 2 + 1) * (grains.target_periods / size)[:, None]
    highest = np.maximum(np.floor(0.45 * periods), 2)[:, None] + 0.5
    span = highest // 2
    wanted -= span * np.ceil(np.maximum(wanted - highest, 0) / span)
    excitation = rows_at(spectra / envelopes, wanted * (size / periods)[:, None])
    return excitation * envelopes, int(_HALF_WIDTH_PERIODS * grains.target_periods.max()) + 1
