"""Removing a PDF's running heads, page numbers and footnotes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tts_cli.documents.chapters.title_lines import chapter_line
from tts_cli.documents.formats.pdf_lines import Line, Page

HEADING_SIZE, _NOTE_SIZE = 1.15, 0.92  # against the body's
MARGIN = 0.14  # of the page's height
_MOST_MARGIN_LINES = 3
_MARGIN_GAP = 1.9  # in sizes, from one line's foot to the next's
_WIDER_STEP = 1.15  # against the usual step from line to line
_COUNT = "[\\d零〇一二三四五六七八九十百]+"
_PAGE_NUMBER = re.compile(
    rf"\W*(?:\d{{1,4}}(?:/\d+)?|[ivxlc]+|第{_COUNT}[页頁]\W*(?:共{_COUNT}[页頁])?"
    rf"|共\d+[页頁]\W*第\d+[页頁]|page\d+(?:(?:of|/)\d+)?)\W*"
)
_NOTE_OPENING = re.compile(r"[①-⒇*†]|[\[〔［]\d+[\]〕］]|\d{1,3}\s")


def body_lines(pages: Sequence[Page], body_size: float) -> Iterator[list[Line]]:
    for page, dropped in zip(pages, _running_lines(pages, body_size), strict=True):
        if len(dropped) == len(page.lines):  # all that a page says is no margin
            dropped = set(filter(_is_page_number, dropped))
        yield _without_notes([line for line in page.lines if line not in dropped], body_size)


def _running_lines(pages: Sequence[Page], body_size: float) -> Iterator[set[Line]]:
    """Yield each page's running heads: lines that recur at one height, or count the pages."""
    steps = Counter(round(a.bottom - b.bottom) for page in pages for a, b in pairwise(page.lines))
    step = max(steps, key=lambda each: (steps[each], -abs(each)), default=0)
    apart = _WIDER_STEP * step if step > body_size else float("inf")
    margins = [
        {line: _keys(line, number) for line in _margin_lines(page, body_size, apart)}
        for number, page in enumerate(pages)
    ]
    counts = Counter(key for lines in margins for key in set().union(*lines.values()))
    sure = [
        {e for e, keys in lines.items() if _is_page_number(e) or any(counts[k] > 1 for k in keys)}
        for lines in margins
    ]
    # The head of a short chapter comes only once, but where the others are.
    heads = Counter(height for lines in sure for height in set(map(_height, lines)))
    used = Counter(height for page in pages for height in set(map(_height, page.lines)))
    for lines, own in zip(margins, sure, strict=True):
        yield own | {
            line
            for line in lines
            if heads[_height(line)] >= max(2, used[_height(line)] / 2)
            and not re.search("[。，！？]", line.text)
        }


def _margin_lines(page: Page, body_size: float, apart: float) -> list[Line]:
    """Return the outermost top and bottom lines, if a gap separates them from the body."""
    reach, found = MARGIN * page.height, []
    rising = sorted(page.lines, key=lambda line: line.bottom)
    for lines, edge in ((rising, 0), (rising[::-1], page.height)):
        outer: list[Line] = []
        for line, inner in zip(lines[:_MOST_MARGIN_LINES], [*lines[1:], None], strict=False):
            if abs(line.bottom - edge) > reach:
                break
            if line.size > HEADING_SIZE * body_size and not _is_page_number(line):
                break
            outer.append(line)
            gap = abs(inner.bottom - line.bottom) if inner else reach
            if (
                gap > min(_MARGIN_GAP * line.size, apart)
                or _is_page_number(line)
                or line.size < _NOTE_SIZE * body_size
            ):
                found += outer
                outer = []
                if gap > line.size:
                    break
    return found


def _keys(line: Line, page_number: int) -> set[tuple[str | int, int]]:
    """Return keys for matching across pages: the words, and numbers less the page's index."""
    text = "".join(line.text.split())
    is_counted = chapter_line(line.text) or "。" in text
    words = text.strip("0123456789") if is_counted else re.sub(r"\d+", "", text)
    numbers = [] if "。" in text else re.findall(r"^\d{1,4}(?= )|(?<= )\d{1,4}$", line.text)
    keys: list[str | int] = [words, *(int(each) - page_number for each in numbers)]
    return {(key, _height(line)) for key in keys}


def _height(line: Line) -> int:
    return round(line.bottom / 4)


def _is_page_number(line: Line) -> bool:
    return bool(_PAGE_NUMBER.fullmatch("".join(line.text.split()).lower()))


def _without_notes(lines: list[Line], body_size: float) -> list[Line]:
    """Return the lines without footnotes, which would be spoken in mid-sentence."""
    foot = min((e.bottom for e in lines if e.size >= _NOTE_SIZE * body_size), default=float("-inf"))
    marked = (
        each.bottom
        for each in lines
        if each.bottom < foot and (each.opens_raised or _NOTE_OPENING.match(each.text))
    )
    first = max(marked, default=float("-inf"))
    return [each for each in lines if each.bottom > first]
