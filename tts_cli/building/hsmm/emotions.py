"""One model for each emotion that some takes have."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from tts_cli.building.hsmm.training.adaptation import adapted, with_difference
from tts_cli.building.hsmm.training.schedule import train
from tts_cli.building.hsmm.training.speaker_transforms import centring
from tts_cli.building.hsmm.training.takes import Take
from tts_cli.options import EMOTIONS, NEUTRAL
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import Model

Models = dict[str, Model]  # by emotion, the usual one first


def by_emotion(takes: Sequence[Take]) -> dict[str, list[Take]]:
    groups = {emotion: [take for take in takes if take.emotion == emotion] for emotion in EMOTIONS}
    return {emotion: own for emotion, own in groups.items() if own}


def trained_models(takes: Sequence[Take], checkpoint: Path, reporter: Reporter) -> Models:
    """The trees are grown on all the speech; each emotion's is then averaged over its speakers."""
    groups = by_emotion(takes)
    if len(groups) == 1:
        return dict.fromkeys(groups, train(takes, checkpoint, reporter).model)
    # Someone in another mood counts as another speaker, so that the mood is taken away too.
    apart = [take._replace(speaker=f"{take.speaker}\n{take.emotion}") for take in takes]
    return adapted_models(train(apart, checkpoint, reporter).model, takes, reporter)


def adapted_models(base: Model, takes: Sequence[Take], reporter: Reporter) -> Models:
    """The other emotions start from the neutral model, if the takes give one."""
    centred, models = centring(takes), Models()
    for emotion, own in by_emotion(takes).items():
        reporter.note(f"Adapting to {len(own)} {emotion} sentences")
        models[emotion] = adapted(models.get(NEUTRAL, base), own, centred, reporter)
    return models


def inherited_models(neutral: Model, bases: Mapping[str, Model]) -> Models:
    """The emotions of the voice that `neutral` was adapted from, carried over to it."""
    if NEUTRAL not in bases:
        return {}
    others = (emotion for emotion in bases if emotion != NEUTRAL)
    moved = {each: with_difference(neutral, bases[NEUTRAL], bases[each]) for each in others}
    return {emotion: model for emotion, model in moved.items() if model}
