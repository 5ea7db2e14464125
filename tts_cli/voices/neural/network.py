"""The acoustic model in NumPy: ConvNeXt blocks of a depthwise convolution and a perceptron."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.voices.neural.inputs import Knots

TAPS = 5
NORM_FLOOR = 1e-4


class Network(NamedTuple):
    """The weights. Matrices multiply rows from the right, and the last row of each is a bias."""

    embeddings: Floats  # by category and channel
    projection: Floats  # of the features
    dilations: Floats  # this and the next three are by block
    kernels: Floats  # by tap and channel
    expansions: Floats
    contractions: Floats
    head: Floats  # to the synthesizer's parameters, and last the log of a knot's share of time


def predict(network: Network, knots: Knots) -> Floats:
    """Return the head's outputs by knot."""
    hidden = _affine(knots.features, network.projection)
    for rows in knots.categories.T:
        hidden += network.embeddings[rows]
    for dilation, kernel, expansion, contraction in zip(*network[2:-1], strict=True):
        mixed = _convolved(hidden, kernel, int(dilation))
        mixed /= np.sqrt(np.vecdot(mixed, mixed) / mixed.shape[1] + NORM_FLOOR)[:, None]
        wide = _affine(mixed, expansion)
        hidden += _affine(np.maximum(wide, 0, out=wide), contraction)
    return _affine(hidden, network.head)


def _affine(rows: Floats, matrix: Floats) -> Floats:
    product = rows @ matrix[:-1]
    product += matrix[-1]
    return product


def _convolved(rows: Floats, kernel: Floats, dilation: int) -> Floats:
    """Return each channel filtered along the knots, with zeros beyond the ends."""
    reach = TAPS // 2 * dilation
    padded = np.zeros((len(rows) + 2 * reach, rows.shape[1]), np.float32)
    padded[reach:-reach] = rows
    step, item = padded.strides
    taps = np.ndarray((TAPS, *rows.shape), np.float32, padded, 0, (dilation * step, step, item))
    return np.einsum("tkc,tc->kc", taps, kernel)
