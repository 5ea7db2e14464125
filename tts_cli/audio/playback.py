"""Playing sound through whichever player the system has."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from tts_cli.audio.encoding import pcm16
from tts_cli.audio.writing import write_sound
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.files import write_all

# Each plays raw 16-bit mono samples from its standard input.
_PIPE_PLAYERS = (
    "paplay --raw --format=s16le --channels=1 --rate={rate}",
    "aplay -q -t raw -f S16_LE -c 1 -r {rate}",
    "pw-play --raw --format=s16 --channels=1 --rate={rate} -",
    "pw-play --format=s16 --channels=1 --rate={rate} -",  # before it had --raw, as in Debian 12
    "play -q -t raw -e signed -b 16 -L -c 1 -r {rate} -",
)
_REMEDY = "write a file with -o speech.wav"


def play(chunks: Iterable[Floats], rate_hz: int) -> None:
    rest = iter(chunks)
    first = next(rest, None)
    if first is None:
        return
    commands = [line.format(rate=rate_hz).split() for line in _PIPE_PLAYERS]
    installed = [command for command in commands if shutil.which(command[0])]
    # A player with no device fails at once, even on no sound, so no speech is lost in finding one.
    working = next((command for command in installed if _plays(command, [])), None)
    if working:
        if not _plays(working, chain([first], rest)):
            raise TtsError(f"{working[0]} stopped playing; check the sound device, or {_REMEDY}")
    elif sys.platform in ("darwin", "win32"):
        _play_files(chain([first], rest), rate_hz)
    elif installed:
        raise TtsError(f"there is no sound device; connect one, or {_REMEDY}")
    else:
        raise TtsError(f"no sound device or player was found; install alsa-utils, or {_REMEDY}")


def _plays(command: list[str], chunks: Iterable[Floats]) -> bool:
    player = subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    assert player.stdin
    try:
        with suppress(BrokenPipeError), player.stdin:
            for chunk in chunks:
                write_all(player.stdin, pcm16(chunk).tobytes())
        return player.wait() == 0
    finally:
        player.kill()
        player.wait()


def _play_files(chunks: Iterator[Floats], rate_hz: int) -> None:
    """Play each chunk from a file: the players of macOS and Windows take no pipe."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sentence.wav")
        for chunk in chunks:
            write_sound(path, [chunk], rate_hz)
            try:
                if sys.platform == "win32":
                    import winsound

                    winsound.PlaySound(str(path), winsound.SND_FILENAME)
                else:
                    subprocess.run(["afplay", path], check=True, capture_output=True)
            except (OSError, RuntimeError, subprocess.CalledProcessError) as error:
                raise TtsError(f"there is no sound device; connect one, or {_REMEDY}") from error
