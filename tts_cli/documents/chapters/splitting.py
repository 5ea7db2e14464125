"""Cutting a book into chapters: by its table of contents, its headings, or its chapter lines."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from tts_cli.documents.blocks import Block, without_marks
from tts_cli.documents.chapters.contents_page import is_contents_title
from tts_cli.documents.chapters.sequence import find_chapter_lines
from tts_cli.documents.chapters.title_lines import CHAPTER, PART, chapter_line
from tts_cli.documents.front_matter import without_front_matter

_LONGEST_TITLE = 60
_MOST_TITLE_PAGE_LINES = 4
_PLACEHOLDER = re.compile(r"Section \d+|Start|Unknown|未知")  # as converters name a nameless part
_VOLUME = re.compile(r"(?i)[上中下][卷部篇册冊](?:\W|$)|(?:part|book|volume) \w+")
_MARKDOWN_HEADING = re.compile(r" {0,3}(#{1,6})(?:\s+|(?=[^\x00-\x7f][^#]*$))(\S.*)")
_HEADING_ATTRIBUTES = re.compile(r"\{[-#.][^{}]*\}\s*$")


class Chapter(NamedTuple):
    title: str
    blocks: list[Block]
    number: int  # of its first block, from 1


class _Start(NamedTuple):
    place: int
    level: int
    title: str


def plain_blocks(text: str, about: dict[str, str]) -> Iterator[Block]:
    """Yield a block for each line, with Markdown's headings. Front matter goes to `about`."""
    text = without_front_matter(text, about)
    is_code = False
    for line, following in pairwise([*text.split("\n"), ""]):
        is_code ^= line.lstrip().startswith(("```", "~~~"))
        if not is_code and (heading := _MARKDOWN_HEADING.match(line)):
            yield Block(_HEADING_ATTRIBUTES.sub("", heading[2]).rstrip("# \t"), len(heading[1]))
        else:
            is_underlined = following.startswith("===") and not following.strip("= ")
            yield Block(line, int(is_underlined and _is_title_like(line) and not is_code))


def split_chapters(blocks: Sequence[Block], book_title: str) -> list[Chapter]:
    """Return the chapters, including any text before the first, but not the contents page."""
    ways = [_select_levels(way(blocks)) for way in (_entries, _headings, _chapter_lines)]
    # Contents or headings that name only the volumes give way to a better list of the chapters.
    starts = max(ways, key=lambda way: (len(way) > 1, _is_numbered(way), len(way) == 1))
    edges = [_Start(0, 0, ""), *starts, _Start(len(blocks), 0, "")]
    last_places = {_label(start.title): start.place for start in starts}
    chapters: list[Chapter] = []
    held: list[Block] = []  # headings with nothing under them, such as a volume's
    for start, end in pairwise(edges):
        own = [each for each in blocks[start.place : end.place] if not each.entry]
        is_listing = is_contents_title(start.title)
        if is_listing or (starts and not start.level):
            own = _without_listing(own, is_all=is_listing)
        if not (filled := [each for each in own if _has_words(each)]):
            continue
        own = own[own.index(filled[0]) :]
        if is_listing or not start.level:
            chapters.append(Chapter(_front_title(own[0], book_title), own, start.place + 1))
        elif len(filled) > 1 or not _is_its_title(own[0], start.title):
            titled = _with_title(own, start.title)
            chapters.append(Chapter(start.title, [*held, *titled], start.place + 1))
            held = []
        elif last_places[_label(start.title)] == start.place:
            held += _with_title(own, start.title)
    if held:
        chapters.append(Chapter(_title(held[0].text), held, starts[-1].place + 1))
    if len(chapters) > 1 and _is_title_page(chapters[0], starts):
        front, first, *rest = chapters
        chapters = [first._replace(blocks=[*front.blocks, *first.blocks]), *rest]
    return chapters


def _without_listing(blocks: list[Block], *, is_all: bool) -> list[Block]:
    """Return the blocks without those from 目录 (or the start) up to the first sentence."""
    titles = (n for n, each in enumerate(blocks) if is_contents_title(each.text))
    place = 0 if is_all else next(titles, len(blocks))
    return [*blocks[:place], *dropwhile(_may_be_listed, blocks[place:])]


