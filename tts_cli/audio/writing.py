"""Writing sound as it is made: to a file, all or nothing, or to a stream."""

import os
import struct
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer

FORMATS = ("wav", "flac", "ogg", "mp3", "raw")
LARGEST_WAV_BYTES = 2**32 - 64
_UNKNOWN_SIZE = 0xFFFFFFFF  # what streamed WAV has by custom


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
    path: Path,
    chunks: Iterable[Floats],
    rate_hz: int,
    *,
    format: str | None = None,
    channels: int = 1,
) -> None:
    """Chunks are 1-D when there is one channel, and frames by channels when there are more."""
    format = format_of(path, format)
    with atomic_writer(path) as file:
        write_to(file, chunks, rate_hz, format=format, channels=channels)


def write_to(
    file: BinaryIO, chunks: Iterable[Floats], rate_hz: int, *, format: str, channels: int = 1
) -> None:
    """With true lengths in the header where it can be rewritten, and as a stream elsewhere."""
    writer = encode_into if _is_rewritable(file) else stream_sound
    writer(file, chunks, rate_hz, format=format, channels=channels)


def _is_rewritable(file: BinaryIO) -> bool:
    if not file.seekable() or file.tell():
        return False
    # After the shell's >>, every write goes to the end, wherever we seek.
    if sys.platform == "win32":
        return "x" in file.mode
    import fcntl

    return not fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND


def encode_into(
    file: BinaryIO, chunks: Iterable[Floats], rate_hz: int, *, format: str, channels: int = 1
) -> None:
    """Write a complete file, with true lengths in its header, to something seekable."""
    if format not in ("wav", "raw"):
        from tts_cli.audio.compressed import compress_into

        compress_into(file, chunks, rate_hz, format=format, channels=channels)
        return
    header = wav_header(rate_hz, channels) if format == "wav" else b""
    file.write(header)
    size = 0
    for chunk in chunks:
        size += 2 * chunk.size
        if header and size > LARGEST_WAV_BYTES:
            raise TtsError(
                "the sound passes WAV's limit of 4 GiB; write .flac, .ogg or .mp3 instead"
            )
        file.write(pcm16(chunk))
    if header:
        file.seek(0)
        file.write(wav_header(rate_hz, channels, size))
        file.seek(0, os.SEEK_END)


def stream_sound(
    stream: BinaryIO, chunks: Iterable[Floats], rate_hz: int, *, format: str, channels: int = 1
) -> None:
    for block in encode_stream(chunks, rate_hz, format=format, channels=channels):
        stream.write(block)
        stream.flush()


def encode_stream(
    chunks: Iterable[Floats], rate_hz: int, *, format: str, channels: int = 1
) -> Iterator[bytes]:
    """The bytes of each chunk at once. Nothing comes before the first, which may yet fail."""
    if format not in ("wav", "raw"):
        from tts_cli.audio.compressed import compress_stream

        yield from compress_stream(chunks, rate_hz, format=format, channels=channels)
        return
    header = wav_header(rate_hz, channels) if format == "wav" else b""
    for chunk in chunks:
        yield header + pcm16(chunk)
        header = b""
    if header:
        yield wav_header(rate_hz, channels, 0)


def pcm16(samples: Floats) -> bytes:
    scaled = samples * np.float32(32767)
    return (
        np.rint(scaled, out=scaled)
        .clip(np.float32(-32768), np.float32(32767), out=scaled)
        .astype("<i2")
        .tobytes()
    )


def wav_header(rate_hz: int, channels: int, data_bytes: int = _UNKNOWN_SIZE) -> bytes:
    return struct.pack(
        "<4sI4s4sIHHIIHH4sI",
        *(b"RIFF", min(data_bytes + 36, _UNKNOWN_SIZE), b"WAVE"),
        *(b"fmt ", 16, 1, channels, rate_hz, 2 * channels * rate_hz, 2 * channels, 16),
        *(b"data", data_bytes),
    )
