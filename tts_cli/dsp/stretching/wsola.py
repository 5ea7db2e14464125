"""WSOLA: each frame is read from where the source best continues the frame before."""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.stretching.time_map import Splices, TimeMap, best_offset

_HOP_S = 0.01
_TOLERANCE_S = 0.008  # half of a deep voice's period


def wsola_splices(samples: Floats, rate_hz: int, time_map: TimeMap) -> Splices:
    hop, reach = round(_HOP_S * rate_hz), round(_TOLERANCE_S * rate_hz)
    times, centres = time_map.frames(hop)
    pad = 4 * hop + reach
    padded = np.pad(samples, pad)
    for frame in range(1, len(centres)):
        natural = centres[frame - 1] + hop
        if abs(natural - centres[frame]) <= reach:
            centres[frame] = natural
            continue
        # What is compared is centred on the half of the frame that overlaps the one before.
        template = padded[natural + pad - hop * 3 // 2 :][: 2 * hop]
        region = padded[centres[frame] + pad - hop * 3 // 2 - reach :][: 2 * (hop + reach)]
        centres[frame] += best_offset(template, region) - reach
    return Splices(centres, times, 2 * hop)
