"""The two ways of speaking: running speech from the fitted model, and citation forms."""

from functools import cache

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import split_syllable
from tts_cli.prosody.describing import curve_at
from tts_cli.prosody.model import PITCH_POINTS, Targets, fitted_model
from tts_cli.prosody.shapes import CITATION_SHAPES
from tts_cli.text.utterance import Boundary, Utterance

_NEUTRAL_SHAPES_AFTER = {1: "32", 2: "43", 3: "34", 4: "21", 5: "22"}
_NEUTRAL_SHAPES = frozenset(_NEUTRAL_SHAPES_AFTER.values())
_CITATION_MS = {1: 436, 2: 455, 3: 483, 4: 425, 5: 250}  # full tones from Zhang, 5.1.6

# A regression's averages are flatter than any one reading, and the readers were casual. These
# move the fit towards a professional reading.
_RANGE_EXPANSION = 1.25
_TEXTBOOK_SHARE = 0.5  # of each contour's course
# Of each shape's course, against the speaker's range; 0.8 for the others.
_TEXTBOOK_WIDTHS = {"35": 1.0, "211": 1.2, "214": 0.6, "51": 0.6}
# The lowest third tones creak, so the fit never saw them; too high, one is heard as a second.
_HIGHEST_FULL_THIRD = 0.15
_PACE = 1.16
_NEUTRAL_LENGTH = 0.85
_FINAL_LENGTH = 1.05
_INITIAL_LENGTH = 1.12
_INITIAL_LENGTHS = dict.fromkeys("ptk", 1.45)  # too little aspiration is heard as b, d or g
_LARGEST_INITIAL_SHARE = 0.48
_GAIN_SHRINKAGE = 0.6


def tone_shapes(utterance: Utterance, *, full: bool) -> list[str]:
    """Half third and half fourth tones inside a phrase, unless `full` is asked for."""
    tones = [split_syllable(syllable.spoken).tone for syllable in utterance.syllables]
    shapes, before = [], 5
    for tone, after, last in zip(tones, [*tones[1:], 0], _before_pause(utterance), strict=True):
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
    means = heights.mean(axis=1, keepdims=True)
    courses = (1 - _TEXTBOOK_SHARE) * _RANGE_EXPANSION * (heights - means)
    courses += _TEXTBOOK_SHARE * np.array([_textbook_course(shape) for shape in shapes])
    levels = 0.5 + _RANGE_EXPANSION * (means - 0.5)
    for number, shape in enumerate(shapes):
        if shape == "214":
            levels[number] = min(levels[number, 0], _HIGHEST_FULL_THIRD)
    is_last = np.array(_before_pause(utterance))
    is_neutral = np.array([shape in _NEUTRAL_SHAPES for shape in shapes])
    initials = [split_syllable(syllable.spoken).initial for syllable in utterance.syllables]
    initial_lengths = np.array(
        [_INITIAL_LENGTHS.get(initial, _INITIAL_LENGTH) for initial in initials]
    )
    # Lengthening before a pause falls on the final.
    lengthening = np.where(is_last, _FINAL_LENGTH, 1)
    return Targets(
        _PACE * durations_ms * lengthening * np.where(is_neutral, _NEUTRAL_LENGTH, 1),
        np.minimum(initial_lengths * shares, _LARGEST_INITIAL_SHARE) / lengthening,
        _GAIN_SHRINKAGE * gains_db,
        levels + courses,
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


def _before_pause(utterance: Utterance) -> list[bool]:
    flags: list[bool] = []
    for word in utterance.words:
        flags += [False] * (len(word.syllables) - 1) + [word.boundary > Boundary.PHRASE]
    return flags


@cache
def _textbook_course(shape: str) -> Floats:
    curve = curve_at(shape, PITCH_POINTS)
    return _TEXTBOOK_WIDTHS.get(shape, 0.8) * (curve - curve.mean())
