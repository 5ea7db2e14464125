"""FLAC, Ogg Vorbis, Opus and MP3 encoding through libsndfile."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from tts_cli.audio.encoding import Encoding, in_blocks, pcm16
from tts_cli.errors import TtsError

_CODECS = {
    "flac": ("FLAC", "PCM_16"),
    "ogg": ("OGG", "VORBIS"),
    "opus": ("OGG", "OPUS"),
    "mp3": ("MP3", "MPEG_LAYER_III"),
}


def write_compressed(file: IO[bytes], chunks: Iterable[NDArray[Any]], encoding: Encoding) -> None:
    for _ in _compress(file, chunks, encoding):
        pass


def compressed_stream(
    chunks: Iterable[NDArray[Any]], encoding: Encoding, **settings: Any
) -> Iterator[bytes]:
    """Yield what the encoder has written after each chunk. `settings` go to SoundFile.

    The lengths that it puts into the header at the end never reach the reader, and FLAC's
    encoder garbles its ending on a pipe, so it writes to a temporary file.
    """
    sent = 0
    with tempfile.TemporaryFile(buffering=0) as spool:
        for _ in _compress(spool, chunks, encoding, **settings):
            position = spool.tell()
            spool.seek(sent)
            block = spool.read()
            spool.seek(position)
            sent += len(block)
            if block:
                yield block


def _compress(
    file: IO[bytes], chunks: Iterable[NDArray[Any]], encoding: Encoding, **settings: Any
) -> Iterator[None]:
    """Encode to `file`, yielding after each chunk and once more when the file is complete."""
    container, codec = _CODECS[encoding.format]
    shape = (encoding.rate_hz, encoding.channels, codec)
    try:
        with soundfile.SoundFile(
            file.fileno(), "w", *shape, format=container, closefd=False, **settings
        ) as sound:
            for name, value in encoding.tags:
                setattr(sound, name, value)
            for chunk in chunks:
                for block in in_blocks(chunk):
                    # libsndfile 1.2.2 garbles stereo MP3 that is given as 16-bit samples.
                    sound.write(pcm16(block) / 32768 if container == "MP3" else pcm16(block))
                yield
            if not sound.frames:
                # These formats write no header until they have a sample.
                sound.write(np.zeros((encoding.rate_hz // 20, encoding.channels)))
    except soundfile.SoundFileError as error:
        _check_room(file)
        raise TtsError(f"cannot write {encoding.format}: {error}; use WAV") from error
    _check_room(file)
    yield


def _check_room(file: IO[bytes]) -> None:
    """Raise OSError if the disk is full, which libsndfile does not report as such."""
    end = os.lseek(file.fileno(), 0, os.SEEK_END)
    os.write(file.fileno(), b"\0")
    if os.fstat(file.fileno()).st_size > end:
        os.ftruncate(file.fileno(), end)
    os.lseek(file.fileno(), end, os.SEEK_SET)
