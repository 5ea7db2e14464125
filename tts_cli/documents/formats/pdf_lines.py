"""Grouping a PDF page's glyphs into lines, in the order in which they are drawn."""

import re
from collections.abc import Iterable
from itertools import chain, groupby, pairwise
from statistics import median_high
from typing import NamedTuple

from tts_cli.documents.blocks import Block
from tts_cli.documents.formats.inline import superscript
from tts_cli.language.orthography import has_tone

_LEAST_OVERLAP = 0.3  # of the smaller glyph, with the one before it
_SPACE, _CHINESE_SPACE = 0.15, 0.45  # in sizes; justified Chinese is spread out
_RAISED_SIZE, _RAISED_BY = 0.85, 0.2
_PINYIN = re.compile("[A-Za-zà-ɡ ]+")
# Fonts map common characters to these radicals, which Unicode does not fold.
_RADICALS = str.maketrans(
    "⺠⻄⻅⻆⻉⻋⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻨⻩⻬⻮⻰⻳",
    "民西见角贝车长门青韦页风飞食马骨鬼鱼鸟麦黄齐齿龙龟",
)


class Glyph(NamedTuple):
    """A character and its box in points, with heights from the bottom of the page."""

    text: str
    left: float
    right: float
    bottom: float
    top: float

    @property
    def size(self) -> float:
        return self.top - self.bottom


class Line(NamedTuple):
    text: str
    left: float
    right: float
    bottom: float
    size: float
    opens_raised: bool  # as a footnote does


class Page(NamedTuple):
    lines: list[Line]
    height: float
    picture_share: float  # of its area, that its largest picture covers
    entries: list[Block]  # of the table of contents


def group_lines(glyphs: Iterable[Glyph]) -> list[Line]:
    rows = _rows(glyphs)
    sides = zip([[], *rows], rows, [*rows[1:], []], strict=False)
    kept = [row for last, row, after in sides if not (_is_ruby(row, after) or _is_ruby(row, last))]
    if len(kept) < len(rows):  # ruby is drawn between the characters, and cuts their line up
        rows = _rows(chain.from_iterable(kept))
    return [line for row in rows if (line := _line(sorted(row, key=lambda each: each.left))).text]


def _rows(glyphs: Iterable[Glyph]) -> list[list[Glyph]]:
    rows: list[list[Glyph]] = []
    last = None
    for glyph in glyphs:
        if not glyph.text.strip():
            if last and glyph.text:
                rows[-1][-1] = last._replace(text=last.text + " ")
            continue
        if last is None or not _is_same_line(last, glyph):
            rows.append([])
        rows[-1].append(last := glyph)
    return rows


def _is_same_line(last: Glyph, glyph: Glyph) -> bool:
    small = min(last, glyph, key=lambda each: each.size)
    overlap = min(last.top, glyph.top) - max(last.bottom, glyph.bottom)
    is_mark = not small.text.isalpha() and small.size < _RAISED_SIZE * max(last.size, glyph.size)
    if is_mark and abs(glyph.left - last.right) < small.size:
        return overlap > 0
    return overlap >= _LEAST_OVERLAP * small.size


def _is_ruby(row: list[Glyph], base: list[Glyph]) -> bool:
    """Return whether the row is small pinyin just above a row of Chinese."""
    if not base or base[0].text < "\u2e80" or row[0].size > _RAISED_SIZE * base[0].size:
        return False
    is_above = 0.7 < (row[0].bottom - base[0].bottom) / base[0].size < 1.5
    text = "".join(each.text for each in row)
    return is_above and (has_tone(text) or len(text) < 7) and bool(_PINYIN.fullmatch(text))


def _line(row: list[Glyph]) -> Line:
    size = median_high(each.size for each in row)
    bottom = median_high(each.bottom for each in row if each.size >= size)

    def is_raised(glyph: Glyph) -> bool:
        is_small = glyph.size < _RAISED_SIZE * size
        return is_small and glyph.bottom > bottom + _RAISED_BY * size

    spaced = row[:1]
    for last, glyph in pairwise(row):
        is_chinese = last.text > "\u2e80" or glyph.text > "\u2e80"
        is_apart = glyph.left - last.right > size * (_CHINESE_SPACE if is_chinese else _SPACE)
        spaced.append(glyph._replace(text=" " * (is_apart and last.text[-1] != " ") + glyph.text))
    text = ""
    for is_up, run in groupby(spaced, is_raised):
        piece = "".join(each.text for each in run)
        text += superscript(text, piece) if is_up else piece
    text = text.strip().translate(_RADICALS)
    return Line(text, row[0].left, row[-1].right, bottom, size, is_raised(row[0]))
