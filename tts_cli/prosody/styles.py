"""The two ways of speaking: running speech from the fitted model, and citation forms."""

import numpy as np

from tts_cli.prosody.model import Targets, fitted_model
from tts_cli.prosody.shapes import CITATION_SHAPES
from tts_cli.text.pinyin import split_syllable
from tts_cli.text.utterance import Boundary, Utterance

_NEUTRAL_SHAPES_AFTER = {1: "32", 2: "43", 3: "34", 4: "21", 5: "22"}
_CITATION_MS = {1: 436, 2: 455, 3: 483, 4: 425, 5: 250}  # full tones from Zhang, 5.1.6

# A regression's averages are flatter than any one reading, and the fitted readers are casual.
_RANGE_EXPANSION = 1.3
_INITIAL_LENGTHENING = 1.25
_GAIN_SHRINKAGE = 0.7
_PACE = 1.13
_LENGTH_BY_SHAPE = dict.fromkeys(_NEUTRAL_SHAPES_AFTER.values(), 0.9)
_FULL_THIRD_RISE = np.array([0.0, -0.02, -0.04, 0.02, 0.22])


def tone_shapes(utterance: Utterance, *, full: bool) -> list[str]:
    """Half third and half fourth tones inside a phrase, unless `full` is asked for."""
    tones, is_last = [], []
    for word in utterance.words:
        tones += [split_syllable(syllable.spoken).tone for syllable in word.syllables]
        is_last += [False] * (len(word.syllables) - 1) + [word.boundary > Boundary.PHRASE]
    shapes, before = [], 5
    for tone, after, last in zip(tones, [*tones[1:], 0], is_last, strict=True):
        if tone == 5:
            shapes.append(_NEUTRAL_SHAPES_AFTER[before])
        elif full or last:
            shapes.append(CITATION_SHAPES[tone])
        elif tone == 3:
            shapes.append("211")
        else:
            shapes.append("53" if tone == after == 4 else CITATION_SHAPES[tone])
        before = 5 if last else tone
    return shapes


def natural_targets(utterance: Utterance, shapes: list[str]) -> Targets:
    durations_ms, shares, gains_db, heights = fitted_model().predict(utterance)
    heights = 0.5 + _RANGE_EXPANSION * (heights - 0.5)
    for number, shape in enumerate(shapes):
        if shape == "214":
            heights[number] += _FULL_THIRD_RISE
    lengths = [_PACE * _LENGTH_BY_SHAPE.get(shape, 1.0) for shape in shapes]
    return Targets(
        durations_ms * lengths, _INITIAL_LENGTHENING * shares, _GAIN_SHRINKAGE * gains_db, heights
    )


def citation_targets(utterance: Utterance) -> Targets:
    """Its heights are the two ends of each range, since the shapes are to be spoken as they are."""
    tones = [split_syllable(syllable.spoken).tone for syllable in utterance.syllables]
    return Targets(
        np.array([_CITATION_MS[tone] for tone in tones], dtype=float),
        np.zeros(len(tones)),
        np.array([-3.0 * (tone == 5) for tone in tones]),
        np.tile([0.0, 1.0], (len(tones), 1)),
    )
