"""Decoding bytes to text, in the encodings common for Chinese."""

import codecs
import io
import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from tts_cli.errors import TtsError

_BLOCK_BYTES = 1 << 16
_LARGEST_WHOLE_BYTES = 64 << 20
_IDLE_S = 0.05
_BYTE_ORDER_MARKS = (  # UTF-32 first, as its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"\x84\x31\x95\x33", "gb18030"),
)
# Files that go by the name on the left often use the characters that the right one adds.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
_CONTROL_BYTES = bytes({*range(32)} - {*b"\t\n\v\f\r\x1b"})


def decode_bytes(
    data: bytes, encoding: str | None = None, *, name: str, has_option: bool = False
) -> str:
    """Return the text. Errors call the input `name`, and suggest --encoding if `has_option`."""
    return _Decoder(encoding, name, has_option).decode(data, final=True)


def stream_text(file: BinaryIO, encoding: str | None = None, *, name: str) -> Iterator[str]:
    """Yield text as it arrives, and "" whenever a pipe or a terminal is idle."""
    decoder = _Decoder(encoding, name, has_option=True)
    held = b""
    for block in _blocks(file, name):
        held += block
        # A guess is safer on many bytes, so they are held for as long as more keep coming.
        if decoder.encoding or not block or len(held) >= _BLOCK_BYTES:
            if held and (text := decoder.decode(held, final=False)):
                yield text
            held = b""
        if not block:
            yield ""
    if text := decoder.decode(held, final=True):
        yield text


def read_text_file(
    path: Path, encoding: str | None = None, *, max_bytes: int, has_option: bool = False
) -> str:
    try:
        with open(path, "rb") as file:
            data = read_all_bytes(file, str(path), max_bytes)
    except OSError as error:
        raise read_error(str(path), error) from error
    return decode_bytes(data, encoding, name=str(path), has_option=has_option)


def read_all_text(file: BinaryIO, name: str, encoding: str | None) -> str:
    content = read_all_bytes(file, name, _LARGEST_WHOLE_BYTES)
    return decode_bytes(content, encoding, name=name, has_option=True)


def read_all_bytes(file: BinaryIO, name: str, max_bytes: int) -> bytes:
    data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise TtsError(f"{name} is larger than the limit of {max_bytes:,} bytes; split it")
    return data


class _Decoder:
    def __init__(self, encoding: str | None, name: str, has_option: bool) -> None:
        self.encoding = _known_encoding(encoding) if encoding else None
        self._name = name
        self._remedy = (
            "save it as UTF-8 text" + ", or name its encoding with --encoding" * has_option
        )
        self._codec: codecs.IncrementalDecoder | None = None
        self._lines = 0
        self._at_start = True
        self._after_return = False

    def decode(self, data: bytes, *, final: bool) -> str:
        text = self._characters(data, final)
        if not text:
            return ""
        if self._at_start:
            text = text.removeprefix("\ufeff")
        if self._after_return:
            text = text.removeprefix("\n")
        self._at_start, self._after_return = False, text.endswith("\r")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise self._not_text()
        self._lines += text.count("\n")
        return text

    def _characters(self, data: bytes, final: bool) -> str:
        if self._codec is None:
            self.encoding = self._choose_encoding(data, final)
            if self.encoding is None:
                return data.decode("ascii")
            self._codec = codecs.getincrementaldecoder(self.encoding)()
        try:
            return self._codec.decode(data, final)
        except UnicodeError as error:
            line = self._lines + data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise TtsError(
                f"{self._name}, line {line}: not valid {self.encoding} text; {self._remedy}"
            ) from error

    def _choose_encoding(self, data: bytes, final: bool) -> str | None:
        """Return the encoding, or None while all of the input is ASCII."""
        marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
        if self.encoding in ("utf-16", "utf-32") and not marked:
            return self._guess(data, (f"{self.encoding}-le", f"{self.encoding}-be"), final)
        if self.encoding or marked:
            return self.encoding or marked
        if len(data.translate(None, _CONTROL_BYTES)) == len(data):
            if data.isascii():
                if not (self._at_start and _may_be_utf16(data)):
                    return None
            elif _is_plainly_utf8(data, final):
                return "utf-8"
        return self._guess(data, None, final)

    def _guess(self, data: bytes, candidates: tuple[str, ...] | None, final: bool) -> str:
        from tts_cli.documents.charset_guess import CANDIDATES, likeliest_encoding

        encoding = likeliest_encoding(data, candidates or CANDIDATES, final=final)
        if encoding is None:
            raise self._not_text()
        return encoding

    def _not_text(self) -> TtsError:
        return TtsError(
            f"{self._name} is binary, or not text in UTF-8, UTF-16, GB18030 or Big5; {self._remedy}"
        )


def _may_be_utf16(data: bytes) -> bool:
    """Return whether short ASCII could be UTF-16, in which 你好 is "`O}Y"."""
    if len(data) % 2 or not 4 <= len(data) <= 64:
        return False
    return min(data[1::2]) >= 0x30 or min(data[::2]) >= 0x30


def _is_plainly_utf8(data: bytes, final: bool) -> bool:
    """Return whether it is surely UTF-8. Short GBK can pass for Greek or Hebrew in UTF-8."""
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(data, final)
    except UnicodeError:
        return False
    return len(data) > 64 or any("\u3000" <= character <= "\u9fff" for character in text)


def _known_encoding(encoding: str) -> str:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)  # refuses codecs such as base64 too
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError) as error:
        raise TtsError(
            f"unknown encoding {encoding!r}; try utf-8, utf-16, gb18030 or big5"
        ) from error
    return _SUPERSETS.get(name, name)


def _blocks(file: BinaryIO, name: str) -> Iterator[bytes]:
    """Yield blocks of bytes as they arrive, and an empty one before each wait."""
    read = getattr(file, "read1", file.read)
    is_live = False
    with suppress(OSError, ValueError):  # a file in memory has no descriptor
        is_live = not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    try:
        while block := read(_BLOCK_BYTES):
            yield block
            if is_live and _is_idle(file, block):
                yield b""
    except OSError as error:
        raise read_error(name, error) from error


def _is_idle(file: BinaryIO, last_block: bytes) -> bool:
    import select

    try:
        return not select.select([file], [], [], _IDLE_S)[0]
    except OSError:  # Windows cannot wait on a pipe, but a short read shows that it ran dry
        return len(last_block) < io.DEFAULT_BUFFER_SIZE // 2


def read_error(name: str, error: OSError) -> TtsError:
    return TtsError(f"cannot read {name}: {error.strerror or error}; check the path and its rights")
