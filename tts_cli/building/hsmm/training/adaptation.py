"""Speaker and emotion adaptation: CMLLR with regression classes, then structural MAP."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from tts_cli.building.hsmm.training.decision_trees import sum_by_group
from tts_cli.building.hsmm.training.estimation import sample_evenly
from tts_cli.building.hsmm.training.global_variance import with_global_statistics
from tts_cli.building.hsmm.training.schedule import align_takes
from tts_cli.building.hsmm.training.speaker_transforms import (
    PRIOR_ROWS,
    AdaptationData,
    adaptation_data,
    by_speaker,
    initial_transforms,
    mean_frame,
    transforms_by_speaker,
)
from tts_cli.building.hsmm.training.takes import AlignedTake, Take, Transforms
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import (
    adapt_gaussians,
    apply_transform,
    compose_transforms,
    estimate_transform,
)
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import COLUMNS, SHAPES, Forest, Model, Stream

_MOST_PHONES = 30_000  # about an hour, which bounds time and memory
_DEEPEST_CLASS = 4
_SPLITTING_PASSES = 5
# MAP prior weights: so many rows move a node halfway from its parent's estimate.
_MAP_ROWS = {"spectrum": 60.0, "aperiodicity": 60.0, "pitch": 200.0, "duration": 30.0}
_SHORTEST_STATE_FRAMES = 0.5


def adapt_model(
    base: Model, takes: Sequence[Take], normalizers: Mapping[str, Transforms], reporter: Reporter
) -> Model:
    """Return `base` adapted, with the same trees. `normalizers` make one speaker of several."""
    phones = sum(2 * len(take.utterance.syllables) for take in takes)
    takes = sample_evenly(takes, len(takes) * _MOST_PHONES // phones)
    aligned = align_takes(base, takes, transforms_by_speaker(base, takes, reporter), reporter)
    model = _adapt_streams(base, aligned, normalizers, reporter)
    aligned = align_takes(model, takes, normalizers, reporter, aligned)
    model = _adapt_streams(base, aligned, normalizers, reporter)
    return with_global_statistics(model, aligned, normalizers)


def transplant_emotion(model: Model, usual: Model, other: Model) -> Model | None:
    """Return `model` changed as `other` is from `usual`, or None if their trees differ."""
    streams = {}
    for name, own in model.streams.items():
        before, after = usual.streams[name], other.streams[name]
        if not np.array_equal(before.forest.children, after.forest.children):
            return None
        if name == "duration":
            means = own.means * after.means / before.means
        else:
            means = own.means + after.means - before.means
        streams[name] = own._replace(means=means)
    own_statistics, old, new = model.statistics, usual.statistics, other.statistics
    statistics = own_statistics._replace(
        centre=own_statistics.centre + new.centre - old.centre,
        low_hz=own_statistics.low_hz * new.low_hz / old.low_hz,
        high_hz=own_statistics.high_hz * new.high_hz / old.high_hz,
        sentences=0,
    )
    is_valid = statistics.low_hz < statistics.high_hz
    return Model(model.questions, streams, statistics) if is_valid else None


def _adapt_streams(
    base: Model,
    aligned: Sequence[AlignedTake],
    normalizers: Mapping[str, Transforms],
    reporter: Reporter,
) -> Model:
    speaker, own = max(by_speaker(aligned).items(), key=lambda pair: len(pair[1]))
    centre = mean_frame([each.take for each in own])
    for name, columns in COLUMNS.items():
        centre[columns] += normalizers[speaker][name][0, :, -1]
    start = initial_transforms(base, centre)
    work = partial(_adapt_stream, base, aligned, normalizers, start)
    streams = map_in_order(work, SHAPES, jobs=reporter.jobs, batch=1)
    return base._replace(streams=dict(zip(SHAPES, streams, strict=True)))


def _adapt_stream(
    base: Model,
    aligned: Sequence[AlignedTake],
    normalizers: Mapping[str, Transforms],
    start: Transforms,
    name: str,
) -> Stream:
    data = adaptation_data(base, aligned, normalizers, name)
    stream = _apply_cmllr(base.streams[name], data, start[name], PRIOR_ROWS[name])
    if name == "spectrum":
        data = adaptation_data(base, aligned, normalizers, name, with_silences=True)
    means = stream.means + _map_shifts(stream, data, _MAP_ROWS[name])
    if name == "duration":
        means = means.clip(_SHORTEST_STATE_FRAMES)
    return stream._replace(means=means)


def _apply_cmllr(stream: Stream, data: AdaptationData, start: Floats, prior_rows: float) -> Stream:
    """Return the stream after CMLLR in a regression class tree; a parent is its child's prior."""
    means, variances = stream.means.copy(), stream.variances.copy()
    pending = [(np.arange(len(means)), start, 0)]
    while pending:
        members, transform, depth = pending.pop()
        is_own = np.isin(data.leaves, members)
        values, leaves = apply_transform(data.values[is_own], transform), data.leaves[is_own]
        step = estimate_transform(
            values, stream.means[leaves], stream.variances[leaves], prior_rows=prior_rows
        )
        transform = compose_transforms(transform, step)
        may_split = depth < _DEEPEST_CLASS and len(leaves) > 4 * prior_rows
        halves = _split_class(stream, members) if may_split else []
        pending += [(half, transform, depth + 1) for half in halves]
        if not halves:
            means[members], variances[members] = adapt_gaussians(
                stream.means[members], stream.variances[members], transform
            )
    return stream._replace(means=means, variances=variances)


