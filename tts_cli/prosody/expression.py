"""Rules that colour the fitted prosody: sentence mood, emphasis and emotion."""

from functools import cache
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.options import EMOTIONS
from tts_cli.prosody.model import Targets
from tts_cli.text.utterance import Mood

# Widening a range lifts its top and lowers its bottom only a little (Zhang, 5.1.4).
_PIVOT_HEIGHT = 0.3


class Colour(NamedTuple):
    """Each is one number for the sentence, or an array by syllable."""

    lift: float | Floats = 0.0  # in shares of the speaker's range
    width: float | Floats = 1.0
    length: float | Floats = 1.0
    gain_db: float | Floats = 0.0


class _Tune(NamedTuple):
    whole: Colour
    opening_lift: float  # dies away over the sentence
    ending_lift: float  # grows over the last syllables
    ending_length: float


_TUNES = {
    "question": _Tune(Colour(0.06, 1.0, 0.97), 0.0, 0.5, 1.0),
    "wh-question": _Tune(Colour(0.05, 1.05, 0.97), 0.1, 0.15, 1.0),
    "exclamation": _Tune(Colour(0.08, 1.25, 1.0, 1.5), 0.05, 0.0, 1.15),
    "command": _Tune(Colour(0.03, 1.12, 0.95, 1.5), 0.08, -0.06, 0.9),
}
_ENDING_SYLLABLES = 2.5


def coloured(targets: Targets, colour: Colour) -> Targets:
    heights = (targets.heights.T - _PIVOT_HEIGHT) * colour.width + _PIVOT_HEIGHT + colour.lift
    return Targets(
        targets.durations_ms * colour.length,
        targets.initial_shares,
        targets.gains_db + colour.gain_db,
        heights.T,
    )


def with_mood(targets: Targets, mood: Mood) -> Targets:
    if mood not in _TUNES:
        return targets
    tune = _TUNES[mood]
    durations_ms, shares, gains_db, heights = coloured(targets, tune.whole)
    count = len(durations_ms)
    place = np.arange(count)[:, None] + np.linspace(0, 1, heights.shape[1])
    ending = np.maximum(1 - (count - place) / _ENDING_SYLLABLES, 0)
    heights = heights + tune.opening_lift * (1 - place / count) + tune.ending_lift * ending
    durations_ms[-1] *= tune.ending_length
    # A voice that ends high does not trail off.
    return Targets(durations_ms, shares, gains_db + 6 * tune.ending_lift * ending[:, -1], heights)


def emphasis_colour(emphasis: Floats) -> Colour:
    """Stress is first a wider range, then a longer syllable, and only last a louder one."""
    return Colour(0.06 * emphasis, 1 + 0.28 * emphasis, 1 + 0.18 * emphasis, 0.8 * emphasis)


@cache
def emotion_colour(emotion: str) -> Colour:
    pleasure, arousal, dominance = EMOTIONS[emotion]
    return Colour(
        lift=0.07 * pleasure + 0.28 * arousal - 0.12 * dominance,
        width=1 + 0.18 * pleasure + 0.35 * arousal + 0.18 * dominance,
        length=2 ** (-0.03 * pleasure - 0.28 * arousal + 0.06 * dominance),
        gain_db=3.5 * arousal + 2.0 * dominance,
    )
