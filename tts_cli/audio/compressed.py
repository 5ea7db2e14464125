"""FLAC, Ogg and MP3, through libsndfile."""

import tempfile
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np
import soundfile

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError

_CODECS = {
    "flac": ("FLAC", "PCM_16"),
    "ogg": ("OGG", "VORBIS"),
    "opus": ("OGG", "OPUS"),
    "mp3": ("MP3", "MPEG_LAYER_III"),
}
_RATES_HZ = {
    "mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
    "opus": (8000, 12000, 16000, 24000, 48000),
}
_LARGEST_WRITE = 1 << 16  # the Vorbis encoder keeps each write on the stack


def check_rate(format: str, rate_hz: int) -> None:
    if rate_hz not in _RATES_HZ.get(format, (rate_hz,)):
        rates = ", ".join(map(str, _RATES_HZ[format]))
        raise TtsError(f"{format} cannot have a rate of {rate_hz} Hz; choose one of {rates}")


def compress_into(
    file: IO[bytes], chunks: Iterable[Floats], rate_hz: int, *, format: str, channels: int
) -> None:
    for _ in _compress(file, chunks, rate_hz, format, channels, is_streamed=False):
        pass


def compress_stream(
    chunks: Iterable[Floats], rate_hz: int, *, format: str, channels: int
) -> Iterator[bytes]:
    """Yield what the encoder has written after each chunk.

    The lengths that it puts into the header at the end never reach the reader, and FLAC's
    encoder garbles its ending on a pipe, so it writes to a temporary file.
    """
    sent = 0
    with tempfile.TemporaryFile(buffering=0) as spool:
        for _ in _compress(spool, chunks, rate_hz, format, channels, is_streamed=True):
            position = spool.tell()
            spool.seek(sent)
            block = spool.read()
            spool.seek(position)
            sent += len(block)
            if block:
                yield block


def _compress(
    file: IO[bytes],
    chunks: Iterable[Floats],
    rate_hz: int,
    format: str,
    channels: int,
    *,
    is_streamed: bool,
) -> Iterator[None]:
    """Pause after each chunk, and once more when the file is complete."""
    check_rate(format, rate_hz)
    container, codec = _CODECS[format]
    # With no length in its header, only a constant bit rate tells a player how long an MP3 is.
    constant = (
        {"bitrate_mode": "CONSTANT", "compression_level": 0.6}
        if is_streamed and format == "mp3"
        else {}
    )
    try:
        with soundfile.SoundFile(
            file.fileno(),
            "w",
            rate_hz,
            channels,
            codec,
            format=container,
            closefd=False,
            **constant,
        ) as sound:
            for chunk in chunks:
                for start in range(0, len(chunk), _LARGEST_WRITE):
                    sound.write(chunk[start : start + _LARGEST_WRITE].clip(-1, 1))
                yield
            if not sound.frames:
                # These formats write no header until they have a sample.
                sound.write(np.zeros((rate_hz // 20, channels)))
    except soundfile.SoundFileError as error:
        raise TtsError(
            f"cannot write {format}: {error}; check for room on the disk, or use WAV"
        ) from error
    yield
