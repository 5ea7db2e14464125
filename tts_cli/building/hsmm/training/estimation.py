"""The maximization step of Viterbi training: clustered trees and Gaussians from aligned takes."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from tts_cli.building.hsmm.training.decision_trees import (
    COUNTED,
    FRAMES,
    VALUES,
    VOICED_FRAMES,
    TreeSettings,
    grow_tree,
    moments,
    sum_by_group,
)
from tts_cli.building.hsmm.training.takes import AlignedTake, Observations, Transforms, observe
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.context.questions import all_questions
from tts_cli.voices.hsmm.model import COLUMNS, SHAPES, STATES, Forest, Model, Stream, find_leaves

Item = TypeVar("Item")

_MOST_PHONES = 200_000  # that trees are grown on, which bounds memory; all go into the Gaussians
_FLOOR_SHARE = 0.01  # of a value's variance over all sounds
_LEAST_VARIANCES = {"spectrum": 1e-6, "aperiodicity": 1e-4, "pitch": 1e-6, "duration": 0.5}
_PRIOR_ROWS = 2.0  # of the overall mean and variance, for a leaf with almost no data


class Clustering(NamedTuple):
    """The settings of context clustering, by stream."""

    questions: Mapping[str, frozenset[str]]  # whole fields, or the names of questions
    penalties: Mapping[str, float]
    fewest_segments: int


def sample_evenly(items: Sequence[Item], most: int) -> list[Item]:
    """Return at most `most` items, evenly spaced."""
    count = min(len(items), most)
    return [items[number * len(items) // count] for number in range(count)]


def estimate_model(
    aligned: Sequence[AlignedTake],
    transforms: Mapping[str, Transforms],
    clustering: Clustering,
    reporter: Reporter,
) -> Model:
    """Return a model without global statistics, from takes under their speakers' transforms."""
    # The spectrum's trees take longest, so they start first.
    jobs = [(name, state) for name in COLUMNS for state in range(STATES)] + [("duration", 0)]
    work = partial(_estimate_tree, aligned, transforms, clustering)
    trees = list(map_in_order(work, jobs, jobs=reporter.jobs, batch=1))
    streams = {
        name: _join_trees([tree for (own, _), tree in zip(jobs, trees, strict=True) if own == name])
        for name in SHAPES
    }
    return Model(all_questions(), streams)


def _segment_sums(name: str, seen: Observations) -> Floats:
    """Return each segment's sufficient statistics. F0 and aperiodicity count only if voiced."""
    values = seen.values.reshape(len(seen.values), -1)
    rows = np.ones((len(values), VALUES + 2 * values.shape[1]), np.float32)
    rows[:, VALUES:] = np.hstack([values, values**2])
    rows[:, VOICED_FRAMES] = seen.is_voiced
    if name != "spectrum":
        rows[~seen.is_voiced, COUNTED:] = 0
    sums = np.add.reduceat(rows, np.flatnonzero(np.diff(seen.segments, prepend=-1)))
    sums[:, 0] = 1
    return sums


def _estimate_tree(
    aligned: Sequence[AlignedTake],
    transforms: Mapping[str, Transforms],
    clustering: Clustering,
    job: tuple[str, int],
) -> Stream:
    name, state = job
    questions = all_questions()

    def accumulate(takes: Sequence[AlignedTake]) -> tuple[Ints, Floats]:
        seen = (observe(each, transforms[each.take.speaker], name, state=state) for each in takes)
        sums = np.concatenate([_segment_sums(name, each) for each in seen])
        return np.concatenate([each.phones.contexts for each in takes]), sums

    parts = 1 + sum(len(each.edges) for each in aligned) // _MOST_PHONES
    contexts, sums = accumulate(aligned[::parts])
    overall = sums.sum(axis=0, dtype=float, keepdims=True)
    share = 0 if name == "duration" else _FLOOR_SHARE  # silences inflate a duration's variance
    floor = np.maximum(share * moments(overall)[1][0], _LEAST_VARIANCES[name]).astype(np.float32)
    allowed = [bool({q.field, q.name} & clustering.questions[name]) for q in questions.questions]
    penalty, fewest = clustering.penalties[name], clustering.fewest_segments
    settings = TreeSettings(np.flatnonzero(allowed), penalty, fewest, is_msd=name == "pitch")
    forest = grow_tree(contexts, sums, questions, settings, floor)

    totals = np.zeros((len(forest.questions) + 1, sums.shape[1]))
    for part in range(parts):
        if part:
            contexts, sums = accumulate(aligned[part::parts])
        totals += sum_by_group(sums, find_leaves(forest, questions, contexts), len(totals))
    lacking = np.maximum(_PRIOR_ROWS - totals[:, COUNTED, None], 0)
    totals[:, COUNTED:] += lacking * overall[:, COUNTED:] / max(overall[0, COUNTED], 1)
    means, variances = moments(totals)
    return Stream(
        forest,
        means.reshape(-1, *SHAPES[name]).astype(np.float32),
        np.maximum(variances, floor).reshape(-1, *SHAPES[name]).astype(np.float32),
        (totals[:, VOICED_FRAMES] / totals[:, FRAMES]).astype(np.float32),
        totals[:, FRAMES].astype(np.float32),
    )


def _join_trees(trees: Sequence[Stream]) -> Stream:
    forests, nodes, leaves = [], 0, 0
    for tree in trees:
        roots, questions, children = tree.forest
        roots, children = (np.where(n < 0, n - leaves, n + nodes) for n in (roots, children))
        forests.append(Forest(roots, questions, children))
        nodes, leaves = nodes + len(questions), leaves + len(tree.counts)
    forest = Forest(*map(np.concatenate, zip(*forests, strict=True)))
    return Stream(forest, *map(np.concatenate, zip(*(tree[1:] for tree in trees), strict=True)))
