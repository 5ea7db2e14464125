"""Training or adapting a named HSMM voice, and installing it."""

import hashlib
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.building.hsmm.emotions import (
    Models,
    adapt_models,
    by_emotion,
    inherit_emotions,
    train_models,
)
from tts_cli.building.hsmm.training.takes import Take
from tts_cli.building.hsmm.training_set import gather_takes
from tts_cli.building.report import ModelReport, checked_models
from tts_cli.building.staging import locked, staged
from tts_cli.errors import TtsError
from tts_cli.options import NEUTRAL
from tts_cli.paths import cache_dir
from tts_cli.reporting import Reporter
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.catalog import (
    AVERAGE,
    NEURAL_VOICE,
    describe_voice,
    find_voice,
    is_installed,
    voice_dir,
)
from tts_cli.voices.description import Description, write_description
from tts_cli.voices.hsmm.model_file import read_model, write_model
from tts_cli.voices.hsmm.voice import average_model, find_hsmm_voice
from tts_cli.voices.kinds import HSMM
from tts_cli.voices.models import FOLDER_NAME, model_path
from tts_cli.voices.recipes import known_recipes

FEWEST_SENTENCES = 3  # of each emotion


class TrainingRequest(NamedTuple):
    """The arguments that training and adaptation share."""

    name: str
    entries: Sequence[CorpusEntry]
    reading: ReadingOptions
    credit: str = ""
    licence: str = ""
    checks_text: bool = True


def train_voice(request: TrainingRequest, reporter: Reporter) -> ModelReport:
    with _work_folder(request.name, reporter) as work:
        _check_free(request.name)
        takes = _takes(request, work, reporter)
        digest = hashlib.sha256(repr(takes).encode(errors="replace")).hexdigest()[:24]
        models = train_models(takes, work / f"{digest}.round", reporter)
        speakers = len({take.speaker for take in takes})
        summary = f"trained on {len(takes)} sentences" + f" of {speakers} speakers" * (speakers > 1)
        return _create(request, models, summary)


def adapt_voice(
    request: TrainingRequest, base: str | None, reporter: Reporter, *, may_replace: bool = False
) -> ModelReport:
    """Create or extend a voice. An existing one is the default base for its new emotions."""
    with _work_folder(request.name, reporter) as work:
        emotions = {entry.emotion or NEUTRAL for entry in request.entries}
        own = check_adaptable(request.name, emotions, may_replace=may_replace)
        is_own_base = own and not base and NEUTRAL not in emotions
        bases = own if is_own_base else _models(base or AVERAGE)
        takes = _takes(request, work, reporter)
        models = adapt_models(next(iter(bases.values())), takes, reporter)
        if NEUTRAL in models:
            inherited = inherit_emotions(models[NEUTRAL], bases)
            models |= {e: m for e, m in inherited.items() if e not in models and e not in own}
        elif base and not own:
            models = bases | models
            about = describe_voice(base)
            request = request._replace(
                credit=request.credit or about.credit, licence=request.licence or about.licence
            )
        if own:
            return _extend(request, models)
        return _create(request, models, f"adapted from {base or AVERAGE} to {len(takes)} sentences")


def check_adaptable(name: str, emotions: set[str], *, may_replace: bool) -> Models:
    """Return the voice's models, if it exists; refuse to replace an emotion unless allowed."""
    if not is_installed(name):
        _check_free(name)
        return {}
    own = _models(name)
    taken = [each for each in own if each in emotions and own[each].statistics.sentences]
    if taken and not may_replace:
        raise TtsError(
            f"the voice {name} has learned {taken[0]} speech already; "
            "choose another name or --emotion, or use `voice adapt --replace`"
        )
    return own


@contextmanager
def _work_folder(name: str, reporter: Reporter) -> Iterator[Path]:
    """Yield a work folder that is kept after a failure, so that the command can resume."""
    work = cache_dir() / "training" / name
    with locked(voice_dir(name), reporter):
        yield work
        shutil.rmtree(work, ignore_errors=True)


def _check_free(name: str) -> None:
    folder = voice_dir(name)
    # Users could give their voices this name before one came with the package.
    is_reserved = name in known_recipes() and name != NEURAL_VOICE
    if folder.is_file() or any(folder.glob("*")) or is_reserved:
        raise TtsError(f"the name {name} is taken; choose another")


def _models(name: str) -> Models:
    paths = find_hsmm_voice(name, "be adapted").models
    return {emotion: read_model(path) for emotion, path in paths.items()}


def _takes(request: TrainingRequest, work: Path, reporter: Reporter) -> list[Take]:
    verifier = average_model() if request.checks_text else None
    takes, total = [], len(request.entries)
    groups = by_emotion(gather_takes(request.entries, work, request.reading, verifier, reporter))
    for emotion, own in groups.items():
        if len(own) >= FEWEST_SENTENCES:
            takes += own
        elif len(groups) > 1:
            reporter.note(f"Left out the {emotion} recordings: {FEWEST_SENTENCES} are needed")
    if not takes:
        raise TtsError(
            f"{sum(map(len, groups.values()))} of the {total} recordings can be used, "
            f"and {FEWEST_SENTENCES} are needed; fix those that were left out, or record more"
        )
    reporter.note(f"Learning from {len(takes)} of {total} recordings")
    return takes


def _create(request: TrainingRequest, models: Models, summary: str) -> ModelReport:
    statistics = models.get(NEUTRAL, next(iter(models.values()))).statistics
    about = Description(
        statistics.low_hz, statistics.high_hz, summary, request.credit, request.licence, HSMM
    )
    with staged(voice_dir(request.name), [FOLDER_NAME]) as staging:
        for emotion, model in models.items():
            write_model(model_path(staging, emotion), model)
        write_description(staging, about)
    return checked_models(find_voice(request.name))


def _extend(request: TrainingRequest, models: Models) -> ModelReport:
    folder, about = voice_dir(request.name), describe_voice(request.name)
    for emotion, model in models.items():
        write_model(model_path(folder, emotion), model)
    emotions = find_voice(request.name).emotions
    changed = replace(
        about, credit=request.credit or about.credit, licence=request.licence or about.licence
    )
    if usual := models.get(emotions[0]):
        changed = replace(changed, low_hz=usual.statistics.low_hz, high_hz=usual.statistics.high_hz)
    if changed != about:
        write_description(folder, changed)
    return checked_models(find_voice(request.name))
