"""Grouping a PDF's lines into paragraphs and headings."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from tts_cli.documents.blocks import Block
from tts_cli.documents.chapters.contents_page import has_leader
from tts_cli.documents.chapters.title_lines import chapter_line
from tts_cli.documents.formats.inline import unwrap_lines
from tts_cli.documents.formats.pdf_lines import Line, Page
from tts_cli.documents.formats.pdf_margins import HEADING_SIZE, body_lines

_LONGEST_HEADING = 60
_SHORTEST_FULL_LINE = 14  # in sizes


def group_blocks(pages: Sequence[Page]) -> Iterator[Block]:
    sizes: Counter[float] = Counter()
    for page in pages:
        for line in page.lines:
            sizes[round(line.size, 1)] += len(line.text)
    body_size = sizes.most_common(1)[0][0]
    larger = sorted(
        {round(each) for each in sizes if each >= HEADING_SIZE * body_size}, reverse=True
    )
    pending: list[str] = []
    last, was_full, level = None, False, 0
    for page, lines in zip(pages, body_lines(pages, body_size), strict=True):
        entries = _entry_places(page.entries, lines)
        for number, line in enumerate(lines):
            is_large = line.size >= HEADING_SIZE * body_size and len(line.text) <= _LONGEST_HEADING
            own_level = sum(each >= round(line.size) for each in larger) if is_large else 0
            column = [each for each in lines if abs(each.left - line.left) < 3 * line.size]
            is_indented = line.left > min(each.left for each in column) + line.size
            is_near = bool(last and (not number or last.bottom - line.bottom < 2.6 * line.size))
            if own_level:  # a title may take two lines
                continues = own_level == level and bool(number)
            else:
                continues = was_full and not (level or is_indented)
            continues = continues and is_near and not chapter_line(line.text)
            if pending and (not continues or number in entries):
                yield _paragraph(pending, level)
                pending = []
            yield from entries.pop(number, ())
            pending.append(line.text)
            is_wide = line.right - line.left > _SHORTEST_FULL_LINE * line.size * 0.8
            was_full = is_wide and line.right > max(each.right for each in column) - 2.5 * line.size
            was_full &= not has_leader(line.text)
            last, level = line, own_level
        if pending and entries:
            yield _paragraph(pending, level)
            pending = []
        yield from (each for own in entries.values() for each in own)
    if pending:
        yield _paragraph(pending, level)


def _paragraph(lines: list[str], level: int) -> Block:
    text = re.sub(r"(?<=[a-z])-\n(?=[a-z])", "", "\n".join(lines))
    return Block(" ".join(lines) if level else unwrap_lines(text), level)


def _entry_places(entries: list[Block], lines: list[Line]) -> dict[int, list[Block]]:
    """Return outline entries by line: that of the title, or else that of the entry before."""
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
