"""Giving back the loudness that a change of pitch takes away or adds."""

import numpy as np

from tts_cli.dsp.arrays import Floats, moving_average
from tts_cli.modification.change import Stretch

_STEP_S = 0.005
_SMOOTHING_STEPS = 25  # several periods of the deepest voice, or the gain would follow its pulses
_GAINS = (0.25, 4.0)


def restoring_gains(stretch: Stretch, out: Floats) -> Floats:
    """For each output sample, the slowly changing gain that brings it to the source's level."""
    length = out.shape[1]
    edges = np.linspace(0, length, int(length / (_STEP_S * stretch.rate_hz)) + 2)
    source = stretch.channels - stretch.channels.mean(axis=1, keepdims=True)
    wanted = _power(source, stretch.time_map.to_source(edges))
    gains = np.sqrt(wanted / _power(out, edges)).clip(*_GAINS)
    return np.interp(np.arange(length), (edges[:-1] + edges[1:]) / 2, gains)


def _power(channels: Floats, edges: Floats) -> Floats:
    energy = np.append(0, np.cumsum((channels**2).sum(axis=0)))
    steps = np.diff(np.interp(edges, np.arange(len(energy)), energy)) / np.diff(edges)
    return moving_average(np.maximum(steps, 0), _SMOOTHING_STEPS) + 1e-14
