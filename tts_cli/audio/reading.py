"""Reading sound files of any common format, rate and number of channels."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.resample import resample
from tts_cli.errors import TtsError

SOUND_SUFFIXES = (".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".caf")
UNREADABLE_SUFFIXES = (".m4a", ".aac", ".wma", ".webm", ".amr", ".mp4")
_RATES_HZ = range(4000, 384_001)


@contextmanager
def open_sound(source: Path | bytes) -> Iterator[soundfile.SoundFile]:
    """Open a file, or a file's content; whatever goes wrong while reading becomes a TtsError."""
    name = "it" if isinstance(source, bytes) else source
    try:
        file = io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")
    except OSError as error:
        raise TtsError(f"cannot read {name}: {error.strerror}; check the path") from error
    try:
        with file, soundfile.SoundFile(file) as sound:
            if sound.samplerate not in _RATES_HZ:
                raise TtsError(f"{name} has a rate of {sound.samplerate} Hz; use 4 to 384 kHz")
            yield sound
    except soundfile.SoundFileError as error:
        raise TtsError(
            f"{name} is damaged, or not sound that we can read; give a WAV, FLAC, Ogg or MP3 file"
        ) from error


def read_mono(source: Path | bytes, rate_hz: int, *, longest_s: float) -> Floats:
    return resample(*read_native(source, longest_s=longest_s), rate_hz)


def read_native(source: Path | bytes, *, longest_s: float) -> tuple[Floats, int]:
    """Mono samples, and their own rate."""
    with open_sound(source) as sound:
        most = round(longest_s * sound.samplerate)
        channels, own_rate_hz = sound.read(most + 1, always_2d=True), sound.samplerate
    if len(channels) > most:
        name = "it" if isinstance(source, bytes) else source
        raise TtsError(f"{name} is longer than {longest_s:g} s; cut it shorter")
    return to_mono(channels), own_rate_hz


def to_mono(channels: Floats) -> Floats:
    """The mean of the channels, or the loudest one if they cancel each other."""
    channels = np.nan_to_num(channels, posinf=0, neginf=0)
    mean, energies = channels.mean(axis=1), (channels**2).sum(axis=0)
    return mean if mean @ mean >= 0.2 * energies.max() else channels[:, energies.argmax()]
