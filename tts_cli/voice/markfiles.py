"""Pitch marks as Praat's PointProcess files."""

import re
import struct
from pathlib import Path

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.text.decoding import decode_bytes
from tts_cli.voice import SAMPLE_RATE_HZ

SUFFIX = ".PointProcess"
_LARGEST_BYTES = 1 << 20
_BINARY_HEAD = b"ooBinaryFile\x0cPointProcess"
_SHORTEST_PERIOD_S = 0.0005  # closer marks are one mark clicked twice

# Praat reads a text file as its free-standing numbers, so long and short forms are the same.
_NOT_DATA = re.compile(r'"[^"\n]*"|![^\n]*|\[[^\]\n]*\]')
_NUMBER = re.compile(r"(?<![^\s=])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\S)")


def point_process(marks: Floats, length: int) -> bytes:
    """Praat's long text form of the marks of a unit that is `length` samples long."""
    lines = [
        'File type = "ooTextFile"',
        'Object class = "PointProcess"',
        "",
        "xmin = 0",
        f"xmax = {length / SAMPLE_RATE_HZ:.7f}",
        f"nt = {len(marks)}",
        "t []:",
        *(
            f"    t [{i}] = {time:.7f}"
            for i, time in enumerate((marks / SAMPLE_RATE_HZ).tolist(), 1)
        ),
    ]
    return "\n".join([*lines, ""]).encode()


def read_marks(path: Path, length: int) -> Floats:
    """Positions in samples, checked against a unit that is `length` samples long."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise TtsError(f"cannot read it: {error.strerror}; check its permissions") from error
    if len(content) > _LARGEST_BYTES:
        raise TtsError("it is larger than 1 MiB, so it cannot be one syllable's marks; delete it")
    return usable_marks(_times_s(content) * SAMPLE_RATE_HZ, length)


def usable_marks(positions: Floats, length: int) -> Floats:
    if not np.all((positions >= 0) & (positions <= length)):
        raise TtsError("it has marks outside the recording; correct it in Praat, or delete it")
    marks = np.sort(np.minimum(positions, length - 1))
    marks = marks[np.diff(marks, prepend=-np.inf) > _SHORTEST_PERIOD_S * SAMPLE_RATE_HZ]
    if len(marks) < 3:
        raise TtsError("it has fewer than 3 marks; add some in Praat, or delete it")
    return marks


def _times_s(content: bytes) -> Floats:
    if content.startswith(_BINARY_HEAD) and len(content) >= len(_BINARY_HEAD) + 20:
        count = struct.unpack_from(">i", content, len(_BINARY_HEAD) + 16)[0]
        body = content[len(_BINARY_HEAD) + 20 :]
        times = np.frombuffer(body[: len(body) // 8 * 8], ">f8").astype(float)
    else:
        text = decode_bytes(content, name="it")
        numbers = np.array(_NUMBER.findall(_NOT_DATA.sub(" ", text)), dtype=float)
        if not re.match(r'[^"]*"ooTextFile[^"]*"[^"]*"PointProcess"', text) or len(numbers) < 3:
            raise TtsError("it is not a Praat PointProcess; save it again from Praat, or delete it")
        count, times = numbers[2], numbers[3:]
    if count != len(times):
        raise TtsError(
            f"it announces {count:g} marks and holds {len(times)}; correct nt, or delete it"
        )
    return times
