"""From a page's glyphs, in the order in which they are drawn, to lines."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from statistics import median_high
from typing import NamedTuple

from tts_cli.documents.formats.inline import superscript

_LEAST_OVERLAP = 0.3  # of the smaller glyph, with the one before it
_SPACE, _CHINESE_SPACE = 0.15, 0.45  # in sizes; justified Chinese is spread out
_RAISED_SIZE, _RAISED_BY = 0.85, 0.2
# Fonts map common characters to these radicals, which Unicode does not fold.
_RADICALS = str.maketrans(
    "⺠⻄⻅⻆⻉⻋⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻨⻩⻬⻮⻰⻳",
    "民西见角贝车长门青韦页风飞食马骨鬼鱼鸟麦黄齐齿龙龟",
)


class Glyph(NamedTuple):
    """In points, with heights from the bottom of the page."""

    text: str
    left: float
    right: float
    bottom: float
    top: float


class Line(NamedTuple):
    text: str
    left: float
    right: float
    bottom: float
    size: float
    opens_raised: bool  # as a footnote does


def lines_of(glyphs: Iterable[Glyph]) -> list[Line]:
    rows: list[list[Glyph]] = []
    last = None
    for glyph in glyphs:
        if not glyph.text.strip():
            if last and glyph.text:
                rows[-1][-1] = last._replace(text=last.text + " ")
            continue
        if last is None or not _goes_on(last, glyph):
            rows.append([])
        rows[-1].append(last := glyph)
    return [line for row in rows if (line := _line(sorted(row, key=lambda each: each.left))).text]


def _goes_on(last: Glyph, glyph: Glyph) -> bool:
    size = min(last.top - last.bottom, glyph.top - glyph.bottom)
    return min(last.top, glyph.top) - max(last.bottom, glyph.bottom) >= _LEAST_OVERLAP * size


def _line(row: list[Glyph]) -> Line:
    size = median_high(each.top - each.bottom for each in row)
    bottom = median_high(each.bottom for each in row if each.top - each.bottom >= size)

    def is_raised(glyph: Glyph) -> bool:
        is_small = glyph.top - glyph.bottom < _RAISED_SIZE * size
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
