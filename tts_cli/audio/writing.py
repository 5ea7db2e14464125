"""Writing sound as it is made: to a file, all or nothing, or to a stream.

Chunks are floats or 16-bit; 1-D for one channel, and frames by channels for more.
"""

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from numpy.typing import NDArray

from tts_cli.audio.encoding import FORMATS, Encoding
from tts_cli.audio.uncompressed import uncompressed_stream, write_uncompressed
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer, write_all


def format_of(path: Path, asked: str | None = None) -> str:
    name = (
        asked
        or path.suffix.lower().removeprefix(".")
        or ("" if path.is_file() or not path.exists() else "wav")
    )
    if name not in FORMATS:
        raise TtsError(f"cannot tell a sound format from {path}; end it in .{', .'.join(FORMATS)}")
    return name


def write_sound(
    path: Path, chunks: Iterable[NDArray[Any]], rate_hz: int, *, channels: int = 1
) -> None:
    """Write the chunks in the format of the path's extension."""
    write_encoded(path, chunks, Encoding(format_of(path), rate_hz, channels))


def write_encoded(path: Path, chunks: Iterable[NDArray[Any]], encoding: Encoding) -> None:
    with atomic_writer(path) as file:
        write_to(file, chunks, encoding)


def write_to(file: BinaryIO, chunks: Iterable[NDArray[Any]], encoding: Encoding) -> None:
    """Write with true lengths in the header if it can be rewritten, and as a stream otherwise."""
    if not _is_rewritable(file):
        for block in encode_stream(chunks, encoding):
            write_all(file, block)
    elif encoding.format in ("wav", "raw"):
        write_uncompressed(file, chunks, encoding)
    elif encoding.format == "mp3":
        from tts_cli.audio.mp3_encoding import write_mp3

        write_mp3(file, chunks, encoding)
    else:
        from tts_cli.audio.compressed import write_compressed

        write_compressed(file, chunks, encoding)


def encode_stream(chunks: Iterable[NDArray[Any]], encoding: Encoding) -> Iterator[bytes]:
    """Yield each chunk's bytes. No header is sent before the first chunk, which may yet fail."""
    if encoding.format in ("wav", "raw"):
        return uncompressed_stream(chunks, encoding)
    if encoding.format == "mp3":
        from tts_cli.audio.mp3_encoding import mp3_stream

        return mp3_stream(chunks, encoding)
    from tts_cli.audio.compressed import compressed_stream

    return compressed_stream(chunks, encoding)


def _is_rewritable(file: BinaryIO) -> bool:
    if not file.seekable() or file.tell():
        return False
    # After the shell's >>, every write goes to the end, wherever we seek.
    if sys.platform == "win32":
        return "x" in file.mode
    import fcntl

    return not fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND
