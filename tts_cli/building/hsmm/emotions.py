"""Emotion-dependent models: one for each emotion in the takes, by adaptation."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from tts_cli.building.hsmm.training.adaptation import adapt_model, transplant_emotion
from tts_cli.building.hsmm.training.schedule import train
from tts_cli.building.hsmm.training.speaker_transforms import mean_normalizers
from tts_cli.building.hsmm.training.takes import Take
from tts_cli.options import EMOTIONS, NEUTRAL
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import Model

Models = dict[str, Model]  # by emotion, the usual one first


def by_emotion(takes: Sequence[Take]) -> dict[str, list[Take]]:
    groups = {emotion: [take for take in takes if take.emotion == emotion] for emotion in EMOTIONS}
    return {emotion: own for emotion, own in groups.items() if own}


def train_models(takes: Sequence[Take], checkpoint: Path, reporter: Reporter) -> Models:
    """Return a model for each emotion, adapted from one that is trained on all the takes."""
    groups = by_emotion(takes)
    if len(groups) == 1:
        return dict.fromkeys(groups, train(takes, checkpoint, reporter).model)
    # Each emotion of a speaker counts as another speaker, so that SAT normalizes it too.
    apart = [take._replace(speaker=f"{take.speaker}\n{take.emotion}") for take in takes]
    return adapt_models(train(apart, checkpoint, reporter).model, takes, reporter)


def adapt_models(base: Model, takes: Sequence[Take], reporter: Reporter) -> Models:
    """Return `base` adapted to each emotion; the others start from neutral, if there is one."""
    normalizers, models = mean_normalizers(takes), Models()
    for emotion, own in by_emotion(takes).items():
        reporter.note(f"Adapting to {len(own)} {emotion} sentences")
        models[emotion] = adapt_model(models.get(NEUTRAL, base), own, normalizers, reporter)
    return models


def inherit_emotions(neutral: Model, bases: Mapping[str, Model]) -> Models:
    """Return the base voice's other emotions, transplanted to the adapted model `neutral`."""
    if NEUTRAL not in bases:
        return {}
    others = (emotion for emotion in bases if emotion != NEUTRAL)
    moved = {each: transplant_emotion(neutral, bases[NEUTRAL], bases[each]) for each in others}
    return {emotion: model for emotion, model in moved.items() if model}
