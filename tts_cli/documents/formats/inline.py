"""Inline markup: ruby, superscripts and footnote marks."""

import re

from tts_cli.documents.blocks import READING_MARK
from tts_cli.language.hanzi import is_chinese
from tts_cli.language.orthography import parse_pinyin

_RAISED = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
_NOTE_MARK = re.compile(
    r"[\[(（〔【［]?\s*(?:[注註]\s*\d*|\d{1,3}(?:\s*[-,，–]\s*\d{1,3})*|[①-⒇*†‡※]+)\s*[\])）〕】］]?"
)


def with_ruby(base: str, ruby: str) -> str:
    """Return `base` with reading marks if the ruby is its pinyin; other ruby is dropped."""
    syllables = parse_pinyin(ruby) or []
    if len(syllables) != sum(map(is_chinese, base)):
        return base
    readings = iter(syllables)
    return "".join(c + READING_MARK + next(readings) if is_chinese(c) else c for c in base)


def is_note_mark(text: str) -> bool:
    return len(text) < 30 and bool(_NOTE_MARK.fullmatch(text.strip()))


def superscript(before: str, text: str) -> str:
    """Return an exponent in raised digits, "" for a footnote mark, or else the text itself."""
    is_number = re.fullmatch(r"[-−]?\d{1,2}", text.strip())
    is_base = re.search(r"(?:[\d)]|(?<![A-Za-z])[A-Za-z]{1,2})$", before[-4:])
    if is_number and (is_base or (before.endswith("米") and text.strip() in "23")):
        return text.strip().translate(_RAISED)
    return "" if is_note_mark(text) else text


def unwrap_lines(text: str) -> str:
    """Return the text on one line; a break between Chinese characters leaves no space."""
    lines = [line for each in text.split("\n") if (line := " ".join(each.split()))]
    parts = lines[:1]
    for line in lines[1:]:
        parts += [" " * (parts[-1][-1] < "\u2e80" or line[0] < "\u2e80"), line]
    return "".join(parts)
