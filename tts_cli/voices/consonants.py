"""Durations of the voiceless initials in running speech: closure and noise."""

from functools import cache
from typing import NamedTuple

from tts_cli.dsp.stretching.noise import MILD_STRETCH
from tts_cli.language.pinyin import split_syllable

USUAL_SYLLABLE_MS = 215.0
VOICED_INITIAL_SHARE = 0.25  # of its syllable, for m, n, l and r
# After a pause no closure is heard, and only its shortness tells j from q, and q from x.
LONGEST_OPENING = 1.5  # of the usual noise


class Consonant(NamedTuple):
    """An initial's durations in a syllable of usual length."""

    closure_ms: float  # the mouth is shut; 0 for a fricative
    noise_ms: float  # from the release to the voice
    longest_stretch: float  # of the recorded noise; the closure takes the time that is left


_CONSONANTS = {
    initial: Consonant(*values)
    for group, values in {
        "b d": (40, 14, 1.0),
        "g": (36, 28, MILD_STRETCH),
        "p t k": (34, 72, 2.0),
        "z zh j": (30, 46, MILD_STRETCH),
        "c ch q": (28, 86, 100.0),
        "s sh x": (0, 92, 100.0),
        "f h": (0, 62, 100.0),
    }.items()
    for initial in group.split()
}
VOICELESS_INITIALS = frozenset(_CONSONANTS)
STOP_INITIALS = frozenset(name for name, each in _CONSONANTS.items() if each.closure_ms)


@cache
def consonant_of(syllable: str) -> Consonant | None:
    """Return the durations of a syllable's voiceless initial, or None if it has none."""
    return _CONSONANTS.get(split_syllable(syllable).initial)
