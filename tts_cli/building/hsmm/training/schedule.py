"""Training from a flat start: manners of sounds, then phones, then phones in context."""

import pickle
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tts_cli.building.hsmm.training.estimation import Clustering, estimate_streams, evenly_sampled
from tts_cli.building.hsmm.training.global_variance import NO_STATISTICS, with_global_statistics
from tts_cli.building.hsmm.training.speaker_transforms import by_speaker, centring, refined
from tts_cli.building.hsmm.training.takes import (
    Aligned,
    Take,
    Transforms,
    evenly_aligned,
    realigned,
)
from tts_cli.dsp.arrays import Ints
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.context.fields import FIELDS, Phones
from tts_cli.voices.hsmm.context.questions import all_questions
from tts_cli.voices.hsmm.context.rows import KNOWN_FROM_ROWS
from tts_cli.voices.hsmm.model import SHAPES, Model

_MOST_EARLY_TAKES = 800
# While all finals share one model, none can learn to begin with its usual initial's noise.
_MANNERS = "Silence Voiceless Voiced_Initial Sibilant Closed Aspirated"
_BY_MANNER = Clustering(
    dict.fromkeys(SHAPES, frozenset(f"C-{name}" for name in _MANNERS.split())),
    dict.fromkeys(SHAPES, 0.0),
    fewest_segments=2,
)
_BY_PHONE = Clustering(dict.fromkeys(SHAPES, frozenset(["p3"])), dict.fromkeys(SHAPES, 0.2), 2)
# Sound is made from a plan's rows, so its trees ask only what rows can answer.
BY_CONTEXT = Clustering(
    askable={
        "spectrum": KNOWN_FROM_ROWS,
        "aperiodicity": KNOWN_FROM_ROWS,
        "pitch": frozenset(FIELDS),
        "duration": frozenset(FIELDS),
    },
    penalties={"spectrum": 0.6, "aperiodicity": 2.0, "pitch": 3.0, "duration": 1.0},
    fewest_segments=3,
)


class Trained(NamedTuple):
    model: Model
    aligned: list[Aligned]
    transforms: dict[str, Transforms]  # by speaker
    rounds: int  # that are done


def train(
    takes: Sequence[Take], checkpoint: Path, reporter: Reporter, clustering: Clustering = BY_CONTEXT
) -> Trained:
    """Each round is kept in `checkpoint`, which must be of these same takes."""
    centred = centring(takes)
    state = _resumed(checkpoint, reporter) or _flat_start(takes, centred, reporter)
    early = [("manners of sounds", _BY_MANNER)] * 3 + [("phones", _BY_PHONE)] * 5
    rounds = early + [("phones in context", clustering)] * 3
    for number, (subject, clustering) in list(enumerate(rounds, 1))[state.rounds :]:
        has_context = number > len(early)
        reporter.note(f"Round {number} of {len(rounds)}: {subject}")
        used = takes if has_context else evenly_sampled(takes, _MOST_EARLY_TAKES)
        aligned = align_takes(state.model, used, state.transforms, reporter, state.aligned)
        transforms = state.transforms
        if has_context and len(centred) > 1:
            transforms = speaker_transforms(state.model, aligned, centred, reporter)
        model = estimated(aligned, transforms, clustering, reporter)
        state = Trained(model, aligned, transforms, number)
        write_atomically(checkpoint, pickle.dumps(state))
    return state._replace(
        model=with_global_statistics(state.model, state.aligned, state.transforms)
    )


def estimated(
    aligned: Sequence[Aligned],
    transforms: Mapping[str, Transforms],
    clustering: Clustering,
    reporter: Reporter,
) -> Model:
    streams = estimate_streams(aligned, transforms, clustering, reporter)
    return Model(all_questions(), streams, NO_STATISTICS)


def align_takes(
    model: Model,
    takes: Sequence[Take],
    transforms: Mapping[str, Transforms],
    reporter: Reporter,
    before: Sequence[Aligned] = (),
) -> list[Aligned]:
    earlier = {each.take.frames_file: each for each in before}
    work = partial(_realigned, model, takes, transforms, earlier)
    found = map_in_order(work, range(len(takes)), jobs=reporter.jobs)
    paired = zip(takes, reporter.progress(found, len(takes), "Aligning"), strict=True)
    return _some([Aligned(take, *each) for take, each in paired if each])


def speaker_transforms(
    model: Model, aligned: Sequence[Aligned], starts: Mapping[str, Transforms], reporter: Reporter
) -> dict[str, Transforms]:
    groups = by_speaker(aligned)
    work = partial(_refined, model, starts, groups)
    found = map_in_order(work, groups, jobs=reporter.jobs, batch=1)
    return {**starts, **dict(zip(groups, found, strict=True))}


def _flat_start(
    takes: Sequence[Take], centred: dict[str, Transforms], reporter: Reporter
) -> Trained:
    aligned = _some(
        list(filter(None, map(evenly_aligned, evenly_sampled(takes, _MOST_EARLY_TAKES))))
    )
    return Trained(estimated(aligned, centred, _BY_MANNER, reporter), aligned, centred, 0)


def _some(aligned: list[Aligned]) -> list[Aligned]:
    if not aligned:
        raise TtsError(
            "every recording is too short for its text; check which text goes with which"
        )
    return aligned


def _resumed(checkpoint: Path, reporter: Reporter) -> Trained | None:
    try:
        state: Trained = pickle.loads(checkpoint.read_bytes())
    except (OSError, EOFError, pickle.UnpicklingError, AttributeError, ImportError, TypeError):
        return None
    reporter.note(f"Resuming after round {state.rounds}")
    return state


def _realigned(
    model: Model,
    takes: Sequence[Take],
    transforms: Mapping[str, Transforms],
    earlier: Mapping[Path, Aligned],
    number: int,
) -> tuple[Phones, Ints] | None:
    take = takes[number]
    aligned = realigned(model, take, transforms[take.speaker], earlier.get(take.frames_file))
    return aligned and (aligned.phones, aligned.edges)


def _refined(
    model: Model,
    starts: Mapping[str, Transforms],
    groups: Mapping[str, list[Aligned]],
    speaker: str,
) -> Transforms:
    return refined(model, starts[speaker], groups[speaker])
