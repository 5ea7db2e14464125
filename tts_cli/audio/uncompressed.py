"""WAV and raw samples, of 16 bits or in G.711."""

import io
import struct
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.audio.encoding import Encoding, pcm16
from tts_cli.errors import TtsError

LARGEST_WAV_BYTES = 2**32 - 4096
_UNKNOWN_SIZE = 0xFFFFFFFF  # what streamed WAV has by custom
_FORMAT_NUMBERS = {None: 1, "alaw": 6, "mulaw": 7}


def write_uncompressed(file: IO[bytes], chunks: Iterable[NDArray[Any]], encoding: Encoding) -> None:
    is_wav, size = encoding.format == "wav", 0
    file.write(wav_header(encoding) if is_wav else b"")
    for chunk in chunks:
        size += (coded := _encode(chunk, encoding.codec)).nbytes
        if is_wav and size > LARGEST_WAV_BYTES:
            raise TtsError(
                "the sound passes WAV's limit of 4 GiB; write .flac, .ogg or .mp3 instead"
            )
        file.write(coded.data)
    if is_wav:
        trailer = bytes(size % 2)
        if encoding.tags:
            from tts_cli.audio.tags import wav_tags

            trailer += wav_tags(encoding.tags)
        file.write(trailer)
        file.seek(0)
        file.write(wav_header(encoding, size, len(trailer)))
        file.seek(0, io.SEEK_END)


def uncompressed_stream(chunks: Iterable[NDArray[Any]], encoding: Encoding) -> Iterator[bytes]:
    header = wav_header(encoding) if encoding.format == "wav" else b""
    for chunk in chunks:
        if block := header + _encode(chunk, encoding.codec).tobytes():
            yield block
        header = b""
    if header:
        yield wav_header(encoding, 0)


def wav_header(
    encoding: Encoding, data_bytes: int = _UNKNOWN_SIZE, trailing_bytes: int = 0
) -> bytes:
    sample_bytes = 1 if encoding.codec else 2
    frame_bytes, rate_hz = sample_bytes * encoding.channels, encoding.rate_hz
    fields = struct.pack(
        "<HHIIHH",
        *(_FORMAT_NUMBERS[encoding.codec], encoding.channels, rate_hz),
        *(frame_bytes * rate_hz, frame_bytes, 8 * sample_bytes),
    )
    if encoding.codec:  # any other format than PCM has a longer chunk, and states its frames
        frames = data_bytes // frame_bytes
        chunks = struct.pack("<4sI18s4sII", b"fmt ", 18, fields, b"fact", 4, frames)
    else:
        chunks = struct.pack("<4sI16s", b"fmt ", 16, fields)
    size = min(12 + len(chunks) + data_bytes + trailing_bytes, _UNKNOWN_SIZE)
    riff = struct.pack("<4sI4s", b"RIFF", size, b"WAVE")
    return riff + chunks + struct.pack("<4sI", b"data", data_bytes)


def _encode(chunk: NDArray[Any], codec: str | None) -> NDArray[Any]:
    samples = pcm16(chunk).ravel()
    return _companding(codec)[samples.view("<u2")] if codec else samples


@cache
def _companding(codec: str) -> NDArray[np.uint8]:
    """Return libsndfile's G.711 code for every 16-bit sample."""
    import soundfile

    every = np.arange(1 << 16, dtype=np.uint16).view(np.int16).clip(-32767)
    soundfile.write(codes := io.BytesIO(), every, 8000, codec.upper()[-4:], format="RAW")
    return np.frombuffer(codes.getvalue(), np.uint8)
