"""Plain overlap-add: frames move to their new times with no regard for the waveform."""

import numpy as np

from tts_cli.dsp.stretching.time_map import Splices, TimeMap

_HOP_S = 0.0125
_NOISE_HOP_S = 0.005


def ola_splices(rate_hz: int, time_map: TimeMap) -> Splices:
    hop = round(_HOP_S * rate_hz)
    times, centres = time_map.frames(hop)
    return Splices(centres, times, 2 * hop)


def scattered_splices(rate_hz: int, time_map: TimeMap) -> Splices:
    """Return randomly offset splices: lengthened noise buzzes if it repeats regularly."""
    hop = round(_NOISE_HOP_S * rate_hz)
    times, centres = time_map.frames(hop)
    reach = np.clip(hop - np.diff(centres, prepend=-hop), 0, hop / 2)
    scatter = reach * np.random.default_rng(0).uniform(-1, 1, len(times))
    return Splices(centres + np.rint(scatter).astype(np.intp), times, 2 * hop)
