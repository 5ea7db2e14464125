"""The acoustic model in NumPy: ConvNeXt blocks of a depthwise convolution and a perceptron.

The first blocks run on phones, where a weight costs a tenth as much time, and the others on knots.
"""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.voices.neural.inputs import KNOTS, Knots

TAPS = 5
NORM_FLOOR = 1e-4


class Network(NamedTuple):
    """The weights. Matrices multiply rows from the right, and the last row of each is a bias."""

    embeddings: Floats  # by category and channel
    projection: Floats  # of the features
    spreading: Floats  # from a phone to each of its knots
    dilations: Floats  # this and the next three are by block; 0 for one that runs on phones
    kernels: Floats  # by tap and channel
    expansions: Floats
    contractions: Floats
    head: Floats  # to the synthesizer's parameters, and last the log of a knot's share of time


def predict(network: Network, knots: Knots) -> Floats:
    """Return the head's outputs by knot."""
    hidden = _affine(knots.features, network.projection)
    for rows in knots.categories.T:
        hidden += network.embeddings[rows]
    blocks = list(zip(*network[3:-1], strict=True))
    phones = hidden.reshape(-1, KNOTS, hidden.shape[1]).mean(axis=1)
    for _, *weights in (each for each in blocks if not each[0]):
        _add_block(phones, 1, *weights)
    hidden += _affine(_normalized(phones), network.spreading).reshape(hidden.shape)
    for dilation, *weights in (each for each in blocks if each[0]):
        _add_block(hidden, int(dilation), *weights)
    return _affine(_normalized(hidden), network.head)


def _add_block(rows: Floats, dilation: int, *weights: Floats) -> None:
    kernel, expansion, contraction = weights
    wide = _affine(_normalized(_convolved(rows, kernel, dilation)), expansion)
    rows += _affine(np.maximum(wide, 0, out=wide), contraction)


def _normalized(rows: Floats) -> Floats:
    """Return the rows, each brought to unit RMS in place."""
    rows /= np.sqrt(np.vecdot(rows, rows) / rows.shape[1] + NORM_FLOOR)[:, None]
    return rows


def _affine(rows: Floats, matrix: Floats) -> Floats:
    product = rows @ matrix[:-1]
    product += matrix[-1]
    return product


def _convolved(rows: Floats, kernel: Floats, dilation: int) -> Floats:
    """Return each channel filtered along the rows, with zeros beyond the ends."""
    reach = TAPS // 2 * dilation
    padded = np.zeros((len(rows) + 2 * reach, rows.shape[1]), np.float32)
    padded[reach:-reach] = rows
    step, item = padded.strides
    taps = np.ndarray((TAPS, *rows.shape), np.float32, padded, 0, (dilation * step, step, item))
    return np.einsum("tkc,tc->kc", taps, kernel)
