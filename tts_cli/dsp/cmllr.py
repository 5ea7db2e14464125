"""Constrained maximum likelihood linear regression (Gales 1998), with a prior on the identity.

A transform is by block: a matrix with the offset as its last column. It takes a speaker's
observations to a model's; its inverse takes the model to the speaker.
"""

import numpy as np

from tts_cli.dsp.arrays import Floats

_SWEEPS = 6
_OFFSET_PRIOR = 0.02  # against the matrix's: an offset needs little evidence


def shift(offsets: Floats) -> Floats:
    """The transform that adds `offsets`, which are by block and column."""
    identities = np.broadcast_to(np.eye(offsets.shape[1]), (*offsets.shape, offsets.shape[1]))
    return np.concatenate([identities, offsets[:, :, None]], axis=2).astype(np.float32)


def transformed(observed: Floats, transform: Floats) -> Floats:
    """`observed` is by row, block and column."""
    by_block = observed.transpose(1, 0, 2) @ transform[:, :, :-1].transpose(0, 2, 1)
    return by_block.transpose(1, 0, 2) + transform[:, :, -1]


def composed(first: Floats, then: Floats) -> Floats:
    both = then[:, :, :-1] @ first
    both[:, :, -1] += then[:, :, -1]
    return both


def inverse(transform: Floats) -> Floats:
    matrices = np.linalg.inv(transform[:, :, :-1])
    return np.concatenate([matrices, -matrices @ transform[:, :, -1:]], axis=2)


def moved_gaussians(means: Floats, variances: Floats, transform: Floats) -> tuple[Floats, Floats]:
    """The Gaussians as the transform's speaker would have them, kept diagonal."""
    back = inverse(transform)
    squares = back**2
    squares[:, :, -1] = 0
    return transformed(means, back), transformed(variances, squares)


def estimate_transform(
    observed: Floats, means: Floats, variances: Floats, *, prior_rows: float
) -> Floats:
    """Each row of `observed` belongs to the Gaussian in the same row of the other two."""
    if not len(observed):
        return shift(np.zeros(observed.shape[1:]))
    blocks = range(observed.shape[1])
    found = [_block(observed[:, i], means[:, i], 1 / variances[:, i], prior_rows) for i in blocks]
    return np.array(found, np.float32)


def _block(observed: Floats, means: Floats, precisions: Floats, prior_rows: float) -> Floats:
    count, size = observed.shape
    centre = observed.mean(axis=0)
    inputs = np.column_stack([observed - centre, np.ones(count, np.float32)])
    spreads = np.append(
        np.maximum(inputs[:, :-1].var(axis=0), 1 / precisions.mean(0)), _OFFSET_PRIOR
    )
    priors = prior_rows * np.outer(precisions.mean(axis=0), spreads)
    rows = np.eye(size, size + 1)
    inverses = np.linalg.inv(
        [
            (inputs.T * weights) @ inputs + np.diag(prior)
            for weights, prior in zip(precisions.T, priors, strict=True)
        ]
    )
    pulls = (precisions * (means - centre)).T @ inputs + priors * rows
    undone = np.eye(size)
    for row in list(range(size)) * _SWEEPS:
        # The best row, given the others, mixes its least-squares fit with its cofactors.
        cofactors = np.append(undone[:, row], 0)
        along, fitted = inverses[row] @ cofactors, inverses[row] @ pulls[row]
        square, linear = cofactors @ along, cofactors @ fitted
        better = fitted + along * (np.sqrt(linear**2 + 4 * square * count) - linear) / (2 * square)
        change = (better - rows[row])[:-1] @ undone
        undone -= np.outer(undone[:, row], change) / (1 + change[row])
        rows[row] = better
    rows[:, -1] += centre - rows[:, :-1] @ centre
    return rows
