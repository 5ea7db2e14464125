"""Cuts a sentence into pieces, and spells out whatever is not Chinese characters."""

import re

from tts_cli.text.tokens import Characters, Gap, Piece
from tts_cli.text.utterance import Boundary

# Leaving ranges out compiles ten times faster than naming those of the Chinese characters.
_CHARACTERS = re.compile("[^\0-\u3006\u3008-\u33ff\ua000-\U0001ffff\U00032400-\U0010ffff]+")
PUNCTUATION = {
    mark: boundary
    for marks, boundary in {
        "“”‘’「」『』《》〈〉\"'": Boundary.WORD,
        "、": Boundary.LIST,
        "，（）【】〔〕〖〗": Boundary.COMMA,
        "；。！？…": Boundary.COLON,
    }.items()
    for mark in marks
}


def is_plain(text: str) -> bool:
    """Whether there are only Chinese characters and the commonest punctuation."""
    return all(mark in PUNCTUATION for mark in _CHARACTERS.sub("", text))


def normalize(text: str, start: int, end: int) -> list[Piece]:
    """The pieces of `text[start:end]`; rules may look at the text around it."""
    pieces: list[Piece] = []
    while start < end:
        if run := _CHARACTERS.match(text, start, end):
            pieces.append(Characters(run[0], start, run.end()))
            start = run.end()
        elif text[start] in PUNCTUATION:
            pieces.append(Gap(text[start], start, start + 1, PUNCTUATION[text[start]]))
            start += 1
        else:
            from tts_cli.text.rules import read_special

            special, start = read_special(text, start, end)
            pieces += special
    return pieces
