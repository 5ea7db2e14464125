"""MP3 encoding with LAME: through lameenc, or else through libsndfile.

lameenc has no wheel for some systems, such as Alpine. libsndfile cannot choose LAME's fast setting.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO, Any

from numpy.typing import NDArray

from tts_cli.audio.encoding import Encoding, in_blocks, pcm16
from tts_cli.audio.mp3_frames import BIT_RATES_KBPS, frame_of, xing_frame
from tts_cli.audio.tags import id3_tag
from tts_cli.errors import TtsError

_QUALITY = 7  # five times as quick as the default, and one voice at this bit rate needs no more
_BITS_PER_SAMPLE = 2
_LEAST_KBPS = 24


def mp3_stream(chunks: Iterable[NDArray[Any]], encoding: Encoding) -> Iterator[bytes]:
    """Yield untagged frames at a constant bit rate, from which a player can tell the length."""
    try:
        import lameenc
    except ImportError:
        return _libsndfile_stream(chunks, encoding)
    return filter(None, _lameenc_stream(lameenc.Encoder(), chunks, encoding))


def _lameenc_stream(
    encoder: Any, chunks: Iterable[NDArray[Any]], encoding: Encoding
) -> Iterator[bytes]:
    encoder.set_in_sample_rate(encoding.rate_hz)
    encoder.set_out_sample_rate(encoding.rate_hz)
    encoder.set_channels(encoding.channels)
    encoder.set_bit_rate(_kbps(encoding))
    encoder.set_quality(_QUALITY)
    encoder.silence()
    is_empty = True
    for chunk in chunks:
        is_empty &= not len(chunk)
        yield b"".join(encoder.encode(pcm16(each).tobytes()) for each in in_blocks(chunk))
    if is_empty:
        yield bytes(encoder.encode(bytes(2 * (encoding.rate_hz // 20) * encoding.channels)))
    yield bytes(encoder.flush())


def _libsndfile_stream(chunks: Iterable[NDArray[Any]], encoding: Encoding) -> Iterator[bytes]:
    import soundfile

    from tts_cli.audio.compressed import compressed_stream

    if "MP3" not in soundfile.available_formats():
        raise TtsError("this libsndfile cannot write mp3; install lameenc, or write WAV or Ogg")
    # libsndfile's compression level runs from each MPEG version's highest bit rate to its lowest.
    most, least = (320, 32) if encoding.rate_hz > 24_000 else (160, 8)
    most = 64 if encoding.rate_hz < 16_000 else most
    level = max(most - _kbps(encoding), 0) / (most - least)
    blocks = compressed_stream(
        chunks, replace(encoding, tags=()), compression_level=level, bitrate_mode="CONSTANT"
    )
    first = next(blocks)
    # LAME reserves an empty frame for its Xing header, and a decoder would play it.
    if (frame := frame_of(first[:4])) and not any(first[4 : frame.size]):
        first = first[frame.size :]
    if first:
        yield first
    yield from blocks


def write_mp3(file: IO[bytes], chunks: Iterable[NDArray[Any]], encoding: Encoding) -> None:
    """Write the tags, a Xing frame that states the encoder's delay and padding, and the sound."""
    samples = 0

    def counted() -> Iterator[NDArray[Any]]:
        nonlocal samples
        for chunk in chunks:
            samples += len(chunk)
            yield chunk

    start, header, size = file.write(id3_tag(encoding.tags)), b"", 0
    for block in mp3_stream(counted(), encoding):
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
