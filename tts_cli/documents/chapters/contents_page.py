"""Detecting a table of contents that is printed as ordinary lines."""

import re
from collections.abc import Iterable, Iterator

from tts_cli.documents.blocks import Block

_TITLES = ("目录", "目錄", "目次", "contents", "tableofcontents")
_LONGEST_LINE = 400
_LEADER = re.compile(r"(?:(?:[.·．_⋯] ?){5}|…{3})\s*[(（]?(?:\d{1,4}|[ivxIVX]{1,5})[)）]?$")
_PAGE_NUMBER = re.compile(r"[\s…./]\d{1,4}$")


def is_contents_title(text: str) -> bool:
    return len(text) < 30 and "".join(filter(str.isalnum, text)).casefold() in _TITLES


def has_leader(text: str) -> bool:
    """Return whether the line ends in a dot leader and a page number."""
    return len(text) < _LONGEST_LINE and bool(_LEADER.search(text[-40:]))


def without_contents_page(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield the blocks but for a printed table of contents. 目录 stays if plain text follows."""
    title, is_listing = None, False
    for block in blocks:
        if not block.text:
            yield block
        elif is_contents_title(block.text):
            title, is_listing = block, True
        elif has_leader(block.text) or (is_listing and _ends_in_page_number(block)):
            title = None
        else:
            if title and not block.level:
                yield title
            title, is_listing = None, False
            yield block
    if title:
        yield title


def _ends_in_page_number(block: Block) -> bool:
    return not block.level and "。" not in block.text and bool(_PAGE_NUMBER.search(block.text[-9:]))
