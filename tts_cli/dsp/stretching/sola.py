"""SOLA: each frame is placed where it best matches the output so far."""

import numpy as np

from tts_cli.dsp.arrays import Floats, frames_at, hann
from tts_cli.dsp.stretching.time_map import Splices, TimeMap, best_offset

_HOP_S = 0.012
_HOPS_IN_FRAME = 3
_TOLERANCE_S = 0.007  # two frames that move apart must still overlap


def sola_splices(samples: Floats, rate_hz: int, time_map: TimeMap) -> Splices:
    hop, reach = round(_HOP_S * rate_hz), round(_TOLERANCE_S * rate_hz)
    times, centres = time_map.frames(hop)
    length = _HOPS_IN_FRAME * hop
    frames = frames_at(samples, centres, length) * hann(length)
    out = np.zeros(times[-1] + length + 2 * reach)
    shift = 0
    for number, frame in enumerate(frames):
        region = out[times[number] :][: length + 2 * reach]
        if number:
            shift += centres[number] - centres[number - 1] - hop
        if abs(shift) > reach:
            shift = best_offset(frame[: length // 2], region[: length // 2 + 2 * reach]) - reach
        region[reach + shift :][:length] += frame
        times[number] += shift
    return Splices(centres, times, length)
