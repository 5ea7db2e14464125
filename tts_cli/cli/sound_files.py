"""Recordings that commands read and write: files, pipes and the standard streams."""

import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click
import numpy as np

from tts_cli.audio.encoding import Encoding
from tts_cli.audio.writing import write_sound, write_to
from tts_cli.cli.text_input import STANDARD_STREAM
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError

if TYPE_CHECKING:
    from tts_cli.audio.reading import Sound

_MOST_CHANNELS = 8
_LARGEST_AMPLITUDE = 16.0  # a floating-point file can hold anything


class Recording:
    def __init__(self, sound: "Sound") -> None:
        self._sound = sound
        self.rate_hz, self.channel_count = sound.rate_hz, sound.channels
        self.seconds = -(-sound.count_frames() // sound.rate_hz)

    def chunks(self) -> Iterator[Floats]:
        """Yield a second of samples at a time, shaped (frames, channels)."""
        for chunk in self._sound.blocks(self.rate_hz):
            yield np.nan_to_num(chunk, posinf=0, neginf=0).clip(
                -_LARGEST_AMPLITUDE, _LARGEST_AMPLITUDE
            )


@contextmanager
def open_recording(path: Path) -> Iterator[Recording]:
    from tts_cli.audio.reading import open_sound

    with seekable(path) as file, open_sound(file) as sound:
        if sound.channels > _MOST_CHANNELS:
            raise TtsError(
                f"{file} has {sound.channels} channels; mix it down to {_MOST_CHANNELS} or fewer"
            )
        yield Recording(sound)


def refuse_sound_on_terminal(output: Path) -> None:
    if output == STANDARD_STREAM and sys.stdout.isatty():
        raise click.UsageError("- would print sound on the terminal; pipe it, or name a file")


def write_recording(path: Path, chunks: Iterable[Floats], like: Recording) -> None:
    """Write the chunks with the rate and channels of `like`; - streams WAV."""
    if path == STANDARD_STREAM:
        write_to(sys.stdout.buffer, chunks, Encoding("wav", like.rate_hz, like.channel_count))
    else:
        write_sound(path, chunks, like.rate_hz, channels=like.channel_count)


@contextmanager
def seekable(path: Path) -> Iterator[Path]:
    """Yield a path that a decoder can seek in; a pipe is copied to a temporary file."""
    is_standard = path == STANDARD_STREAM
    if not is_standard and not path.is_fifo():
        yield path
        return
    if is_standard and (sys.stdin is None or sys.stdin.isatty()):
        raise click.UsageError("- reads sound from a pipe; pipe some in, or name a file")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "sound")
        pipe = nullcontext(sys.stdin.buffer) if is_standard else path.open("rb")
        with pipe as stream, copy.open("wb") as file:
            shutil.copyfileobj(stream, file)
        try:
            yield copy
        except TtsError as error:
            name = "standard input" if is_standard else str(path)
            raise TtsError(str(error).replace(str(copy), name)) from error
