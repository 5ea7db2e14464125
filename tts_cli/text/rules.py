"""Reads digits and symbols."""

import re

from tts_cli.text import numerals
from tts_cli.text.tokens import Expansion, Gap, Piece, Unread
from tts_cli.text.utterance import Boundary


def read_special(text: str, start: int, end: int) -> tuple[list[Piece], int]:
    if match := re.compile(r"[0-9]+(\.[0-9]+)?").match(text, start, end):
        return [Expansion(numerals.number(match[0]), start, match.end())], match.end()
    if text[start].isalnum():
        return [Unread(text[start], start, start + 1)], start + 1
    return [Gap(text[start], start, start + 1, Boundary.COMMA)], start + 1
