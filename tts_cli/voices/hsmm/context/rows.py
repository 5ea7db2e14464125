"""Contexts for plan rows, which give phones, tones and pauses, but no words."""

from collections.abc import Sequence
from itertools import pairwise

from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.text.utterance import Boundary, Syllable, Utterance, Word

KNOWN_FROM_ROWS = frozenset(
    "p1 p2 p3 p4 p5 p6 p7 a1 a2 a4 a5 b1 b2 b4 b5 c1 c2 c4 c5".split()  # noqa: SIM905
)


def pauses_after(rows: Sequence[Row]) -> list[bool]:
    """Return whether a pause follows each syllable."""
    names = [row.syllable for row in rows]
    return [after == PAUSE for name, after in pairwise([*names, ""]) if name != PAUSE]


def default_utterance(syllables: Sequence[str], is_paused: Sequence[bool]) -> Utterance:
    """Return an utterance of two-syllable nouns, the commonest case when words are unknown."""
    words, held = [], []
    for number, (name, has_pause) in enumerate(zip(syllables, is_paused, strict=True), 1):
        held.append(Syllable(name, name, 0, 0))
        if has_pause or len(held) == 2 or number == len(syllables):
            boundary = Boundary.COMMA if has_pause else Boundary.PROSODIC_WORD
            words.append(Word("", "n", tuple(held), boundary))
            held = []
    return Utterance("", 0, "", tuple(words))
