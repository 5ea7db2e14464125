"""WSOLA: each frame is read from where the source best continues the frame before."""

from collections.abc import Callable

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.dsp.stretching.time_map import Splices, TimeMap

_HOP_S = 0.01
_TOLERANCE_S = 0.008  # half of a deep voice's period


def wsola_splices(
    samples: Floats,
    rate_hz: int,
    time_map: TimeMap,
    is_audible: Callable[[Ints], Bools] | None = None,
) -> Splices:
    """Return the splices. Only frames at times where `is_audible` holds are searched."""
    hop, reach = round(_HOP_S * rate_hz), round(_TOLERANCE_S * rate_hz)
    times, nominal = time_map.frames(hop)
    pad = 4 * hop + reach
    padded = np.pad(samples.astype(np.float32, copy=False), pad)
    centres = nominal.tolist()
    frames = np.flatnonzero(is_audible(times)).tolist() if is_audible else range(len(centres))
    for frame in filter(None, frames):
        natural = centres[frame - 1] + hop
        if abs(natural - centres[frame]) <= reach:
            centres[frame] = natural
            continue
        # What is compared is centred on the half of the frame that overlaps the one before.
        template = padded[natural + pad - hop * 3 // 2 :][: 2 * hop]
        region = padded[centres[frame] + pad - hop * 3 // 2 - reach :][: 2 * (hop + reach)]
        energy = (region * region).cumsum()
        scores = np.correlate(region[1:], template)
        scores /= np.sqrt(energy[2 * hop :] - energy[: -2 * hop] + (1e-6 * energy[-1] + 1e-30))
        if scores[best := scores.argmax()] > 0:
            centres[frame] += int(best) + 1 - reach
    return Splices(np.array(centres), times, 2 * hop)
