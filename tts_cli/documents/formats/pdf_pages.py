"""From the lines of a PDF's pages to paragraphs, without running heads, page numbers and notes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tts_cli.documents.blocks import Block
from tts_cli.documents.chapter_lines import chapter_line
from tts_cli.documents.formats.inline import one_line
from tts_cli.documents.formats.pdf_lines import Line

_MARGIN = 0.14  # of the page's height
_MOST_MARGIN_LINES = 3
_APART = 1.9  # in sizes, from one line's foot to the next's
_HEADING_SIZE, _NOTE_SIZE = 1.15, 0.92  # against the body's
_LONGEST_HEADING = 60
_SHORTEST_FULL_LINE = 14  # in sizes
_COUNT = "[\\d零〇一二三四五六七八九十百]+"
_PAGE_NUMBER = re.compile(
    rf"\W*(?:\d{{1,4}}(?:/\d+)?|[ivxlc]+|第{_COUNT}[页頁]\W*(?:共{_COUNT}[页頁])?"
    rf"|共\d+[页頁]\W*第\d+[页頁]|page\d+(?:(?:of|/)\d+)?)\W*"
)
_NOTE_OPENING = re.compile(r"[①-⒇*†]|[\[〔［]\d+[\]〕］]|\d{1,3}\s")


class Page(NamedTuple):
    lines: list[Line]
    height: float
    has_picture: bool
    entries: list[Block]  # of the table of contents


def blocks_of(pages: Sequence[Page]) -> Iterator[Block]:
    sizes: Counter[float] = Counter()
    for page in pages:
        for line in page.lines:
            sizes[round(line.size, 1)] += len(line.text)
    body_size = sizes.most_common(1)[0][0]
    larger = sorted(
        {round(each) for each in sizes if each >= _HEADING_SIZE * body_size}, reverse=True
    )
    held: list[str] = []
    last, was_full, level = None, False, 0
    for page, lines in zip(pages, _without_margins(pages, body_size), strict=True):
        lines = _without_notes(lines, body_size)
        entries = _entry_places(page.entries, lines)
        for number, line in enumerate(lines):
            is_large = line.size >= _HEADING_SIZE * body_size and len(line.text) <= _LONGEST_HEADING
            own_level = sum(each >= round(line.size) for each in larger) if is_large else 0
            column = [each for each in lines if abs(each.left - line.left) < 3 * line.size]
            is_indented = line.left > min(each.left for each in column) + line.size
            is_near = bool(last and (not number or last.bottom - line.bottom < 2.6 * line.size))
            if own_level:  # a title may take two lines
                goes_on = own_level == level and number and is_near and not chapter_line(line.text)
            else:
                goes_on = (
                    was_full and is_near and not (level or is_indented or chapter_line(line.text))
                )
            if held and (not goes_on or number in entries):
                yield Block(_joined(held, level), level)
                held = []
            yield from entries.pop(number, ())
            held.append(line.text)
            is_wide = line.right - line.left > _SHORTEST_FULL_LINE * line.size * 0.8
            was_full = is_wide and line.right > max(each.right for each in column) - 2.5 * line.size
            last, level = line, own_level
        if held and entries:
            yield Block(_joined(held, level), level)
            held = []
        yield from (each for own in entries.values() for each in own)
    if held:
        yield Block(_joined(held, level), level)


def _joined(lines: list[str], level: int) -> str:
    text = re.sub(r"(?<=[a-z])-\n(?=[a-z])", "", "\n".join(lines))
    return " ".join(lines) if level else one_line(text)


def _without_margins(pages: Sequence[Page], body_size: float) -> Iterator[list[Line]]:
    """A running head comes again at the same height on other pages, but for its numbers."""
    margins = [_margin_lines(page, body_size) for page in pages]
    counts = Counter(key for lines in margins for key in set(map(_key, lines)))
    for page, lines in zip(pages, margins, strict=True):
        dropped = {line for line in lines if counts[_key(line)] > 1 or _is_page_number(line)}
        if len(dropped) == len(page.lines):  # all that a page says is no margin
            dropped = set(filter(_is_page_number, dropped))
        yield [line for line in page.lines if line not in dropped]


def _margin_lines(page: Page, body_size: float) -> list[Line]:
    """The outermost lines at the top and at the bottom, if a gap parts them from the body."""
    reach, found = _MARGIN * page.height, []
    rising = sorted(page.lines, key=lambda line: line.bottom)
    for lines, edge in ((rising, 0), (rising[::-1], page.height)):
        outer: list[Line] = []
        for line, inner in zip(lines[:_MOST_MARGIN_LINES], [*lines[1:], None], strict=False):
            if abs(line.bottom - edge) > reach:
                break
            if line.size > _HEADING_SIZE * body_size and not _is_page_number(line):
                break
            outer.append(line)
            gap = abs(inner.bottom - line.bottom) if inner else reach
            if (
                gap > _APART * line.size
                or _is_page_number(line)
                or line.size < _NOTE_SIZE * body_size
            ):
                found += outer
                outer = []
                if gap > line.size:
                    break
    return found


def _key(line: Line) -> tuple[str, int]:
    text = "".join(line.text.split())
    is_counted = chapter_line(line.text) or "。" in text
    return text.strip("0123456789") if is_counted else re.sub(r"\d+", "", text), round(
        line.bottom / 4
    )


def _is_page_number(line: Line) -> bool:
    return bool(_PAGE_NUMBER.fullmatch("".join(line.text.split()).lower()))


def _without_notes(lines: list[Line], body_size: float) -> list[Line]:
    """Small lines under all the others would be spoken in the middle of a sentence."""
    foot = min((e.bottom for e in lines if e.size >= _NOTE_SIZE * body_size), default=float("-inf"))
    marked = (
        each.bottom
        for each in lines
        if each.bottom < foot and (each.opens_raised or _NOTE_OPENING.match(each.text))
    )
    first = max(marked, default=float("-inf"))
    return [each for each in lines if each.bottom > first]


def _entry_places(entries: list[Block], lines: list[Line]) -> dict[int, list[Block]]:
    """By line: the one that says an entry's title, or else where the entry before it is."""
    places, place = defaultdict(list), 0
    texts = ["".join(line.text.split()) for line in lines] if entries else []
    for entry in entries:
        title = "".join(entry.entry.split())
        fitting = (
            n for n in range(place, len(texts)) if len(texts[n]) > 1 and title.startswith(texts[n])
        )
        place = next(fitting, place)
        places[place].append(entry)
    return dict(places)