def _may_be_listed(block: Block) -> bool:
    return not _has_words(block) or _is_title_like(block.text) or bool(chapter_line(block.text))


def _entries(blocks: Sequence[Block]) -> list[_Start]:
    starts = [
        _Start(n, each.level, _title(each.entry)) for n, each in enumerate(blocks) if each.entry
    ]
    named = [start for start in starts if not _PLACEHOLDER.fullmatch(start.title)]
    return named if len(named) > 1 else starts


def _headings(blocks: Sequence[Block]) -> list[_Start]:
    numbered = enumerate(blocks)
    return [
        _Start(n, each.level, _title(each.text)) for n, each in numbered if each.level and each.text
    ]


def _chapter_lines(blocks: Sequence[Block]) -> list[_Start]:
    found = find_chapter_lines([_plain_prefix(each.text) for each in blocks]).items()
    numbered = Counter(line.level for _, line in found if line.label[0] == "第")
    # A prologue stands with whatever the book is counted in.
    usual = (
        CHAPTER if numbered[CHAPTER] else max(numbered, key=numbered.__getitem__, default=CHAPTER)
    )
    return [
        _Start(n, line.level if line.label[0] in "第卷" else usual, _title(blocks[n].text))
        for n, line in found
    ]


def _select_levels(starts: list[_Start]) -> list[_Start]:
    """Return the starts down to the most chapter-like level, or else the first under volumes."""
    counts = Counter(start.level for start in starts)
    numbered = Counter(start.level for start in starts if _is_chapter(start.title))
    several = [level for level in sorted(counts) if counts[level] > 1] or sorted(counts)[-1:]
    volumes = Counter(start.level for start in starts if _is_volume(start.title))
    below_volumes = [level for level in several if volumes[level] < 2] or several
    deepest = max(numbered, key=numbered.__getitem__, default=min(below_volumes, default=0))
    return [start for start in starts if start.level <= max(deepest, min(several))]


def _is_chapter(title: str) -> bool:
    line = chapter_line(title)
    return bool(line and line.level == CHAPTER and line.label[0] in "第Cc")


def _is_volume(title: str) -> bool:
    line = chapter_line(title)
    # A book counted in 篇 or 集 has sections under those, and no chapters.
    return bool(
        _VOLUME.match(title) or (line and line.level == PART and line.label[-1] not in "篇集")
    )


def _is_numbered(starts: list[_Start]) -> bool:
    return sum(_is_chapter(start.title) for start in starts) > 1


def _with_title(blocks: list[Block], title: str) -> list[Block]:
    first, *rest = blocks
    if first.level or _is_its_title(first, title):
        return [Block(first.text.strip(), first.level or 1), *rest]
    return [Block(title, 1), *blocks]


def _is_its_title(block: Block, title: str) -> bool:
    own, listed = _comparison_key(block.text), _comparison_key(title)
    return own in listed or (listed in own and (bool(block.level) or _is_title_like(block.text)))


def _is_title_page(chapter: Chapter, starts: list[_Start]) -> bool:
    lines = [each.text for each in chapter.blocks if _has_words(each)]
    is_short = len(lines) <= _MOST_TITLE_PAGE_LINES and all(map(_is_title_like, lines))
    return is_short and chapter.number <= starts[0].place


def _front_title(first: Block, book_title: str) -> str:
    return _title(first.text) if _is_title_like(first.text) else book_title


def _is_title_like(text: str) -> bool:
    text = _plain_prefix(text).strip()
    return 0 < len(text) <= _LONGEST_TITLE and not re.search("[。！？，]", text)


def _has_words(block: Block) -> bool:
    return any(map(str.isalnum, block.text))


def _label(title: str) -> str:
    line = chapter_line(title)
    return line.label if line else title


def _title(text: str) -> str:
    return " ".join(_plain_prefix(text).replace("**", "").split())[:_LONGEST_TITLE]


def _comparison_key(text: str) -> str:
    return "".join(filter(str.isalnum, _plain_prefix(text))).casefold()


def _plain_prefix(text: str) -> str:
    return without_marks(text[: 8 * _LONGEST_TITLE])
