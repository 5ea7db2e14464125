"""Opening a file or pipe of any kind as text, blocks or rows."""

import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from itertools import islice
from pathlib import PurePath
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from tts_cli.documents.blocks import Block, Source, as_chunks
from tts_cli.documents.decoding import read_error, stream_text
from tts_cli.documents.front_matter import without_front_matter
from tts_cli.documents.kinds import HEAD_BYTES, PLAIN, TABLES, detect_kind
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
        """Yield text as it arrives; "" means that a pipe is idle, or a paragraph has ended."""
        if not self.is_plain:
            yield from as_chunks(self.blocks())
            return
        chunks = stream_text(self.source.file, self.source.encoding, name=self.source.name)
        for first in islice(chunks, 1):
            yield without_front_matter(first, {})
        yield from chunks

    def table(self) -> "Table":
        """Return the table of an XLSX or Anki document."""
        return self._reader().read_table(self.source)

    def blocks(self) -> Iterator[Block]:
        """Yield the paragraphs and headings of a document that is not plain text."""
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
def open_stream(
    file: io.BufferedReader, name: str, encoding: str | None, note: Callable[[str], None]
) -> Iterator[Document]:
    suffix = PurePath(name).suffix.lower()
    with ExitStack() as stack:
        try:
            kind = detect_kind(file.peek(HEAD_BYTES)[:HEAD_BYTES], suffix, name)
        except OSError as error:
            raise read_error(name, error) from error
        source = Source(file, name, encoding, note, {})
        if kind == "lyrics" and not file.seekable() and suffix != ".lrc":
            kind = PLAIN  # a live log has such times too, and cannot be waited for
        if kind in ("zip", "pdf") and not file.seekable():
            source = stack.enter_context(_spooled(source))
        if kind == "zip":
            from tts_cli.documents.formats.zipped import detect_zip_kind

            kind = detect_zip_kind(source, suffix)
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
