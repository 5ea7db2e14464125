"""Bringing a model to a speaker or an emotion: CMLLR by regression classes, and then MAP."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from tts_cli.building.hsmm.training.decision_trees import pooled
from tts_cli.building.hsmm.training.estimation import evenly_sampled
from tts_cli.building.hsmm.training.global_variance import with_global_statistics
from tts_cli.building.hsmm.training.schedule import align_takes
from tts_cli.building.hsmm.training.speaker_transforms import (
    PRIOR_ROWS,
    Evidence,
    by_speaker,
    evidence,
    first_transforms,
    mean_frame,
    transforms_by_speaker,
)
from tts_cli.building.hsmm.training.takes import Aligned, Take, Transforms
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import composed, estimate_transform, moved_gaussians, transformed
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import COLUMNS, SHAPES, Forest, Model, Stream

_MOST_PHONES = 30_000  # about an hour, which bounds time and memory
_DEEPEST_CLASS = 4
_SPLITTING_PASSES = 5
# In rows: how much evidence moves a leaf halfway from what the nodes above it have learned.
_MAP_ROWS = {"spectrum": 60.0, "aperiodicity": 60.0, "pitch": 200.0, "duration": 30.0}
_SHORTEST_STATE_FRAMES = 0.5


def adapted(
    base: Model, takes: Sequence[Take], centred: Mapping[str, Transforms], reporter: Reporter
) -> Model:
    """`centred` is by speaker, and makes one speaker of several. The trees stay as they are."""
    phones = sum(2 * len(take.utterance.syllables) for take in takes)
    takes = evenly_sampled(takes, len(takes) * _MOST_PHONES // phones)
    aligned = align_takes(base, takes, transforms_by_speaker(base, takes, reporter), reporter)
    model = _moved(base, aligned, centred, reporter)
    aligned = align_takes(model, takes, centred, reporter, aligned)
    return with_global_statistics(_moved(base, aligned, centred, reporter), aligned, centred)


def with_difference(model: Model, usual: Model, other: Model) -> Model | None:
    """`model` changed as `other` is from `usual`; None unless the three have the same trees."""
    streams = {}
    for name, own in model.streams.items():
        before, after = usual.streams[name], other.streams[name]
        if not np.array_equal(before.forest.children, after.forest.children):
            return None
        is_ratio = name == "duration"
        means = (
            own.means * after.means / before.means
            if is_ratio
            else own.means + after.means - before.means
        )
        streams[name] = own._replace(means=means)
    own_statistics, old, new = model.statistics, usual.statistics, other.statistics
    statistics = own_statistics._replace(
        centre=own_statistics.centre + new.centre - old.centre,
        low_hz=own_statistics.low_hz * new.low_hz / old.low_hz,
        high_hz=own_statistics.high_hz * new.high_hz / old.high_hz,
        sentences=0,
    )
    return (
        Model(model.questions, streams, statistics)
        if statistics.low_hz < statistics.high_hz
        else None
    )


def _moved(
    base: Model, aligned: Sequence[Aligned], centred: Mapping[str, Transforms], reporter: Reporter
) -> Model:
    speaker, own = max(by_speaker(aligned).items(), key=lambda pair: len(pair[1]))
    centre = mean_frame([each.take for each in own])
    for name, columns in COLUMNS.items():
        centre[columns] += centred[speaker][name][0, :, -1]
    start = first_transforms(base, centre)
    streams = map_in_order(
        partial(_stream, base, aligned, centred, start), SHAPES, jobs=reporter.jobs, batch=1
    )
    return base._replace(streams=dict(zip(SHAPES, streams, strict=True)))


def _stream(
    base: Model,
    aligned: Sequence[Aligned],
    centred: Mapping[str, Transforms],
    start: Transforms,
    name: str,
) -> Stream:
    seen = evidence(base, aligned, centred, name)
    stream = base.streams[name]
    stream = _regressed(stream, seen, start[name], PRIOR_ROWS[name])
    if name == "spectrum":
        seen = evidence(base, aligned, centred, name, with_silences=True)
    means = stream.means + _map_shifts(stream, seen, _MAP_ROWS[name])
    return stream._replace(
        means=means.clip(_SHORTEST_STATE_FRAMES) if name == "duration" else means
    )


def _regressed(stream: Stream, seen: Evidence, start: Floats, prior_rows: float) -> Stream:
    """Like Gaussians share a transform, which leans on that of the larger class around them."""
    means, variances = stream.means.copy(), stream.variances.copy()
    pending = [(np.arange(len(means)), start, 0)]
    while pending:
        members, transform, depth = pending.pop()
        is_own = np.isin(seen.leaves, members)
        values, leaves = transformed(seen.values[is_own], transform), seen.leaves[is_own]
        step = estimate_transform(
            values, stream.means[leaves], stream.variances[leaves], prior_rows=prior_rows
        )
        transform = composed(transform, step)
        halves = (
            _halves(stream, members)
            if depth < _DEEPEST_CLASS and len(leaves) > 4 * prior_rows
            else []
        )
        pending += [(half, transform, depth + 1) for half in halves]
        if not halves:
            means[members], variances[members] = moved_gaussians(
                stream.means[members], stream.variances[members], transform
            )
    return stream._replace(means=means, variances=variances)


def _halves(stream: Stream, members: Ints) -> list[Ints]:
    """Two-means clustering from a cut across the widest direction; nothing if there is no cut."""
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


def _map_shifts(stream: Stream, seen: Evidence, prior_rows: float) -> Floats:
    """Structural MAP: a node's shift is its children's prior, so unheard leaves move too."""
    misses = (seen.values - stream.means[seen.leaves]).reshape(len(seen.leaves), -1)
    rows = np.column_stack([np.ones(len(misses), np.float32), misses])
    totals = _node_totals(stream.forest, pooled(rows, seen.leaves, len(stream.means)))
    shifts = np.zeros((len(totals), misses.shape[1]), np.float32)
    nodes, priors = stream.forest.roots, shifts[stream.forest.roots]
    while len(nodes):
        shifts[nodes] = (totals[nodes, 1:] + prior_rows * priors) / (totals[nodes, :1] + prior_rows)
        inner = nodes[nodes >= 0]
        nodes, priors = stream.forest.children[inner].ravel(), shifts[inner].repeat(2, axis=0)
    return shifts[::-1][: len(stream.means)].reshape(stream.means.shape)


def _node_totals(forest: Forest, by_leaf: Floats) -> Floats:
    """By node; the leaves come last and backwards, where their negative numbers find them."""
    totals = np.vstack([np.zeros((len(forest.children), by_leaf.shape[1])), by_leaf[::-1]])
    for node in range(len(forest.children) - 1, -1, -1):
        totals[node] = totals[forest.children[node]].sum(axis=0)
    return totals
