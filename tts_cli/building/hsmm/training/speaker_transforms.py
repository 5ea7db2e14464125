"""Per-speaker CMLLR transforms, for speaker-adaptive training (SAT) and adaptation."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from tts_cli.analysis.alignment.vtln import mean_voiced_frame, voiced_mean, vtln_transform
from tts_cli.building.hsmm.training.decision_trees import sum_by_group
from tts_cli.building.hsmm.training.estimation import sample_evenly
from tts_cli.building.hsmm.training.takes import AlignedTake, Take, Transforms, observe, realign
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import bias_transform, compose_transforms, estimate_transform
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import COLUMNS, SHAPES, STATES, Model

AnyTake = TypeVar("AnyTake", Take, AlignedTake)

# Prior weights: so many rows move a transform halfway from its starting point.
PRIOR_ROWS = {"spectrum": 600.0, "aperiodicity": 600.0, "pitch": 300.0, "duration": 60.0}
_MOST_TAKES = 30  # for one speaker's transforms
_BACKFITS = 10
_FITTING_PASSES = 2
_FRAME_STEP = 2  # adjacent frames are nearly the same


class AdaptationData(NamedTuple):
    """One stream's observations, each with the leaf that it is aligned to."""

    values: Floats
    leaves: Ints


def by_speaker(items: Iterable[AnyTake]) -> dict[str, list[AnyTake]]:
    groups: dict[str, list[AnyTake]] = {}
    for item in items:
        groups.setdefault((item if isinstance(item, Take) else item.take).speaker, []).append(item)
    return groups


def mean_frame(takes: Sequence[Take]) -> Floats:
    frames = [take.frames() for take in sample_evenly(takes, _MOST_TAKES)]
    return mean_voiced_frame(np.concatenate(frames))


def shift_transforms(offsets: Floats) -> Transforms:
    """Return the transforms that add `offsets` to a frame's columns."""
    blocks = {name: np.zeros(shape) for name, shape in SHAPES.items()}
    for name, columns in COLUMNS.items():
        blocks[name][0] = offsets[columns]
    return {name: bias_transform(block) for name, block in blocks.items()}


def mean_normalizers(takes: Sequence[Take]) -> dict[str, Transforms]:
    """Return the shift that gives each speaker the same mean, keeping emotions' differences."""
    groups: dict[tuple[str, str], list[Take]] = {}
    for take in takes:
        groups.setdefault((take.speaker, take.emotion), []).append(take)
    means = np.array([mean_frame(own) for own in groups.values()])
    sizes = np.array([len(own) for own in groups.values()], float)
    (names, speakers), (_, emotions) = (
        np.unique(each, return_inverse=True) for each in zip(*groups, strict=True)
    )

    def averages(values: Floats, kinds: Ints) -> Floats:
        totals = sum_by_group(values * sizes[:, None], kinds, kinds.max() + 1)
        return totals / np.bincount(kinds, sizes)[:, None]

    offsets: Floats = np.zeros((len(names), means.shape[1]))
    for _ in range(_BACKFITS):
        emotion_means = averages(means + offsets[speakers], emotions)
        offsets = averages(emotion_means[emotions] - means, speakers)
    return {str(name): shift_transforms(each) for name, each in zip(names, offsets, strict=True)}


def initial_transforms(model: Model, own: Floats) -> Transforms:
    """Return VTLN and mean shifts from a speaker with that mean frame to the model."""
    theirs = np.concatenate([voiced_mean(model, name) for name in COLUMNS])
    return shift_transforms(theirs - own[: len(theirs)]) | {"spectrum": vtln_transform(model, own)}


def transforms_by_speaker(
    model: Model, takes: Sequence[Take], reporter: Reporter
) -> dict[str, Transforms]:
    """Return each unseen speaker's transforms to the model."""
    groups = by_speaker(takes)
    samples = (sample_evenly(own, _MOST_TAKES) for own in groups.values())
    fitted = map_in_order(partial(_fit_speaker, model), samples, jobs=reporter.jobs, batch=1)
    return dict(zip(groups, fitted, strict=True))


def _fit_speaker(model: Model, takes: Sequence[Take]) -> Transforms:
    transforms = start = initial_transforms(model, mean_frame(takes))
    for _ in range(_FITTING_PASSES):
        found = (realign(model, take, transforms) for take in takes)
        if aligned := list(filter(None, found)):
            transforms = estimate_cmllr(model, start, aligned)
    return transforms


def adaptation_data(
    model: Model,
    aligned: Iterable[AlignedTake],
    transforms: Mapping[str, Transforms],
    name: str,
    *,
    with_silences: bool = False,
) -> AdaptationData:
    found = []
    for each in aligned:
        seen = observe(each, transforms[each.take.speaker], name)
        phones = seen.segments if name == "duration" else seen.segments // STATES
        counts = np.ones(len(phones), bool) if with_silences else ~each.phones.is_silent[phones]
        rows = np.flatnonzero(counts if name == "spectrum" else counts & seen.is_voiced)
        rows = rows if name == "duration" else rows[::_FRAME_STEP]
        leaves = model.leaves(name, each.phones.contexts).ravel()
        found.append((seen.values[rows], leaves[seen.segments[rows]]))
    return AdaptationData(*map(np.concatenate, zip(*found, strict=True)))


def estimate_cmllr(model: Model, start: Transforms, aligned: Sequence[AlignedTake]) -> Transforms:
    """Return one speaker's CMLLR transforms of outputs and durations, with `start` as prior."""
    sample, transforms = sample_evenly(aligned, _MOST_TAKES), {}
    starts = dict.fromkeys(by_speaker(sample), start)
    for name, stream in model.streams.items():
        values, leaves = adaptation_data(model, sample, starts, name)
        step = estimate_transform(
            values, stream.means[leaves], stream.variances[leaves], prior_rows=PRIOR_ROWS[name]
        )
        transforms[name] = compose_transforms(start[name], step)
    return transforms
