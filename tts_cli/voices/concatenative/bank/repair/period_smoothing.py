"""Period smoothing: each pitch period is averaged with its neighbours, where they correlate.

Breath and reverb differ from period to period, and turn to roughness when periods are dropped or
repeated; the voice itself is the same in all three, and stays.
"""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import MARGIN, add_grains
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.unit import Unit

_NEIGHBOUR_WEIGHT = 0.27
_NEIGHBOUR_REACH = 0.0035 * SAMPLE_RATE_HZ  # long periods get less, or glides would blur


def smooth_periods(unit: Unit, grains: Grains) -> Floats:
    source = np.pad(unit.samples, MARGIN).astype(np.float32)
    out = source.copy()
    centres = grains.centres + MARGIN
    weights = _NEIGHBOUR_WEIGHT * np.minimum(1, _NEIGHBOUR_REACH / grains.periods[1:])
    weights *= np.clip(2 * grains.correlation - 0.8, 0, 1)
    own = -np.append(weights, 0) - np.append(0, weights)
    for placed, read, gains in (
        (slice(None), slice(None), own),
        (slice(1, None), slice(None, -1), weights),
        (slice(None, -1), slice(1, None), weights),
    ):
        widths, times = grains.periods[placed], centres[placed]
        add_grains(out, source, centres=centres[read], half_widths=widths, times=times, gains=gains)
    return out[MARGIN:-MARGIN]
