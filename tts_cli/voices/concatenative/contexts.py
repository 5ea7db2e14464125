"""Phonetic context classes: the sounds that may precede and follow a syllable. 0 is a pause."""

from functools import cache
from typing import NamedTuple

from tts_cli.language.phonetics import FINAL_SOUNDS
from tts_cli.language.pinyin import SYLLABLES, split_syllable

# How a final ends, in the letters of FINAL_SOUNDS.
ENDINGS = ("", "aA", "@o", "E", "iv", "u", "ZRr", "n", "N")
# An initial, or the first sound of a final that has none.
OPENINGS = (
    "", "b p f", "m", "d t z c s", "n", "l", "zh ch sh", "r", "j q x", "g k h",
    "i v", "u", "a A o @ E",
)  # fmt: skip
_BASES = {base: number for number, base in enumerate(sorted(SYLLABLES))}


class SyllableClasses(NamedTuple):
    number: int  # of the toneless syllable
    tone: int
    opening: int
    ending: int


PAUSE_CLASSES = SyllableClasses(-1, 0, 0, 0)


@cache
def classes_of(syllable: str) -> SyllableClasses:
    """Return a syllable's number, tone and context classes. The empty name is a pause."""
    if not syllable:
        return PAUSE_CLASSES
    base, initial, final, tone, erhua = split_syllable(syllable)
    first, last = initial or FINAL_SOUNDS[final][0], "r" if erhua else FINAL_SOUNDS[final][-1]
    return SyllableClasses(
        2 * _BASES[base] + erhua,
        tone,
        next(kind for kind, group in enumerate(OPENINGS) if first in group.split()),
        next(kind for kind, group in enumerate(ENDINGS) if last in group),
    )
