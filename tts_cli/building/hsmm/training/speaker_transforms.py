"""The transforms that take away what is particular to each speaker."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from tts_cli.analysis.alignment.vtln import first_transform, mean_voiced_frame, voiced_mean
from tts_cli.building.hsmm.training.decision_trees import pooled
from tts_cli.building.hsmm.training.estimation import evenly_sampled
from tts_cli.building.hsmm.training.takes import Aligned, Take, Transforms, observe, realigned
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import composed, estimate_transform, shift
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import COLUMNS, SHAPES, STATES, Model

Spoken = TypeVar("Spoken", Take, Aligned)

# In rows: how much evidence it takes to move a transform halfway from where it was.
PRIOR_ROWS = {"spectrum": 600.0, "aperiodicity": 600.0, "pitch": 300.0, "duration": 60.0}
_MOST_TAKES = 30  # for one speaker's transforms
_BACKFITS = 10
_FITTING_PASSES = 2
_FRAME_STEP = 2  # neighbouring frames say much the same


class Evidence(NamedTuple):
    """One stream's rows, each with the leaf that it was aligned to."""

    values: Floats
    leaves: Ints


def by_speaker(items: Iterable[Spoken]) -> dict[str, list[Spoken]]:
    groups: dict[str, list[Spoken]] = {}
    for item in items:
        groups.setdefault((item if isinstance(item, Take) else item.take).speaker, []).append(item)
    return groups


def mean_frame(takes: Sequence[Take]) -> Floats:
    return mean_voiced_frame(
        np.concatenate([take.frames() for take in evenly_sampled(takes, _MOST_TAKES)])
    )


def shifting(offsets: Floats) -> Transforms:
    """The transforms that add `offsets` to a frame's columns."""
    blocks = {name: np.zeros(shape) for name, shape in SHAPES.items()}
    for name, columns in COLUMNS.items():
        blocks[name][0] = offsets[columns]
    return {name: shift(block) for name, block in blocks.items()}


def centring(takes: Sequence[Take]) -> dict[str, Transforms]:
    """By speaker: what gives all of them the same mean, and leaves emotions their own."""
    groups: dict[tuple[str, str], list[Take]] = {}
    for take in takes:
        groups.setdefault((take.speaker, take.emotion), []).append(take)
    means = np.array([mean_frame(own) for own in groups.values()])
    sizes = np.array([len(own) for own in groups.values()], float)
    (names, speakers), (_, emotions) = (
        np.unique(each, return_inverse=True) for each in zip(*groups, strict=True)
    )

    def averages(values: Floats, kinds: Ints) -> Floats:
        count = kinds.max() + 1
        return pooled(values * sizes[:, None], kinds, count) / np.bincount(kinds, sizes)[:, None]

    offsets: Floats = np.zeros((len(names), means.shape[1]))
    for _ in range(_BACKFITS):
        offsets = averages(
            averages(means + offsets[speakers], emotions)[emotions] - means, speakers
        )
    return {str(name): shifting(each) for name, each in zip(names, offsets, strict=True)}


def first_transforms(model: Model, own: Floats) -> Transforms:
    """From a speaker with that mean frame to a model, before anything is aligned."""
    theirs = np.concatenate([voiced_mean(model, name) for name in COLUMNS])
    return shifting(theirs - own[: len(theirs)]) | {"spectrum": first_transform(model, own)}


def transforms_by_speaker(
    model: Model, takes: Sequence[Take], reporter: Reporter
) -> dict[str, Transforms]:
    """To a model that has not heard them."""
    groups = by_speaker(takes)
    samples = (evenly_sampled(own, _MOST_TAKES) for own in groups.values())
    fitted = map_in_order(partial(_fitted, model), samples, jobs=reporter.jobs, batch=1)
    return dict(zip(groups, fitted, strict=True))


def _fitted(model: Model, takes: Sequence[Take]) -> Transforms:
    transforms = start = first_transforms(model, mean_frame(takes))
    for _ in range(_FITTING_PASSES):
        found = (realigned(model, take, transforms) for take in takes)
        if aligned := list(filter(None, found)):
            transforms = refined(model, start, aligned)
    return transforms


def evidence(
    model: Model,
    aligned: Iterable[Aligned],
    transforms: Mapping[str, Transforms],
    name: str,
    *,
    with_silences: bool = False,
) -> Evidence:
    found = []
    for each in aligned:
        seen = observe(each, transforms[each.take.speaker], [name])[name]
        phones = seen.segments if name == "duration" else seen.segments // STATES
        counts = np.ones(len(phones), bool) if with_silences else ~each.phones.is_silent[phones]
        rows = np.flatnonzero(counts if name == "spectrum" else counts & seen.is_voiced)
        rows = rows if name == "duration" else rows[::_FRAME_STEP]
        leaves = model.leaves(name, each.phones.contexts).ravel()
        found.append((seen.values[rows], leaves[seen.segments[rows]]))
    return Evidence(*map(np.concatenate, zip(*found, strict=True)))


def refined(model: Model, start: Transforms, aligned: Sequence[Aligned]) -> Transforms:
    """One speaker's CMLLR transforms, of outputs and of durations, which lean towards `start`."""
    sample, transforms = evenly_sampled(aligned, _MOST_TAKES), {}
    for name, stream in model.streams.items():
        values, leaves = evidence(model, sample, dict.fromkeys(by_speaker(sample), start), name)
        step = estimate_transform(
            values, stream.means[leaves], stream.variances[leaves], prior_rows=PRIOR_ROWS[name]
        )
        transforms[name] = composed(start[name], step)
    return transforms
