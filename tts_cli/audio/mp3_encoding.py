"""MP3 through LAME, set for speech. libsndfile's own LAME has no way to its quick settings."""

from collections.abc import Iterable, Iterator
from typing import IO, Any

import lameenc
import numpy as np
from numpy.typing import NDArray

from tts_cli.audio.encoding import Encoding, in_blocks, pcm16
from tts_cli.audio.mp3_frames import BIT_RATES_KBPS, frame_of, xing_frame
from tts_cli.audio.tags import id3_tag

_QUALITY = 7  # five times as quick as the default, and one voice at this bit rate needs no more
_BITS_PER_SAMPLE = 2
_LEAST_KBPS = 24


def mp3_stream(chunks: Iterable[NDArray[Any]], encoding: Encoding) -> Iterator[bytes]:
    """At a constant bit rate, by which a player knows the length without a header."""
    encoder = lameenc.Encoder()
    encoder.set_in_sample_rate(encoding.rate_hz)
    encoder.set_out_sample_rate(encoding.rate_hz)
    encoder.set_channels(encoding.channels)
    encoder.set_bit_rate(_kbps(encoding))
    encoder.set_quality(_QUALITY)
    encoder.silence()
    is_empty = True
    for chunk in chunks:
        is_empty &= not len(chunk)
        if block := b"".join(encoder.encode(pcm16(each).tobytes()) for each in in_blocks(chunk)):
            yield block
    if is_empty:
        yield bytes(
            encoder.encode(np.zeros(encoding.rate_hz // 20 * encoding.channels, "<i2").tobytes())
        )
    yield bytes(encoder.flush())


def write_mp3(file: IO[bytes], chunks: Iterable[NDArray[Any]], encoding: Encoding) -> None:
    """With its tags, and the frame by which a player drops the encoder's delay and padding."""
    samples = 0

    def counted() -> Iterator[NDArray[Any]]:
        nonlocal samples
        for chunk in chunks:
            samples += len(chunk)
            yield chunk

    start, header, size = file.write(id3_tag(encoding.tags)), b"", 0
    for block in filter(None, mp3_stream(counted(), encoding)):
        if not header:
            header = block[:4]
            file.write(xing_frame(header, 0, 0, 0))
        size += file.write(block)
    frame = frame_of(header)
    assert frame
    frames = round(size * encoding.rate_hz / (125 * frame.samples * _kbps(encoding)))
    end = file.tell()
    file.seek(start)
    file.write(xing_frame(header, frames, size, samples or encoding.rate_hz // 20))
    file.seek(end)


def _kbps(encoding: Encoding) -> int:
    # LAME stops at 64 for the lowest rates.
    wanted = max(_BITS_PER_SAMPLE * encoding.rate_hz * encoding.channels / 1000, _LEAST_KBPS)
    return next(each for each in BIT_RATES_KBPS[encoding.rate_hz > 24_000] if each >= wanted)
