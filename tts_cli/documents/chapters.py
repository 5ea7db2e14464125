"""Cutting a book into chapters: by its table of contents, its headings, or its chapter lines."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tts_cli.documents.blocks import Block, without_marks
from tts_cli.documents.chapter_lines import CHAPTER, chapter_line

_LONGEST_TITLE = 60
_CONTENTS = ("目录", "目錄", "目次", "contents", "tableofcontents")
_MARKDOWN_HEADING = re.compile(r" {0,3}(#{1,6})(?:\s+|(?=[^\x00-\x7f][^#]*$))(\S.*)")


class Chapter(NamedTuple):
    title: str
    blocks: list[Block]
    number: int  # of its first block, from 1


class _Start(NamedTuple):
    place: int
    level: int
    title: str


def plain_blocks(text: str) -> Iterator[Block]:
    """One for each line, with Markdown's headings."""
    is_code = False
    for line, following in pairwise([*text.split("\n"), ""]):
        is_code ^= line.lstrip().startswith(("```", "~~~"))
        if not is_code and (heading := _MARKDOWN_HEADING.match(line)):
            yield Block(heading[2].rstrip("# \t"), len(heading[1]))
        else:
            is_underlined = following.startswith("===") and not following.strip("= ")
            yield Block(line, int(is_underlined and _is_title_like(line) and not is_code))


def chapters_of(blocks: Sequence[Block], book_title: str) -> list[Chapter]:
    """What stands before the first chapter is one too. The contents page is left out."""
    ways = [_chosen(way(blocks)) for way in (_entries, _headings, _chapter_lines)]
    # Contents or headings that name only the volumes give way to a better list of the chapters.
    starts = max(ways, key=lambda way: (len(way) > 1, _is_numbered(way), len(way) == 1))
    edges = [_Start(0, 0, ""), *starts, _Start(len(blocks), 0, "")]
    last_places = {_label(start.title): start.place for start in starts}
    chapters: list[Chapter] = []
    held: list[Block] = []  # headings with nothing under them, such as a volume's
    for start, end in pairwise(edges):
        own = [each for each in blocks[start.place : end.place] if not each.entry]
        filled = [each for each in own if _is_filled(each)]
        if not filled or _squeezed(start.title) in _CONTENTS:
            continue
        own = own[own.index(filled[0]) :]
        if not start.level:
            own = [each for each in own if _squeezed(each.text) not in _CONTENTS]
            if any(map(_is_filled, own)):
                chapters.append(Chapter(_front_title(own[0], book_title), own, 1))
        elif len(filled) > 1 or not _is_its_title(own[0], start.title):
            titled = _with_title(own, start.title)
            chapters.append(Chapter(start.title, [*held, *titled], start.place + 1))
            held = []
        elif last_places[_label(start.title)] == start.place:
            held += _with_title(own, start.title)
    if held:
        chapters.append(Chapter(_title(held[0].text), held, starts[-1].place + 1))
    if len(chapters) > 1 and _is_bare_title(chapters[0], starts):
        front, first, *rest = chapters
        chapters = [first._replace(blocks=[*front.blocks, *first.blocks]), *rest]
    return chapters


def _entries(blocks: Sequence[Block]) -> list[_Start]:
    return [
        _Start(n, each.level, _title(each.entry)) for n, each in enumerate(blocks) if each.entry
    ]


def _headings(blocks: Sequence[Block]) -> list[_Start]:
    numbered = enumerate(blocks)
    return [
        _Start(n, each.level, _title(each.text)) for n, each in numbered if each.level and each.text
    ]


def _chapter_lines(blocks: Sequence[Block]) -> list[_Start]:
    found = [(n, line) for n, each in enumerate(blocks) if (line := chapter_line(_bare(each.text)))]
    sure = [line for _, line in found if line.is_sure and line.label[0] == "第"]
    sure_labels, units = {line.label for line in sure}, Counter(line.label[-1] for line in sure)
    if 2 * len(sure) >= sum(line.label[0] == "第" for _, line in found):
        # In a book that parts its titles from their labels, only a missing chapter may not.
        found = [
            (n, line)
            for n, line in found
            if line.is_sure
            or (line.label not in sure_labels and units[line.label[-1]] > len(found) // 2 > 2)
        ]
    numbered = Counter(line.level for _, line in found if line.label[0] == "第")
    # A prologue stands with whatever the book is counted in.
    usual = (
        CHAPTER if numbered[CHAPTER] else max(numbered, key=numbered.__getitem__, default=CHAPTER)
    )
    return [
        _Start(n, line.level if line.label[0] in "第卷" else usual, _title(blocks[n].text))
        for n, line in found
    ]


def _chosen(starts: list[_Start]) -> list[_Start]:
    """Down to the level whose titles are most like chapters', or else the first with several."""
    counts = Counter(start.level for start in starts)
    numbered = Counter(start.level for start in starts if _is_chapter(start.title))
    several = [level for level in sorted(counts) if counts[level] > 1] or sorted(counts)[-1:]
    deepest = max(numbered, key=numbered.__getitem__, default=min(several, default=0))
    return [start for start in starts if start.level <= max(deepest, min(several))]


def _is_chapter(title: str) -> bool:
    line = chapter_line(title)
    return bool(line and line.level == CHAPTER and line.label[0] in "第Cc")


def _is_numbered(starts: list[_Start]) -> bool:
    return sum(_is_chapter(start.title) for start in starts) > 1


def _with_title(blocks: list[Block], title: str) -> list[Block]:
    first, *rest = blocks
    if first.level or _is_its_title(first, title):
        return [Block(first.text.strip(), first.level or 1), *rest]
    return [Block(title, 1), *blocks]


def _is_its_title(block: Block, title: str) -> bool:
    own, listed = _squeezed(block.text), _squeezed(title)
    return own in listed or (listed in own and (bool(block.level) or _is_title_like(block.text)))


def _is_bare_title(chapter: Chapter, starts: list[_Start]) -> bool:
    filled = list(filter(_is_filled, chapter.blocks))
    return chapter.number <= starts[0].place and len(filled) == 1 and _is_title_like(filled[0].text)


def _front_title(first: Block, book_title: str) -> str:
    return _title(first.text) if _is_title_like(first.text) else book_title


def _is_title_like(text: str) -> bool:
    text = _bare(text).strip()
    return 0 < len(text) <= _LONGEST_TITLE and not re.search("[。！？，]", text)


def _is_filled(block: Block) -> bool:
    return any(map(str.isalnum, block.text))


def _label(title: str) -> str:
    line = chapter_line(title)
    return line.label if line else title


def _title(text: str) -> str:
    return " ".join(_bare(text).replace("**", "").split())[:_LONGEST_TITLE]


def _squeezed(text: str) -> str:
    return "".join(filter(str.isalnum, _bare(text))).casefold()


def _bare(text: str) -> str:
    return without_marks(text[: 8 * _LONGEST_TITLE])
