"""Zip containers (EPUB, DOCX, XLSX), with limits on their unpacked size."""

import lzma
import posixpath
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO
from urllib.parse import unquote
from xml.etree import ElementTree

from tts_cli.documents.blocks import Source
from tts_cli.documents.decoding import decode_bytes
from tts_cli.documents.kinds import refuse_by_suffix, unsupported_format
from tts_cli.errors import TtsError

MOST_FILES = 50_000
LARGEST_PART_BYTES = 256 << 20
LARGEST_TEXT_BYTES = 512 << 20
_LARGEST_LIST_BYTES = 16 << 20  # of a part that is held as a tree
_MEDIA = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".tif", ".tiff", ".mp3", ".mp4", ".m4a", ".wav")
_KINDS = {"meta-inf/container.xml": "epub", "word/": "docx", "xl/": "xlsx"}
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError,
    ElementTree.ParseError, UnicodeError,
)  # fmt: skip


class Package:
    """A zip container whose parts are looked up without regard to letter case."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self.name = archive, name
        self.parts = {_stored_name(each).casefold(): each for each in archive.infolist()}
        self._unpacked_bytes = 0

    def __contains__(self, part: str) -> bool:
        return part.casefold() in self.parts

    def open(self, part: str, largest_bytes: int = LARGEST_PART_BYTES) -> IO[bytes]:
        if part not in self:
            raise TtsError(f"{self.name} is damaged: {part} is missing from it; get it again")
        entry = self.parts[part.casefold()]
        if entry.flag_bits & 1:
            raise TtsError(f"{self.name} is locked with a password; save a copy without one")
        # zipfile stops at the stated size, so that is safe to go by.
        self.check_parts([part], largest_bytes)
        self._unpacked_bytes += entry.file_size
        return self._archive.open(entry)

    def check_parts(self, parts: Iterable[str], largest_bytes: int) -> None:
        """Raise if one of the parts is too large, or all are with those that were read before."""
        total_bytes = self._unpacked_bytes
        for part in filter(self.__contains__, parts):
            total_bytes += (size := self.parts[part.casefold()].file_size)
            if size > largest_bytes:
                raise _too_large(self.name, f"{part} unpacks to over {largest_bytes >> 20} MiB")
        if total_bytes > LARGEST_TEXT_BYTES:
            raise _too_large(self.name, "its text unpacks to over 512 MiB")

    def read(self, part: str, largest_bytes: int) -> bytes:
        with self.open(part, largest_bytes) as file:
            return file.read(largest_bytes)

    def tree(self, part: str) -> ElementTree.Element:
        """Return a part's XML without namespaces. It is decoded here, as Expat cannot read GBK."""
        text = decode_bytes(self.read(part, _LARGEST_LIST_BYTES), name=f"{self.name}: {part}")
        if "<!ENTITY" in text:
            raise TtsError(
                f"{self.name}: {part} defines entities, which is not allowed; save it anew"
            )
        root = ElementTree.fromstring(text.lstrip().replace("&nbsp;", " "))
        for element in root.iter():
            element.tag = local_name(element.tag)
            element.attrib = {local_name(key): value for key, value in element.attrib.items()}
        return root

    def check_sizes(self) -> None:
        """Raise if the parts are too large, before a library opens them itself."""
        sizes = [each.file_size for name, each in self.parts.items() if not name.endswith(_MEDIA)]
        if max(sizes, default=0) > LARGEST_PART_BYTES or sum(sizes) > LARGEST_TEXT_BYTES:
            raise _too_large(self.name, "it unpacks to over 256 MiB in one part, or 512 MiB in all")


@contextmanager
def open_package(source: Source) -> Iterator[Package]:
    try:
        with zipfile.ZipFile(source.file) as archive:
            if len(archive.filelist) > MOST_FILES:
                raise _too_large(source.name, f"it holds over {MOST_FILES:,} files")
            yield Package(archive, source.name)
    except _DAMAGE as error:
        raise TtsError(f"{source.name} is damaged ({error}); get it again") from error


def detect_zip_kind(source: Source, suffix: str) -> str:
    with open_package(source) as package:
        for opening, kind in _KINDS.items():
            if any(part.startswith(opening) for part in package.parts):
                return kind
        if "meta-inf/manifest.xml" in package:
            raise unsupported_format(source.name, "an OpenDocument file", "save it as DOCX or XLSX")
    refuse_by_suffix(suffix, source.name)
    raise unsupported_format(
        source.name, "a zip archive, and no EPUB, DOCX or XLSX file", "unpack it"
    )


def local_name(name: str) -> str:
    """Return the name without its XML namespace."""
    return name.rpartition("}")[2]


def resolve_link(base: str, link: str) -> tuple[str, str]:
    """Return the part and the anchor that a link in the part `base` leads to."""
    path, _, anchor = link.partition("#")
    joined = posixpath.join(posixpath.dirname(base), unquote(path)) if path else base
    return posixpath.normpath(joined).lstrip("/"), unquote(anchor)


def _stored_name(entry: zipfile.ZipInfo) -> str:
    """Return the entry's name. Many programs write UTF-8 without setting its flag."""
    with suppress(UnicodeError):
        if not entry.flag_bits & 0x800:
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _too_large(name: str, cause: str) -> TtsError:
    return TtsError(f"{name} is too large: {cause}; split it")
