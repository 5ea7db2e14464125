"""Parameter generation: from states and their lengths to smooth frames."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.mlpg import likeliest_trajectory
from tts_cli.voices.hsmm.model import COLUMNS, Model

_LEAST_VOICED_SHARE = 0.01
_WIDEST_EXPANSION = 2.0


def generated(model: Model, name: str, leaves: Ints, lengths: Ints) -> Floats:
    """One stream by frame and column; `leaves` and `lengths` are by state."""
    stream = model.streams[name]
    precisions = 1 / stream.variances[leaves]
    if name != "spectrum":
        # A state with no voice says little of F0, which is drawn on through it.
        precisions *= np.maximum(stream.voiced_shares[leaves], _LEAST_VOICED_SHARE)[:, None, None]
    return likeliest_trajectory(stream.means[leaves], precisions, lengths)


def expansion(model: Model, name: str) -> Floats:
    """By column: the factor that brings generated sentences to the global variance.

    It is the same for every sentence, since a lone syllable should not vary as a sentence does.
    """
    statistics, columns = model.statistics, COLUMNS[name]
    ratios = statistics.variance[columns] / statistics.generated_variance[columns]
    return np.sqrt(ratios).clip(1, _WIDEST_EXPANSION)


def with_global_variance(model: Model, name: str, frames: Floats) -> Floats:
    centre = model.statistics.centre[COLUMNS[name]]
    return centre + expansion(model, name) * (frames - centre)


def whole_frames(lengths: Floats) -> Ints:
    """Rounded so that the error does not add up."""
    return np.diff(np.rint(np.cumsum(lengths)), prepend=0).astype(np.intp)
