"""Maximum-likelihood parameter generation (MLPG), and scaling to the global variance (GV)."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.mlpg import generate_trajectory
from tts_cli.voices.hsmm.model import COLUMNS, Model

_LEAST_VOICED_SHARE = 0.01
_LARGEST_GV_SCALE = 2.0


def generate_stream(model: Model, name: str, leaves: Ints, lengths: Ints) -> Floats:
    """Return a stream's trajectory by frame and column. `leaves` and `lengths` are by state."""
    stream = model.streams[name]
    precisions = 1 / stream.variances[leaves]
    if name != "spectrum":
        # Unvoiced states get little weight, so the trajectory is interpolated through them.
        precisions *= np.maximum(stream.voiced_shares[leaves], _LEAST_VOICED_SHARE)[:, None, None]
    return generate_trajectory(stream.means[leaves], precisions, lengths)


def gv_scale(model: Model, name: str) -> Floats:
    """Return the factor for each column that brings generated sentences to the global variance.

    It is the same for every sentence, since a lone syllable should not vary as a sentence does.
    """
    statistics, columns = model.statistics, COLUMNS[name]
    ratios = statistics.variance[columns] / statistics.generated_variance[columns]
    return np.sqrt(ratios).clip(1, _LARGEST_GV_SCALE)


def apply_gv(model: Model, name: str, frames: Floats) -> Floats:
    centre = model.statistics.centre[COLUMNS[name]]
    return centre + gv_scale(model, name) * (frames - centre)


def round_durations(lengths: Floats) -> Ints:
    """Return the lengths rounded to whole frames, without accumulating the error."""
    return np.diff(np.rint(np.cumsum(lengths)), prepend=0).astype(np.intp)
