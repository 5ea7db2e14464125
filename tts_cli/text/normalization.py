"""Cuts a sentence into pieces, and spells out whatever is not Chinese characters."""

import re

from tts_cli.text.markup import BREAK
from tts_cli.text.tokens import Break, Characters, Gap, Piece, Pronounced
from tts_cli.text.utterance import Boundary

# Leaving ranges out compiles ten times faster than naming those of the Chinese characters.
_CHARACTERS = re.compile("[^\0-\u3006\u3008-\u33ff\ua000-\U0001ffff\U00032400-\U0010ffff]+")
PUNCTUATION = {
    mark: boundary
    for marks, boundary in {
        "“”‘’「」『』《》〈〉\"'": Boundary.WORD,
        "、": Boundary.LIST,
        "，（）【】〔〕〖〗": Boundary.COMMA,
        "：；。！？…": Boundary.COLON,
    }.items()
    for mark in marks
}


def is_plain(text: str) -> bool:
    """Whether there are only Chinese characters and the commonest punctuation."""
    return all(mark in PUNCTUATION for mark in _CHARACTERS.sub("", text))


def normalize(text: str, given: list[Pronounced]) -> list[Piece]:
    """The pieces of a sentence, among them the words whose readings are `given`."""
    pieces: list[Piece] = []
    start = 0
    for word in given:
        pieces += [*_pieces(text, start, word.start), word]
        start = word.end
    return pieces + _pieces(text, start, len(text))


def _pieces(text: str, start: int, end: int) -> list[Piece]:
    pieces: list[Piece] = []
    while start < end:
        if run := _CHARACTERS.match(text, start, end):
            pieces.append(Characters(run[0], start, run.end()))
            start = run.end()
        elif text[start] in PUNCTUATION:
            pieces.append(Gap(text[start], start, start + 1, PUNCTUATION[text[start]]))
            start += 1
        elif text[start] == BREAK:
            pieces.append(Break("", start, start + 1))
            start += 1
        else:
            from tts_cli.text.rules import read_special

            special, start = read_special(text, start, end)
            pieces += special
    return pieces
