"""From aligned takes to trees and Gaussians."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from tts_cli.building.hsmm.training.decision_trees import (
    COUNTED,
    FRAMES,
    VALUES,
    VOICED_FRAMES,
    Growth,
    grow_tree,
    moments,
    pooled,
)
from tts_cli.building.hsmm.training.takes import Aligned, Observed, Transforms, observe
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.context.questions import all_questions
from tts_cli.voices.hsmm.model import COLUMNS, SHAPES, STATES, Forest, Stream, descend

Item = TypeVar("Item")

_MOST_PHONES = 200_000  # that trees are grown on, which bounds memory; all go into the Gaussians
_FLOOR_SHARE = 0.01  # of a value's variance over all sounds
_LEAST_VARIANCES = {"spectrum": 1e-6, "aperiodicity": 1e-4, "pitch": 1e-6, "duration": 0.5}
_PRIOR_ROWS = 2.0  # of the overall mean and variance, for a leaf that has seen next to nothing


class Clustering(NamedTuple):
    """By stream."""

    askable: Mapping[str, frozenset[str]]  # whole fields, or the names of questions
    penalties: Mapping[str, float]
    fewest_segments: int


def evenly_sampled(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many, evenly from the whole."""
    count = min(len(items), most)
    return [items[number * len(items) // count] for number in range(count)]


def estimate_streams(
    aligned: Sequence[Aligned],
    transforms: Mapping[str, Transforms],
    clustering: Clustering,
    reporter: Reporter,
) -> dict[str, Stream]:
    """`transforms` are by speaker."""
    # The spectrum's trees take longest, so they start first.
    jobs = [(name, state) for name in COLUMNS for state in range(STATES)] + [("duration", 0)]
    work = partial(_one_tree, aligned, transforms, clustering)
    trees = list(map_in_order(work, jobs, jobs=reporter.jobs, batch=1))
    return {
        name: _joined([tree for (own, _), tree in zip(jobs, trees, strict=True) if own == name])
        for name in SHAPES
    }


def segment_sums(name: str, seen: Observed) -> Floats:
    """A row of sums for each segment. Only voiced frames have an F0 and an aperiodicity."""
    values = seen.values.reshape(len(seen.values), -1)
    rows = np.ones((len(values), VALUES + 2 * values.shape[1]), np.float32)
    rows[:, VALUES:] = np.hstack([values, values**2])
    rows[:, VOICED_FRAMES] = seen.is_voiced
    if name != "spectrum":
        rows[~seen.is_voiced, COUNTED:] = 0
    sums = np.add.reduceat(rows, np.flatnonzero(np.diff(seen.segments, prepend=-1)))
    sums[:, 0] = 1
    return sums


def _one_tree(
    aligned: Sequence[Aligned],
    transforms: Mapping[str, Transforms],
    clustering: Clustering,
    job: tuple[str, int],
) -> Stream:
    name, state = job
    questions = all_questions()

    def gathered(takes: Iterable[Aligned]) -> tuple[Ints, Floats]:
        found = [
            (
                each.phones.contexts,
                segment_sums(
                    name, observe(each, transforms[each.take.speaker], [name], state=state)[name]
                ),
            )
            for each in takes
        ]
        contexts, sums = map(np.concatenate, zip(*found, strict=True))
        return contexts, sums

    parts = 1 + sum(len(each.edges) for each in aligned) // _MOST_PHONES
    contexts, sums = gathered(aligned[::parts])
    overall = sums.sum(axis=0, dtype=float, keepdims=True)
    share = 0 if name == "duration" else _FLOOR_SHARE  # silences would swell a duration's
    floor = np.maximum(share * moments(overall)[1][0], _LEAST_VARIANCES[name]).astype(np.float32)
    allowed = [bool({q.field, q.name} & clustering.askable[name]) for q in questions.questions]
    growth = Growth(
        np.flatnonzero(allowed),
        clustering.penalties[name],
        clustering.fewest_segments,
        name == "pitch",
    )
    forest = grow_tree(contexts, sums, questions, growth, floor)

    totals = np.zeros((len(forest.questions) + 1, sums.shape[1]))
    for part in range(parts):
        if part:
            contexts, sums = gathered(aligned[part::parts])
        totals += pooled(sums, descend(forest, questions, contexts), len(totals))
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


def _joined(trees: Sequence[Stream]) -> Stream:
    def renumbered() -> Iterator[Forest]:
        nodes = leaves = 0
        for tree in trees:
            roots, questions, children = tree.forest
            roots, children = (np.where(n < 0, n - leaves, n + nodes) for n in (roots, children))
            yield Forest(roots, questions, children)
            nodes, leaves = nodes + len(questions), leaves + len(tree.counts)

    forest = Forest(*map(np.concatenate, zip(*renumbered(), strict=True)))
    return Stream(forest, *map(np.concatenate, zip(*(tree[1:] for tree in trees), strict=True)))
