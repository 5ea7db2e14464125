"""Classical verse in lines of five or seven characters: telling it from prose, and reading it."""

from collections.abc import Sequence
from functools import cache

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import rows, word_set
from tts_cli.language.trie import COST_PER_NAT
from tts_cli.text.tokens import Token

_EVERYDAY_COST = 10.5 * COST_PER_NAT
# How verse-like a line must be, alone and beside lines of its own length.
_LEAST_ALONE, _LEAST_AMONG = 0.5, 0.27


def is_verse(lines: Sequence[str]) -> bool:
    """The lines are equally long, and have none of the words that only modern prose has."""
    least = _LEAST_ALONE if len(lines) == 1 else _LEAST_AMONG
    return sum(map(verse_likeness, lines)) / len(lines) >= least


def verse_likeness(line: str) -> float:
    """Poets' characters count for it; other characters, and everyday words, count against it."""
    poetic, plain, words = word_set("poetic"), word_set("also in verse"), lexicon()
    score = sum(1.0 if each in poetic else 0.3 if each in plain else -0.3 for each in line)
    for start in (0, 2, 4, 5) if len(line) == 7 else (0, 2, 3):
        pair = line[start : start + 2]
        if 0 < words.costs[words.find(pair)] < _EVERYDAY_COST and poetic.isdisjoint(pair):
            score -= 0.7
    for start in range(1, len(line) - 3, 2):  # verse has no word across its feet
        pair = line[start : start + 2]
        score -= 1.5 * (0 < words.costs[words.find(pair)] < _EVERYDAY_COST)
    has_phrase = any(len(phrase) > 2 for _, phrase, _ in _phrases_in(line))
    return score / len(line) + 0.3 * has_phrase


def read_as_verse(tokens: Sequence[Token]) -> None:
    """Give one line its literary readings, with no neutral tone and no erhua."""
    line = "".join(token.text for token in tokens)
    found = sorted(_phrases_in(line), key=lambda each: len(each[1]))
    readings = {place: (phrase, reading) for place, phrase, reading in found}
    start = 0
    for token in tokens:
        for place, character in enumerate(token.text):
            phrase, reading = readings.get(start + place, ("", ""))
            is_open = (
                len(token.text) == 1 or place in token.unsettled or token.pinyin[place][-1] == "5"
            )
            if len(phrase) > 1 or (phrase and (is_open or character in "还朝")):
                token.pinyin[place] = reading
            elif token.pinyin[place][-1] == "5":
                full = (each for each in lexicon().readings(character) if each[-1] != "5")
                token.pinyin[place] = next(full, token.pinyin[place])
        token.unsettled = ()
        token.given = tuple(place for place, each in enumerate(token.text) if each not in "一不")
        start += len(token.text)


def _phrases_in(line: str) -> list[tuple[int, str, str]]:
    """The place of each character that a phrase covers, the phrase, and the reading."""
    return [
        (place, phrase, reading)
        for place, character in enumerate(line)
        for phrase, reading in _phrases().get(character, ())
        if phrase in line[max(0, place - len(phrase) + 1) : place + len(phrase)]
    ]


@cache
def _phrases() -> dict[str, list[tuple[str, str]]]:
    phrases: dict[str, list[tuple[str, str]]] = {}
    for key, items in rows("verse"):
        character, reading = key.split()
        phrases.setdefault(character, []).extend((each, reading) for each in items.split())
    return phrases
