"""Dynamic time warping."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints

# The cost of advancing 0, 1, 2 or 3 reference frames in one frame, in typical distances.
_STEP_COSTS = (0.35, 0.0, 0.35, 1.0)


def warp_path(frames: Floats, reference: Floats) -> tuple[Ints, float]:
    """The reference frame that each frame matches, and the mean distance along that path.

    The reference must be less than three times as long as the frames.
    """
    one, other = frames.astype(np.float32), reference.astype(np.float32)
    totals = one @ other.T * -2
    totals += (one**2).sum(axis=1)[:, None]
    totals += (other**2).sum(axis=1)
    np.sqrt(np.maximum(totals, 0, out=totals), out=totals)
    costs = [cost * float(totals.mean()) * 0.6 for cost in _STEP_COSTS]
    totals[0, 1:] = np.inf
    for row in range(1, len(totals)):
        above = totals[row - 1]
        best = above + costs[0]
        for step in range(1, len(costs)):
            np.minimum(best[step:], above[:-step] + costs[step], out=best[step:])
        totals[row] += best
    path = [len(reference) - 1]
    for above in totals[-2::-1]:
        steps = range(min(len(costs), path[-1] + 1))
        path.append(path[-1] - int(np.argmin([above[path[-1] - s] + costs[s] for s in steps])))
    return np.array(path[::-1]), float(totals[-1, -1]) / len(frames)