def _split_class(stream: Stream, members: Ints) -> list[Ints]:
    """Split a class by 2-means, starting across its principal axis; return [] if it cannot be."""
    points, weights = stream.means[members].reshape(len(members), -1), stream.counts[members]
    points = points - np.average(points, axis=0, weights=weights)
    is_upper = points @ np.linalg.eigh((points.T * weights) @ points)[1][:, -1] > 0
    for _ in range(_SPLITTING_PASSES):
        if is_upper.all() or not is_upper.any():
            return []
        halves = [members[is_upper], members[~is_upper]]
        upper, lower = (
            np.average(points[side], axis=0, weights=weights[side])
            for side in (is_upper, ~is_upper)
        )
        is_upper = (points - (upper + lower) / 2) @ (upper - lower) > 0
    return halves


def _map_shifts(stream: Stream, data: AdaptationData, prior_rows: float) -> Floats:
    """Return mean shifts by structural MAP: a node is its children's prior, so all leaves move."""
    residuals = (data.values - stream.means[data.leaves]).reshape(len(data.leaves), -1)
    rows = np.column_stack([np.ones(len(residuals), np.float32), residuals])
    totals = _node_totals(stream.forest, sum_by_group(rows, data.leaves, len(stream.means)))
    shifts = np.zeros((len(totals), residuals.shape[1]), np.float32)
    nodes, priors = stream.forest.roots, shifts[stream.forest.roots]
    while len(nodes):
        shifts[nodes] = (totals[nodes, 1:] + prior_rows * priors) / (totals[nodes, :1] + prior_rows)
        inner = nodes[nodes >= 0]
        nodes, priors = stream.forest.children[inner].ravel(), shifts[inner].repeat(2, axis=0)
    return shifts[::-1][: len(stream.means)].reshape(stream.means.shape)


def _node_totals(forest: Forest, by_leaf: Floats) -> Floats:
    """Return totals by node. Leaves come last and reversed, for their negative indices."""
    totals = np.vstack([np.zeros((len(forest.children), by_leaf.shape[1])), by_leaf[::-1]])
    for node in range(len(forest.children) - 1, -1, -1):
        totals[node] = totals[forest.children[node]].sum(axis=0)
    return totals
