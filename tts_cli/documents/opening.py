"""A user's file or pipe as text, blocks or rows, whatever its kind."""

import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from itertools import islice
from pathlib import PurePath
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from tts_cli.documents.blocks import Block, Source, as_chunks
from tts_cli.documents.decoding import stream_text, unreadable
from tts_cli.documents.front_matter import without_front_matter
from tts_cli.documents.kinds import HEAD_BYTES, PLAIN, TABLES, kind_of
from tts_cli.errors import TtsError

if TYPE_CHECKING:
    from tts_cli.documents.delimited import Table

# The module of formats/ that reads each, which is imported only then.
READERS = {
    "html": "web_page",
    "epub": "epub",
    "docx": "docx",
    "pdf": "pdf",
    "subtitles": "subtitles",
    "lyrics": "lyrics",
    "xlsx": "xlsx",
    "anki": "anki",
}
_TIMED = ("subtitles", "lyrics")
_LARGEST_PIPED_BYTES = 1 << 30


class Document(NamedTuple):
    kind: str
    source: Source

    @property
    def is_plain(self) -> bool:
        return self.kind not in READERS

    def chunks(self) -> Iterator[str]:
        """As it arrives; "" means that a pipe has gone quiet, or that a paragraph has ended."""
        if not self.is_plain:
            yield from as_chunks(self.blocks())
            return
        chunks = stream_text(self.source.file, self.source.encoding, name=self.source.name)
        for first in islice(chunks, 1):
            yield without_front_matter(first, {})
        yield from chunks

    def table(self) -> "Table":
        """Of a kind of table that has a reader."""
        return self._reader().read_table(self.source)

    def blocks(self) -> Iterator[Block]:
        """Of a kind that has a reader."""
        if self.kind in TABLES:
            yield from (Block("\t".join(filter(None, cells))) for _, cells in self.table().rows)
            return
        from tts_cli.documents.chapters.contents_page import without_contents_page

        blocks, has_text = self._reader().read_blocks(self.source), False
        for block in blocks if self.kind in _TIMED else without_contents_page(blocks):
            has_text |= bool(block.text)
            yield block
        if not has_text:
            raise TtsError(
                f"{self.source.name} holds no text to speak; check that it is the right file"
            )

    def _reader(self) -> ModuleType:
        return import_module(f"tts_cli.documents.formats.{READERS[self.kind]}")


@contextmanager
def opened_document(
    file: io.BufferedReader, name: str, encoding: str | None, note: Callable[[str], None]
) -> Iterator[Document]:
    suffix = PurePath(name).suffix.lower()
    with ExitStack() as stack:
        try:
            kind = kind_of(file.peek(HEAD_BYTES)[:HEAD_BYTES], suffix, name)
        except OSError as error:
            raise unreadable(name, error) from error
        source = Source(file, name, encoding, note, {})
        if kind == "lyrics" and not file.seekable() and suffix != ".lrc":
            kind = PLAIN  # a live log has such times too, and cannot be waited for
        if kind in ("zip", "pdf") and not file.seekable():
            source = stack.enter_context(_spooled(source))
        if kind == "zip":
            from tts_cli.documents.formats.zipped import kind_inside

            kind = kind_inside(source, suffix)
        yield Document(kind, source)


@contextmanager
def _spooled(source: Source) -> Iterator[Source]:
    import tempfile

    with tempfile.TemporaryFile() as copy:
        while block := source.file.read(1 << 20):
            if copy.write(block) and copy.tell() > _LARGEST_PIPED_BYTES:
                raise TtsError(f"{source.name} brings over 1 GiB; give it as a file")
        copy.seek(0)
        yield source._replace(file=copy)
