"""Speaking styles: natural (running speech) and citation (isolated words).

Natural style interpolates the sentence model and the careful, isolated-word model. The second
weighs more where the text is less predictable.
"""

from itertools import groupby

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.prosody.context import EDGE, Factors, context_factors
from tts_cli.prosody.model import SENTENCES_PATH, WORDS_PATH, Targets, fitted_model
from tts_cli.prosody.shapes import CITATION_SHAPES
from tts_cli.text.utterance import Utterance, Word

_NEUTRAL_SHAPES_AFTER = {"1": "32", "2": "43", "3": "34", "4": "21", "5": "22", EDGE: "22"}

# Regression flattens contours, and the readers were casual. These factors move the fit towards
# a professional reading.
_RANGE_EXPANSION = 1.35
_PACE = 1.18
_NEUTRAL_LENGTH = 0.8
_FINAL_LENGTH = 1.25
_INITIAL_SHARE = 0.92
_LARGEST_INITIAL_SHARE = 0.52
_GAIN_SHRINKAGE = 0.6

# The weight of the isolated-word model in natural style.
_MIN_SHAPE_WEIGHT = 0.75  # at least, for the shape of each contour
_MIN_LEVEL_WEIGHT = 0.35  # at least, for its mean pitch
_WEIGHT_BY_SYLLABLES = {1: 0.8, 2: 0.8, 3: 0.55, 4: 0.35, 5: 0.2, 6: 0.1}  # per utterance
_DIGITS_WEIGHT = 0.55
_NAME_WEIGHT = 0.3
_SHORTEST_CODE = 3
_DIGITS = frozenset("零〇一幺二三四五六七八九")

# The lowest third tones creak, so the fit never saw them; too high, one sounds like a second.
_THIRD_DIP = np.array([0, 0.06, 0.12, 0.15, 0.15, 0.1, 0.04])
# After other syllables, most stay down in the creak, and the fit saw only those that came up.
_LAST_THIRD_DIP = np.array([0, 0, 0, 0, 0.05, 0.12, 0.2])

# A teacher uses the whole range: a first tone lies near its top, and the bottom stays.
_CITATION_EXPANSION = 1.22
_CITATION_PIVOT = 0.1


def style_targets(
    utterance: Utterance,
    style: str,
    learned: Targets | None = None,
    length: float = 1.0,
    pace: float = 1.0,
) -> tuple[list[str], Targets]:
    """Return each syllable's tone shape, and the targets.

    A voice may have `learned` its own running speech, in which syllables are `length` times as long
    as it usually makes them. `pace` is that of running speech.
    """
    factors = context_factors(utterance, word_by_word=style == "citation")
    shapes = _tone_shapes(factors)
    careful = _careful_targets(factors, length)
    if style == "citation":
        heights = _CITATION_PIVOT + _CITATION_EXPANSION * (careful.heights - _CITATION_PIVOT)
        return shapes, careful._replace(heights=heights)
    running = learned or _running_targets(factors)
    if pace != 1:
        running = running._replace(durations_ms=running.durations_ms / pace)
    min_weights = (0.0, 0.0) if learned else (_MIN_SHAPE_WEIGHT, _MIN_LEVEL_WEIGHT)
    return shapes, _interpolate(running, careful, _careful_weights(utterance), *min_weights)


def _tone_shapes(factors: Factors) -> list[str]:
    """Return each syllable's shape, with half third and half fourth tones inside a clause."""
    shapes = []
    for before, tone, after in zip(
        factors["tone before"], factors["tone"], factors["tone after"], strict=True
    ):
        if tone == "5":
            shapes.append(_NEUTRAL_SHAPES_AFTER[before])
        elif tone == "3" and after != EDGE:
            shapes.append("211")
        else:
            shapes.append("53" if tone == after == "4" else CITATION_SHAPES[int(tone)])
    return shapes


def _running_targets(factors: Factors) -> Targets:
    durations_ms, shares, gains_db, heights = fitted_model(SENTENCES_PATH).predict(factors)
    lengths = [_PACE * _NEUTRAL_LENGTH if tone == "5" else _PACE for tone in factors["tone"]]
    # Lengthening before a pause falls on the final.
    endings = np.array([_FINAL_LENGTH if tone == EDGE else 1 for tone in factors["tone after"]])
    return Targets(
        durations_ms * lengths * endings,
        np.minimum(_INITIAL_SHARE * shares, _LARGEST_INITIAL_SHARE) / endings,
        _GAIN_SHRINKAGE * gains_db,
        0.5 + _RANGE_EXPANSION * (heights - 0.5),
    )


def _careful_targets(factors: Factors, length: float) -> Targets:
    durations_ms, shares, gains_db, heights = fitted_model(WORDS_PATH).predict(factors)
    is_third = np.array([tone == "3" for tone in factors["tone"]])
    heights[is_third] -= _THIRD_DIP
    heights[is_third & [place == "last" for place in factors["place"]]] -= _LAST_THIRD_DIP
    return Targets(length * durations_ms, shares, _GAIN_SHRINKAGE * gains_db, heights)


def _careful_weights(utterance: Utterance) -> Floats:
    """Return the weight of the isolated-word model at each syllable, from 0 to 1."""
    words, weights = utterance.words, []
    done = 0
    for is_digits, group in groupby(words, _is_digits):
        run = list(group)
        done += len(run)
        tags = [word.part_of_speech for word in run for _ in word.syllables]
        # A year is read by its digits too, but is half known in advance.
        is_year = done < len(words) and words[done].text.startswith("年")
        if is_digits and len(tags) >= _SHORTEST_CODE and not is_year:
            weights += [_DIGITS_WEIGHT] * len(tags)
        else:
            weights += [_NAME_WEIGHT * tag.startswith("nr") for tag in tags]
    return np.maximum(weights, _WEIGHT_BY_SYLLABLES.get(len(weights), 0.0))


def _is_digits(word: Word) -> bool:
    return _DIGITS.issuperset(word.text)


def _interpolate(
    running: Targets, careful: Targets, weights: Floats, min_shape: float, min_level: float
) -> Targets:
    def mix(one: Floats, other: Floats, share: Floats) -> Floats:
        return one + share * (other - one)

    running_level, careful_level = (
        each.heights.mean(axis=1, keepdims=True) for each in (running, careful)
    )
    centred = running.heights - running_level, careful.heights - careful_level
    return Targets(
        mix(running.durations_ms, careful.durations_ms, weights),
        mix(running.initial_shares, careful.initial_shares, weights),
        mix(running.gains_db, careful.gains_db, weights),
        mix(running_level, careful_level, np.maximum(weights, min_level)[:, None])
        + mix(*centred, np.maximum(weights, min_shape)[:, None]),
    )
