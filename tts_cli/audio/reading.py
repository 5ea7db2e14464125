"""Reading sound files of any common format, rate and number of channels."""

import io
import mmap
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import soundfile

from tts_cli.audio.mp3_frames import Content, Run, runs_of
from tts_cli.audio.ogg_chain import links_of
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.resample import resample, resample_stream
from tts_cli.errors import TtsError

SOUND_SUFFIXES = (".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".caf")
UNREADABLE_SUFFIXES = (".m4a", ".aac", ".wma", ".webm", ".amr", ".mp4")
RECORDING_SUFFIXES = (*SOUND_SUFFIXES, *UNREADABLE_SUFFIXES)
_RATES_HZ = range(4000, 384_001)
_UNKNOWN_FRAMES = 1 << 60
_BLOCK_FRAMES = 1 << 18


class _Decoder(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Return False, or soundfile seeks after each read, which breaks MP3 and piped FLAC."""
        return False

    def pieces(self, frames: int, dtype: str) -> Iterator[Floats]:
        while len(piece := self.read(frames, dtype, always_2d=True)):
            yield piece


class _RunFile(io.RawIOBase):
    """Some frames of an MP3 file, or pages of an Ogg file, as a file of their own."""

    def __init__(self, file: BinaryIO, run: Run) -> None:
        self._file, self._run, self._place = file, run, 0
        self._size = len(run.head) + run.stop - run.start

    def tell(self) -> int:
        return self._place

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._place = max(0, (0, self._place, self._size)[whence] + offset)
        return self._place

    def readinto(self, buffer: Any) -> int:
        head, start, _ = self._run
        wanted = max(0, min(len(buffer), self._size - self._place))
        data = head[self._place : self._place + wanted]
        self._file.seek(start + max(0, self._place - len(head)))
        data += self._file.read(wanted - len(data))
        buffer[: len(data)] = data
        self._place += len(data)
        return len(data)


class Sound:
    """An open sound file. Joined files are one sound, with the first's rate and channels."""

    def __init__(self, openers: list[Callable[[], _Decoder]]) -> None:
        self._openers = openers
        with openers[0]() as first:
            self.rate_hz: int = first.samplerate
            self.channels: int = first.channels

    def count_frames(self) -> int:
        total = 0
        for opener in self._openers:
            with opener() as part:
                frames = part.frames
                if frames > _UNKNOWN_FRAMES:
                    frames = sum(map(len, part.pieces(_BLOCK_FRAMES, "int16")))
                total += frames * self.rate_hz // part.samplerate
        return total

    def blocks(self, frames: int, dtype: str = "float64") -> Iterator[Floats]:
        """Yield (frames, channels) blocks of at most about `frames` frames."""
        for opener in self._openers:
            with opener() as part:
                pieces = part.pieces(frames, dtype)
                if (part.samplerate, part.channels) != (self.rate_hz, self.channels):
                    mono = resample_stream(map(to_mono, pieces), part.samplerate, self.rate_hz)
                    pieces = (np.tile(each[:, None], self.channels) for each in mono if len(each))
                yield from pieces


@contextmanager
def open_sound(source: Path | bytes) -> Iterator[Sound]:
    """Open a file, or a file's content; whatever goes wrong while reading becomes a TtsError."""
    name = "it" if isinstance(source, bytes) else source
    try:
        file: BinaryIO = io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")
    except OSError as error:
        raise TtsError(f"cannot read {name}: {error.strerror}; check the path") from error
    try:
        with file:
            runs = _runs(source) if isinstance(source, bytes) else _runs_in(file)
            sound = Sound(
                [partial(_decoder, file, run) for run in runs] or [partial(_decoder, file)]
            )
            if sound.rate_hz not in _RATES_HZ:
                raise TtsError(f"{name} has a rate of {sound.rate_hz} Hz; use 4 to 384 kHz")
            yield sound
    except soundfile.SoundFileError as error:
        raise TtsError(
            f"{name} is damaged, or not sound that we can read; give a WAV, FLAC, Ogg or MP3 file"
        ) from error


def _runs(content: Content) -> list[Run]:
    return links_of(content) or list(runs_of(content))


def _runs_in(file: BinaryIO) -> list[Run]:
    with ExitStack() as stack, suppress(OSError, ValueError):  # an empty file cannot be mapped
        content = stack.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return _runs(content)
    return []


def _decoder(file: BinaryIO, run: Run | None = None) -> _Decoder:
    if file.seekable():
        file.seek(0)
    return _Decoder(_RunFile(file, run) if run else file)


def read_mono(source: Path | bytes, rate_hz: int, *, longest_s: float) -> Floats:
    return resample(*read_native(source, longest_s=longest_s), rate_hz)


def read_native(source: Path | bytes, *, longest_s: float) -> tuple[Floats, int]:
    """Return mono samples and their sample rate in Hz."""
    with open_sound(source) as sound:
        blocks: list[Floats] = [np.zeros((0, sound.channels))]
        frames = 0
        for block in sound.blocks(_BLOCK_FRAMES):
            blocks.append(block)
            if (frames := frames + len(block)) > round(longest_s * sound.rate_hz):
                name = "it" if isinstance(source, bytes) else source
                raise TtsError(f"{name} is longer than {longest_s:g} s; cut it shorter")
    return to_mono(np.concatenate(blocks)), sound.rate_hz


def to_mono(channels: Floats) -> Floats:
    """Return the mean of the channels, or the loudest one if they cancel each other."""
    channels = np.nan_to_num(channels, posinf=0, neginf=0)
    if channels.shape[1] == 1:
        return channels[:, 0]
    mean, energies = channels.mean(axis=1), (channels**2).sum(axis=0)
    return mean if mean @ mean >= 0.2 * energies.max() else channels[:, energies.argmax()]
