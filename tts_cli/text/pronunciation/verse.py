"""Classical verse of five or seven characters: detection by logistic regression, and readings."""

from collections.abc import Sequence
from functools import cache

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import fitted_weights, rows, word_set
from tts_cli.language.trie import COST_PER_NAT
from tts_cli.text.pronunciation.segmentation import max_probability_words
from tts_cli.text.tokens import Token

_COST_STEP = 1.5 * COST_PER_NAT
_QUOTATION = 4  # a listed phrase of this many characters is found in nothing but verse
# The log odds that a line needs, alone and beside lines of its own length.
_LEAST_ALONE, _LEAST_AMONG = 1.0, -1.0


def is_verse(lines: Sequence[str]) -> bool:
    """Return whether lines of equal length, with no word peculiar to modern prose, are verse."""
    if any(len(phrase) >= _QUOTATION for line in lines for _, phrase, _ in _phrases_in(line)):
        return True
    weights = fitted_weights("phrasing", "verse")
    odds = sum([weights.get(name, 0.0) for line in lines for name in verse_features(line)])
    return odds / len(lines) >= (_LEAST_ALONE if len(lines) == 1 else _LEAST_AMONG)


def verse_features(line: str) -> list[str]:
    """Return a line's features: its characters, and its words' lengths, rarity, tags and ends."""
    poetic, plain, words = word_set("poetic"), word_set("also in verse"), lexicon()
    features = [*line, str(len(line)), line[-1] + "|"]
    features += ["poetic" if c in poetic else "plain" if c in plain else "other" for c in line]
    end = 0
    for word in max_probability_words(line):
        end += len(word)
        rarity = int(words.costs[words.find(word)] / _COST_STEP)
        features += f"{len(word)}:{rarity}", f"{len(word)}{words.tag(word)}", f"{end}/{len(line)}"
    return features


def read_as_verse(tokens: Sequence[Token]) -> None:
    """Give one line its literary readings, with no neutral tone and no erhua."""
    line = "".join(token.text for token in tokens)
    found = sorted(_phrases_in(line), key=lambda each: len(each[1]))
    readings = {place: (phrase, reading) for place, phrase, reading in found}
    start = 0
    for token in tokens:
        for place, character in enumerate(token.text):
            phrase, reading = readings.get(start + place, ("", ""))
            is_neutral = token.pinyin[place][-1] == "5"
            is_open = len(token.text) == 1 or place in token.ambiguous or is_neutral
            if len(phrase) > 1 or (phrase and (is_open or character in "还朝")):
                token.pinyin[place] = reading
            elif is_neutral:
                full = (each for each in lexicon().readings(character) if each[-1] != "5")
                token.pinyin[place] = next(full, token.pinyin[place])
        token.ambiguous = ()
        token.given = tuple(place for place, each in enumerate(token.text) if each not in "一不")
        start += len(token.text)


def _phrases_in(line: str) -> list[tuple[int, str, str]]:
    """Return the place, phrase and reading of each character that a listed phrase covers."""
    return [
        (place, phrase, reading)
        for place, character in enumerate(line)
        for phrase, reading in _phrases().get(character, ())
        if phrase in line and phrase in line[max(0, place - len(phrase) + 1) : place + len(phrase)]
    ]


@cache
def _phrases() -> dict[str, list[tuple[str, str]]]:
    phrases: dict[str, list[tuple[str, str]]] = {}
    for key, items in rows("verse"):
        character, reading = key.split()
        phrases.setdefault(character, []).extend((each, reading) for each in items.split())
    return phrases
