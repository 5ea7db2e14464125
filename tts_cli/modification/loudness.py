"""Gain compensation for the loudness that a change of pitch removes or adds."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, moving_average
from tts_cli.modification.change import Segment

_STEP_S = 0.005
_SMOOTHING_STEPS = 25  # several periods of the deepest voice, or the gain would follow its pulses
_GAINS = (0.25, 4.0)


def restoring_gains(segment: Segment, out: Floats) -> Floats:
    """Return a slowly changing gain for each output sample, which restores the source's level."""
    length, step = out.shape[1], round(_STEP_S * segment.rate_hz)
    edges = np.append(np.arange(0, max(length - step // 2, 1), step), length)
    source = segment.channels - segment.channels.mean(axis=1, keepdims=True)
    wanted = _power(source, np.rint(segment.time_map.to_source(edges)).astype(np.intp))
    gains = np.sqrt(wanted / _power(out, edges)).clip(*_GAINS).astype(np.float32)
    knots = np.concatenate([gains[:1], (gains[:-1] + gains[1:]) / 2, gains[-1:], gains[-1:]])
    ramps = np.diff(knots)[:, None] * (np.arange(step, dtype=np.float32) / step) + knots[:-1, None]
    return ramps.ravel()[:length]


def _power(channels: Floats, edges: Ints) -> Floats:
    starts = edges[:-1].clip(max=channels.shape[1] - 1)
    energy = np.add.reduceat(channels * channels, starts, axis=1)
    steps = energy.sum(axis=0) / np.maximum(np.diff(edges), 1)
    return moving_average(steps, _SMOOTHING_STEPS) + 1e-14
