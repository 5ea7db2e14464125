"""Viterbi training from a flat start: broad classes, monophones, then full contexts with SAT."""

import pickle
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tts_cli.building.hsmm.training.estimation import Clustering, estimate_model, sample_evenly
from tts_cli.building.hsmm.training.global_variance import with_global_statistics
from tts_cli.building.hsmm.training.speaker_transforms import (
    by_speaker,
    estimate_cmllr,
    mean_normalizers,
)
from tts_cli.building.hsmm.training.takes import (
    AlignedTake,
    Take,
    Transforms,
    align_evenly,
    realign,
)
from tts_cli.dsp.arrays import Ints
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.context.fields import FIELDS, Phones
from tts_cli.voices.hsmm.context.rows import KNOWN_FROM_ROWS
from tts_cli.voices.hsmm.model import SHAPES, Model

_MOST_EARLY_TAKES = 800
# While all finals share one model, none can learn to begin with its usual initial's noise.
_CLASS_NAMES = "Silence Voiceless Voiced_Initial Sibilant Closed Aspirated"
_BROAD_CLASS = Clustering(
    dict.fromkeys(SHAPES, frozenset(f"C-{name}" for name in _CLASS_NAMES.split())),
    dict.fromkeys(SHAPES, 0.0),
    fewest_segments=2,
)
_MONOPHONE = Clustering(dict.fromkeys(SHAPES, frozenset(["p3"])), dict.fromkeys(SHAPES, 0.2), 2)
# Synthesis starts from a plan's rows, so its trees may ask only what the rows tell.
FULL_CONTEXT = Clustering(
    questions={
        "spectrum": KNOWN_FROM_ROWS,
        "aperiodicity": KNOWN_FROM_ROWS,
        "pitch": frozenset(FIELDS),
        "duration": frozenset(FIELDS),
    },
    penalties={"spectrum": 0.6, "aperiodicity": 2.0, "pitch": 3.0, "duration": 1.0},
    fewest_segments=3,
)


class TrainingState(NamedTuple):
    model: Model
    aligned: list[AlignedTake]
    transforms: dict[str, Transforms]  # by speaker
    rounds: int  # completed


def train(takes: Sequence[Take], checkpoint: Path, reporter: Reporter) -> TrainingState:
    """Return the state after the last round. `checkpoint` saves each, for these same takes."""
    normalizers = mean_normalizers(takes)
    state = _load_checkpoint(checkpoint, reporter) or _flat_start(takes, normalizers, reporter)
    early = [("broad phone classes", _BROAD_CLASS)] * 3 + [("monophones", _MONOPHONE)] * 5
    rounds = early + [("full-context models", FULL_CONTEXT)] * 3
    for number, (subject, clustering) in list(enumerate(rounds, 1))[state.rounds :]:
        has_context = number > len(early)
        reporter.note(f"Round {number} of {len(rounds)}: {subject}")
        used = takes if has_context else sample_evenly(takes, _MOST_EARLY_TAKES)
        aligned = align_takes(state.model, used, state.transforms, reporter, state.aligned)
        transforms = state.transforms
        if has_context and len(normalizers) > 1:
            transforms = _sat_transforms(state.model, aligned, normalizers, reporter)
        model = estimate_model(aligned, transforms, clustering, reporter)
        state = TrainingState(model, aligned, transforms, number)
        write_atomically(checkpoint, pickle.dumps(state))
    model = with_global_statistics(state.model, state.aligned, state.transforms)
    return state._replace(model=model)


def align_takes(
    model: Model,
    takes: Sequence[Take],
    transforms: Mapping[str, Transforms],
    reporter: Reporter,
    before: Sequence[AlignedTake] = (),
) -> list[AlignedTake]:
    earlier = {each.take.frames_file: each for each in before}
    work = partial(_realign_take, model, takes, transforms, earlier)
    found = map_in_order(work, range(len(takes)), jobs=reporter.jobs)
    paired = zip(takes, reporter.progress(found, len(takes), "Aligning"), strict=True)
    return _require_any(AlignedTake(take, *each) for take, each in paired if each)


def _sat_transforms(
    model: Model,
    aligned: Sequence[AlignedTake],
    starts: Mapping[str, Transforms],
    reporter: Reporter,
) -> dict[str, Transforms]:
    groups = by_speaker(aligned)
    work = partial(_speaker_cmllr, model, starts, groups)
    found = map_in_order(work, groups, jobs=reporter.jobs, batch=1)
    return {**starts, **dict(zip(groups, found, strict=True))}


def _flat_start(
    takes: Sequence[Take], normalizers: dict[str, Transforms], reporter: Reporter
) -> TrainingState:
    aligned = _require_any(map(align_evenly, sample_evenly(takes, _MOST_EARLY_TAKES)))
    model = estimate_model(aligned, normalizers, _BROAD_CLASS, reporter)
    return TrainingState(model, aligned, normalizers, 0)


def _require_any(found: Iterable[AlignedTake | None]) -> list[AlignedTake]:
    if not (aligned := list(filter(None, found))):
        raise TtsError(
            "every recording is too short for its text; check which text goes with which"
        )
    return aligned


def _load_checkpoint(checkpoint: Path, reporter: Reporter) -> TrainingState | None:
    try:
        state: TrainingState = pickle.loads(checkpoint.read_bytes())
    except (OSError, EOFError, pickle.UnpicklingError, AttributeError, ImportError, TypeError):
        return None
    reporter.note(f"Resuming after round {state.rounds}")
    return state


def _realign_take(
    model: Model,
    takes: Sequence[Take],
    transforms: Mapping[str, Transforms],
    earlier: Mapping[Path, AlignedTake],
    number: int,
) -> tuple[Phones, Ints] | None:
    take = takes[number]
    aligned = realign(model, take, transforms[take.speaker], earlier.get(take.frames_file))
    return aligned and (aligned.phones, aligned.edges)


def _speaker_cmllr(
    model: Model, starts: Mapping[str, Transforms], groups: dict[str, list[AlignedTake]], name: str
) -> Transforms:
    return estimate_cmllr(model, starts[name], groups[name])
