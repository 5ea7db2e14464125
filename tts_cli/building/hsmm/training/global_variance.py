"""Estimating a voice's global variance (GV) and pitch range."""

from collections.abc import Mapping, Sequence

import numpy as np

from tts_cli.building.hsmm.training.estimation import sample_evenly
from tts_cli.building.hsmm.training.takes import AlignedTake, Transforms, observe
from tts_cli.dsp.arrays import Floats
from tts_cli.voices.hsmm.generation import generate_stream
from tts_cli.voices.hsmm.model import COLUMNS, STATES, UNIT_HZ, GlobalStatistics, Model

_SENTENCES = 300
_RANGE_PERCENTILES = (3, 97)  # as for the table of sentence prosody
_RANGE_LIMITS_HZ = (40.0, 800.0)


def with_global_statistics(
    model: Model, aligned: Sequence[AlignedTake], transforms: Mapping[str, Transforms]
) -> Model:
    """Return the model with its statistics measured. `transforms` are by speaker."""
    sample = sample_evenly(aligned, _SENTENCES)
    found = [_statistics(model, each, transforms[each.take.speaker]) for each in sample]
    centres, variances, generated_variances = np.array([each[0] for each in found]).swapaxes(0, 1)
    pitches = np.concatenate([each[1] for each in found])
    low_hz, high_hz = UNIT_HZ * np.exp(np.percentile(pitches, _RANGE_PERCENTILES))
    low_hz = np.clip(low_hz, _RANGE_LIMITS_HZ[0], _RANGE_LIMITS_HZ[1] / 1.2)
    statistics = GlobalStatistics(
        centre=centres.mean(axis=0),
        variance=variances.mean(axis=0) + 1e-8,
        variance_spread=variances.var(axis=0) + (0.1 * variances.mean(axis=0)) ** 2 + 1e-12,
        generated_variance=generated_variances.mean(axis=0) + 1e-8,
        low_hz=round(float(low_hz)),
        high_hz=round(float(np.clip(high_hz, 1.1 * low_hz, _RANGE_LIMITS_HZ[1]))),
        sentences=len(aligned),
    )
    return model._replace(statistics=statistics)


def _statistics(
    model: Model, aligned: AlignedTake, transforms: Transforms
) -> tuple[Floats, Floats]:
    """Return a take's mean, variance and generated variance by column, and its voiced log F0."""
    lengths, columns = np.diff(aligned.edges).ravel(), []
    for name in COLUMNS:
        seen = observe(aligned, transforms, name)
        leaves = model.leaves(name, aligned.phones.contexts).ravel()
        made = generate_stream(model, name, leaves, lengths)
        counts = ~aligned.phones.is_silent[seen.segments // STATES]
        if name != "spectrum" and (counts & seen.is_voiced).any():
            counts &= seen.is_voiced
        real = seen.values[counts, 0]
        columns.append([real.mean(axis=0), real.var(axis=0), made[counts].var(axis=0)])
    return np.hstack(columns), real[:, 0]
