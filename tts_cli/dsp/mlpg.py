"""Delta features, and maximum likelihood parameter generation (Tokuda's MLPG)."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints

# A value, its slope and its curvature, each from the frames before, at and after.
WINDOWS = np.array([[0, 1, 0], [-0.5, 0, 0.5], [1, -2, 1]], np.float32)


def with_deltas(frames: Floats, numbers: Ints) -> Floats:
    """Return static, delta and delta-delta features, (len(numbers), 3, columns)."""
    around = np.clip(numbers[:, None] + np.arange(-1, 2), 0, len(frames) - 1)
    return WINDOWS @ frames[around].astype(np.float32)


def generate_trajectory(means: Floats, precisions: Floats, lengths: Ints) -> Floats:
    """Return (frames, columns), for states of `lengths` frames with (states, 3, columns) means."""
    from scipy.linalg import solveh_banded

    weights, weighted_means = (
        np.repeat(each.transpose(1, 2, 0), lengths, axis=2).astype(float)
        for each in (precisions, precisions * means)
    )
    # No slope reaches over an end, so all columns can be laid end to end as one system.
    weights[1:, :, [0, -1]] = weighted_means[1:, :, [0, -1]] = 0
    weights, weighted_means = (
        weights.reshape(len(WINDOWS), -1),
        weighted_means.reshape(len(WINDOWS), -1),
    )
    size = weights.shape[1]
    bands, sums = np.zeros((3, size + 2)), np.zeros(size + 2)
    for row in range(3):
        sums[row : row + size] += WINDOWS[:, row] @ weighted_means
        for column in range(row + 1):
            products = WINDOWS[:, row] * WINDOWS[:, column]
            bands[row - column, column : column + size] += products @ weights
    solved = solveh_banded(bands[:, 1:-1], sums[1:-1], lower=True, check_finite=False)
    return solved.reshape(means.shape[2], -1).T
