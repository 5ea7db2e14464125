"""A tolerant HTML reader: headings and paragraphs, without navigation and other boilerplate."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from html.parser import HTMLParser
from typing import NamedTuple

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.decoding import decode_bytes, read_all_bytes
from tts_cli.documents.formats.inline import is_note_mark, superscript, unwrap_lines, with_ruby
from tts_cli.errors import TtsError

LARGEST_PAGE_BYTES = 64 << 20
_SLICE = 1 << 16
_SHORTEST_LINKED_PROSE = 40


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_BLOCKS = _HEADINGS.keys() | _names(
    "p div br hr li dt dd tr td th caption figcaption blockquote pre section article main header "
    "aside address center ul ol dl table body summary details form"
)
_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_UNSPOKEN = _names(
    "script style title template noscript svg nav footer menu select button textarea iframe object "
    "audio video canvas dialog annotation rp"
)
# Of role, which may start with "doc-", and of epub:type.
_UNSPOKEN_ROLES = _names(
    "navigation banner contentinfo search complementary menu menubar toolbar noteref pagebreak "
    "footnote footnotes backlink toc landmarks page-list pagelist pageheader pagefooter"
)
_UNSPOKEN_CLASSES = _names(
    "nav navbar navigation menu breadcrumb breadcrumbs sidebar footer pagination pager pagenum "
    "page-number pagebreak noteref footnote-ref footnote-back reference toc mw-editsection "
    "headerlink footnote footnotes duokan-footnote-content"
)
_UNSPOKEN_NAME = re.compile(
    r"\b(?:site|main|top|page|global|primary|bottom)[-_]?(?:nav|navigation|menu|footer)(?!\S)"
    r"|\bsdfootnote\d+(?!\S)"
)
_NOTE_LINK = re.compile(r"#.*(?:fn|note|ref)", re.IGNORECASE)
_BREADCRUMB = re.compile(r"\W*(?:[您你]?(?:当前|现在|所在)?的?位置\s*[:：]|首页\s*[>›»])")
_MAIN = re.compile(r"(?im)(?:^|>)[ \t]*+<main[\s>]")  # and no string in a script
# An element that opens ends one of these that is still open.
_ENDED_BY = {
    **dict.fromkeys(("rt", "rp", "rb"), ("rt", "rp", "rb")),
    **dict.fromkeys(_BLOCKS - {"br"}, ("p",)),
    **dict.fromkeys(("td", "th"), ("p", "td", "th")),
    **dict.fromkeys(("dt", "dd"), ("p", "dt", "dd")),
    "li": ("p", "li"),
    "tr": ("p", "td", "th", "tr"),
}
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)


class _Element(NamedTuple):
    tag: str
    is_hidden: bool
    first_part: int
    block_number: int
    link: str


def read_blocks(source: Source) -> Iterator[Block]:
    content = read_all_bytes(source.file, source.name, LARGEST_PAGE_BYTES)
    return page_blocks(page_text(content, source.name, source.encoding), source.about, {})


def page_text(content: bytes, name: str, encoding: str | None) -> str:
    """Return the decoded page. Its declared charset is often stale, so is only a fallback."""
    try:
        return decode_bytes(content, encoding, name=name, has_option=True)
    except TtsError:
        if encoding or not (declared := _DECLARED.search(content[:2048])):
            raise
        return decode_bytes(content, declared[1].decode(), name=name, has_option=True)


def page_blocks(
    text: str, about: dict[str, str], entries: Mapping[str, Sequence[Block]]
) -> Iterator[Block]:
    """Yield the page's blocks, with the table of contents' `entries` at their anchors."""
    page = _PageParser(about, dict(entries), has_main=bool(_MAIN.search(text)))
    start = 0
    while start < len(text):
        # The parser scans an unfinished tag again with each slice, so the slices grow with it.
        stop = start + max(_SLICE, 4 * len(page.rawdata))
        page.feed(text[start:stop])
        start = stop
        yield from page.drain()
    page.close()
    yield from page.drain()


class _PageParser(HTMLParser):
    def __init__(
        self, about: dict[str, str], entries: dict[str, Sequence[Block]], *, has_main: bool
    ) -> None:
        super().__init__()
        self._about, self._entries, self._has_main = about, entries, has_main
        self._open: list[_Element] = []
        self._counts: Counter[str] = Counter()
        self._hidden = self._level = self._block_number = self._ruby_start = 0
        self._parts: list[str] = []
        self._has_own_words = False  # outside links
        self._blocks: list[Block] = []

    def drain(self) -> list[Block]:
        blocks, self._blocks = self._blocks, []
        return blocks

    def close(self) -> None:
        super().close()
        self._end_block()

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        """Skip Word's <![if …]> and the like, on which older parsers fail."""
        end = self.rawdata.find(">", i)
        return end + 1 if end >= 0 else -1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        while self._open and self._open[-1].tag in _ENDED_BY.get(tag, ()):
            self._close_last()
        if tag == "br" and self._level:
            self._parts.append(" ")
        elif tag in _BLOCKS and not self._hidden:
            self._end_block()
        for anchor in (attributes.get("id", ""), attributes.get("name", "")):
            self._blocks += self._entries.pop(anchor, ())
        if tag in _VOID:
            return
        if tag == "a":
            self.handle_endtag("a")
            tag = "a" if "href" in attributes else "anchor"
        if tag == "ruby":
            self._ruby_start = len(self._parts)
        is_hidden = _is_unspoken(tag, attributes)
        link = attributes.get("href", "")
        self._open.append(_Element(tag, is_hidden, len(self._parts), self._block_number, link))
        self._counts[tag] += 1
        self._hidden += is_hidden
        self._level = _HEADINGS.get(tag, self._level)

    def handle_endtag(self, tag: str) -> None:
        if tag == "a" and not self._counts[tag]:
            tag = "anchor"
        if self._counts[tag]:
            while self._close_last() != tag:
                pass

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self._parts.append(data)
            self._has_own_words |= not self._counts["a"] and any(map(str.isalnum, data))
        elif self._open[-1].tag == "title" and not self._counts["svg"] and data.strip():
            self._about.setdefault("title", unwrap_lines(data))

    def _close_last(self) -> str:
        tag, is_hidden, first, block_number, link = self._open.pop()
        if tag in _BLOCKS and not self._hidden:
            self._end_block()
        elif block_number == self._block_number and not self._hidden:
            self._rewrite(tag, first, link)
        self._counts[tag] -= 1
        self._hidden -= is_hidden
        self._level *= tag not in _HEADINGS
        return tag

    def _rewrite(self, tag: str, first: int, link: str) -> None:
        if tag not in ("rt", "sup", "a"):
            return
        parts, text = self._parts, "".join(self._parts[first:])
        if tag == "rt":
            start = min(self._ruby_start, first)
            parts[start:] = [with_ruby("".join(parts[start:first]).strip(), text)]
            self._ruby_start = len(parts)
        elif tag == "sup":
            parts[first:] = [superscript("".join(parts[max(0, first - 3) : first]), text)]
        elif is_note_mark(text) and (
            self._counts["sup"] or _NOTE_LINK.search(link) or not text.strip().isdecimal()
        ):
            del parts[first:]

    def _end_block(self) -> None:
        text = "".join(self._parts)
        is_linked = not (self._has_own_words or self._level) and any(map(str.isalnum, text))
        is_outside = self._has_main and not (self._counts["main"] or self._level == 1)
        is_breadcrumb = _BREADCRUMB.match(text) and re.search("[>›»]", text)
        # These are navigation, unless they hold a sentence.
        is_prose = "。" in text and len(text) > _SHORTEST_LINKED_PROSE
        if is_prose or not (is_linked or is_outside or is_breadcrumb):
            lines = [text.strip()] if self._counts["pre"] else [unwrap_lines(text)]
            self._blocks += [Block(line, self._level) for line in lines if line]
        self._parts, self._has_own_words = [], False
        self._block_number += 1
        self._ruby_start = 0


def _is_unspoken(tag: str, attributes: dict[str, str]) -> bool:
    if tag in _UNSPOKEN or not attributes:
        return tag in _UNSPOKEN
    roles = f"{attributes.get('role', '')} {attributes.get('epub:type', '')}".replace("doc-", "")
    classes = f"{attributes.get('class', '')} {attributes.get('id', '')}".lower()
    # A page is often hidden as a whole until its script has run.
    return not _UNSPOKEN_ROLES.isdisjoint(roles.split()) or (
        tag not in ("html", "body", "main", "article")
        and (
            "hidden" in attributes
            or attributes.get("aria-hidden") == "true"
            or bool(_HIDING_STYLE.search(attributes.get("style", "")))
            or not _UNSPOKEN_CLASSES.isdisjoint(classes.split())
            or bool(_UNSPOKEN_NAME.search(classes))
        )
    )
