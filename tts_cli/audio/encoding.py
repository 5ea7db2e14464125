"""The format of a sound file to be written, and conversion to 16-bit PCM."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.errors import TtsError

FORMATS = ("wav", "flac", "ogg", "mp3", "opus", "raw")
CODECS = ("mulaw", "alaw")
TELEPHONE_RATE_HZ = 8000
Tags = tuple[tuple[str, str], ...]  # title, album, artist and tracknumber

_RATES_HZ = {
    "mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
    "opus": (8000, 12000, 16000, 24000, 48000),
}
_BLOCK_FRAMES = 1 << 16  # the Vorbis encoder keeps each write on the stack


@dataclass(frozen=True)
class Encoding:
    format: str
    rate_hz: int
    channels: int = 1
    codec: str | None = None  # one of CODECS, in place of 16-bit samples
    tags: Tags = ()

    def __post_init__(self) -> None:
        if self.rate_hz not in _RATES_HZ.get(self.format, (self.rate_hz,)):
            rates = ", ".join(map(str, _RATES_HZ[self.format]))
            raise TtsError(
                f"{self.format} cannot have a rate of {self.rate_hz} Hz; choose one of {rates}"
            )
        if self.format == "mp3" and self.channels > 2:
            raise TtsError(f"mp3 cannot have {self.channels} channels; write WAV, FLAC or Ogg")
        if self.codec and self.format not in ("wav", "raw"):
            raise TtsError(f"{self.format} cannot hold {self.codec}; write wav or raw")


def pcm16(samples: NDArray[Any]) -> NDArray[np.int16]:
    """Return little-endian 16-bit samples, from floats or from 16-bit integers."""
    if samples.dtype.kind == "i":
        return np.ascontiguousarray(samples, "<i2")
    scaled = samples * np.float32(32767)
    np.rint(scaled, out=scaled).clip(np.float32(-32768), np.float32(32767), out=scaled)
    return scaled.astype("<i2", order="C")


def in_blocks(chunk: NDArray[Any]) -> Iterator[NDArray[Any]]:
    return (chunk[start : start + _BLOCK_FRAMES] for start in range(0, len(chunk), _BLOCK_FRAMES))
