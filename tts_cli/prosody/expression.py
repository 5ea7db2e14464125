"""Rule-based expressive prosody: sentence intonation, emphasis and emotion."""

from functools import cache
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.options import EMOTIONS
from tts_cli.prosody.model import Targets
from tts_cli.text.utterance import Mood

# Widening a range raises its top and lowers its bottom only a little (Zhang, 5.1.4).
_PIVOT_HEIGHT = 0.3


class Modifier(NamedTuple):
    """A change to prosodic targets. Each field is a scalar, or an array by syllable."""

    lift: float | Floats = 0.0  # in shares of the speaker's range
    width: float | Floats = 1.0
    length: float | Floats = 1.0
    gain_db: float | Floats = 0.0


class _Intonation(NamedTuple):
    whole: Modifier
    opening_lift: float  # decays over the sentence
    ending_lift: float  # grows over the last syllables
    ending_length: float


_INTONATIONS = {
    "question": _Intonation(Modifier(0.06, 1.0, 0.97), 0.0, 0.5, 1.0),
    "wh-question": _Intonation(Modifier(0.05, 1.05, 0.97), 0.1, 0.15, 1.0),
    "exclamation": _Intonation(Modifier(0.08, 1.25, 1.0, 1.5), 0.05, 0.0, 1.15),
    "command": _Intonation(Modifier(0.03, 1.12, 0.95, 1.5), 0.08, -0.06, 0.9),
}
_ENDING_SYLLABLES = 2.5


def apply_modifier(targets: Targets, modifier: Modifier) -> Targets:
    heights = (targets.heights.T - _PIVOT_HEIGHT) * modifier.width + _PIVOT_HEIGHT + modifier.lift
    return Targets(
        targets.durations_ms * modifier.length,
        targets.initial_shares,
        targets.gains_db + modifier.gain_db,
        heights.T,
    )


def apply_mood(targets: Targets, mood: Mood) -> Targets:
    if mood not in _INTONATIONS:
        return targets
    intonation = _INTONATIONS[mood]
    durations_ms, shares, gains_db, heights = apply_modifier(targets, intonation.whole)
    count = len(durations_ms)
    place = np.arange(count)[:, None] + np.linspace(0, 1, heights.shape[1])
    ending = np.maximum(1 - (count - place) / _ENDING_SYLLABLES, 0)
    heights = (
        heights + intonation.opening_lift * (1 - place / count) + intonation.ending_lift * ending
    )
    durations_ms[-1] *= intonation.ending_length
    # A voice that ends high does not trail off.
    return Targets(
        durations_ms, shares, gains_db + 6 * intonation.ending_lift * ending[:, -1], heights
    )


def emphasis_modifier(emphasis: Floats) -> Modifier:
    """Return the change for emphasis: mainly a wider range, then more length, then more gain."""
    return Modifier(0.06 * emphasis, 1 + 0.28 * emphasis, 1 + 0.18 * emphasis, 0.8 * emphasis)


@cache
def emotion_modifier(emotion: str) -> Modifier:
    pleasure, arousal, dominance = EMOTIONS[emotion]
    return Modifier(
        lift=0.07 * pleasure + 0.28 * arousal - 0.12 * dominance,
        width=1 + 0.18 * pleasure + 0.35 * arousal + 0.18 * dominance,
        length=2 ** (-0.03 * pleasure - 0.28 * arousal + 0.06 * dominance),
        gain_db=3.5 * arousal + 2.0 * dominance,
    )
