"""CMLLR: constrained maximum likelihood linear regression (Gales 1998), with an identity prior.

A transform is (blocks, size, size + 1): a matrix for each block, with the bias as its last column.
It maps a speaker's observations to a model's; its inverse maps the model to the speaker.
"""

import numpy as np

from tts_cli.dsp.arrays import Floats

_SWEEPS = 6
_OFFSET_PRIOR = 0.02  # against the matrix's: an offset needs little evidence


def bias_transform(offsets: Floats) -> Floats:
    """Return the transform that adds `offsets`, which are (blocks, size)."""
    identities = np.broadcast_to(np.eye(offsets.shape[1]), (*offsets.shape, offsets.shape[1]))
    return np.concatenate([identities, offsets[:, :, None]], axis=2).astype(np.float32)


def apply_transform(observed: Floats, transform: Floats) -> Floats:
    """Return the transformed observations, (frames, blocks, size)."""
    by_block = observed.transpose(1, 0, 2) @ transform[:, :, :-1].transpose(0, 2, 1)
    return by_block.transpose(1, 0, 2) + transform[:, :, -1]


def compose_transforms(first: Floats, then: Floats) -> Floats:
    both = then[:, :, :-1] @ first
    both[:, :, -1] += then[:, :, -1]
    return both


def inverse(transform: Floats) -> Floats:
    matrices = np.linalg.inv(transform[:, :, :-1])
    return np.concatenate([matrices, -matrices @ transform[:, :, -1:]], axis=2)


def adapt_gaussians(means: Floats, variances: Floats, transform: Floats) -> tuple[Floats, Floats]:
    """Return the means and diagonal variances, adapted to the transform's speaker."""
    back = inverse(transform)
    squares = back**2
    squares[:, :, -1] = 0
    return apply_transform(means, back), apply_transform(variances, squares)


def estimate_transform(
    observed: Floats, means: Floats, variances: Floats, *, prior_rows: float
) -> Floats:
    """Return the MAP transform. Row i of `observed` belongs to the Gaussian in row i."""
    if not len(observed):
        return bias_transform(np.zeros(observed.shape[1:]))
    blocks = range(observed.shape[1])
    found = [
        _estimate_block(observed[:, i], means[:, i], 1 / variances[:, i], prior_rows)
        for i in blocks
    ]
    return np.array(found, np.float32)


def _estimate_block(
    observed: Floats, means: Floats, precisions: Floats, prior_rows: float
) -> Floats:
    count, size = observed.shape
    centre = observed.mean(axis=0)
    inputs = np.column_stack([observed - centre, np.ones(count, np.float32)])
    spreads = np.maximum(inputs[:, :-1].var(axis=0), 1 / precisions.mean(0))
    spreads = np.append(spreads, _OFFSET_PRIOR)
    priors = prior_rows * np.outer(precisions.mean(axis=0), spreads)
    rows = np.eye(size, size + 1)
    pairs = zip(precisions.T, priors, strict=True)
    inverses = np.linalg.inv([(inputs.T * each) @ inputs + np.diag(prior) for each, prior in pairs])
    targets = (precisions * (means - centre)).T @ inputs + priors * rows
    row_inverse = np.eye(size)
    for row in list(range(size)) * _SWEEPS:
        # The best row, given the others, mixes its least-squares fit with its cofactors.
        cofactors = np.append(row_inverse[:, row], 0)
        along, fitted = inverses[row] @ cofactors, inverses[row] @ targets[row]
        square, linear = cofactors @ along, cofactors @ fitted
        better = fitted + along * (np.sqrt(linear**2 + 4 * square * count) - linear) / (2 * square)
        change = (better - rows[row])[:-1] @ row_inverse
        row_inverse -= np.outer(row_inverse[:, row], change) / (1 + change[row])
        rows[row] = better
    rows[:, -1] += centre - rows[:, :-1] @ centre
    return rows
