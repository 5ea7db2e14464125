"""The input (Source) and output (Block) of every document reader.

Three noncharacters, which no text holds, carry what plain text cannot say to the text stage.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, NamedTuple

HEADING_MARK = "\ufdd1"  # opens a line
READING_MARK = "\ufdd2"  # between a character and its dictionary reading: 行, the mark, hang2
NEXT_FILE = "\ufdd3"  # a chunk by itself


class Block(NamedTuple):
    text: str
    level: int = 0  # of a heading or an entry, from 1 at the top
    entry: str = ""  # the table of contents points here by this title; there is then no text

    @property
    def marked(self) -> str:
        return HEADING_MARK * bool(self.level) + self.text


class Source(NamedTuple):
    file: BinaryIO  # seekable, unless it holds plain text
    name: str  # for messages
    encoding: str | None
    note: Callable[[str], None]
    about: dict[str, str]  # the reader adds the title and the author as it finds them


def as_chunks(blocks: Iterable[Block]) -> Iterator[str]:
    """Yield a line for each block, and an empty chunk so that it is not joined to the next."""
    for block in blocks:
        if block.text:
            yield block.marked + "\n"
            yield ""


def without_marks(text: str) -> str:
    return re.sub(f"{HEADING_MARK}|{READING_MARK}[a-z]+[1-5]", "", text)
