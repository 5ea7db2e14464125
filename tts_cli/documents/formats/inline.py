"""What is set above a line of text: readings, exponents and footnote marks."""

import re

from tts_cli.documents.blocks import READING_MARK
from tts_cli.language.orthography import parse_pinyin

_CHINESE = re.compile("[〇㐀-鿿]")
_RAISED = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
_NOTE_MARK = re.compile(
    r"[\[(（〔【［]?\s*(?:[注註]\s*\d*|\d{1,3}(?:\s*[-,，–]\s*\d{1,3})*|[①-⒇*†‡※]+)\s*[\])）〕】］]?"
)


def with_ruby(base: str, ruby: str) -> str:
    """Pinyin settles the readings of `base`; anything else is a gloss, and is left out."""
    syllables = parse_pinyin(ruby) or []
    if len(syllables) != len(_CHINESE.findall(base)):
        return base
    readings = iter(syllables)
    return _CHINESE.sub(lambda match: match[0] + READING_MARK + next(readings), base)


def is_note_mark(text: str) -> bool:
    return len(text) < 30 and bool(_NOTE_MARK.fullmatch(text.strip()))


def superscript(before: str, text: str) -> str:
    """An exponent in raised digits, nothing for a footnote mark, or else the text itself."""
    is_number = re.fullmatch(r"[-−]?\d{1,2}", text.strip())
    is_base = re.search(r"(?:[\d)]|(?<![A-Za-z])[A-Za-z]{1,2})$", before[-4:])
    if is_number and (is_base or (before.endswith("米") and text.strip() in "23")):
        return text.strip().translate(_RAISED)
    return "" if is_note_mark(text) else text


def one_line(text: str) -> str:
    """A line break between Chinese characters is no space."""
    lines = [line for each in text.split("\n") if (line := " ".join(each.split()))]
    parts = lines[:1]
    for line in lines[1:]:
        parts += [" " * (parts[-1][-1] < "\u2e80" or line[0] < "\u2e80"), line]
    return "".join(parts)
