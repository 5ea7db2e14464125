"""Pitch marks as Praat's PointProcess files."""

from pathlib import Path

import numpy as np

from tts_cli.documents.praat.objects import read_points, text_head
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.voices import SAMPLE_RATE_HZ

SUFFIX = ".PointProcess"
_LARGEST_BYTES = 1 << 20
_SHORTEST_PERIOD_S = 0.0005  # closer marks are one mark clicked twice


def format_marks(marks: Floats, length: int) -> bytes:
    """Return the marks of a unit that is `length` samples long, in Praat's long text format."""
    times_s = (marks / SAMPLE_RATE_HZ).tolist()
    lines = [*text_head("PointProcess", length / SAMPLE_RATE_HZ), f"nt = {len(marks)}", "t []:"]
    lines += [f"    t [{number}] = {time_s:.7f}" for number, time_s in enumerate(times_s, 1)]
    return "\n".join([*lines, ""]).encode()


def read_marks(path: Path, length: int) -> Floats:
    """Return the pitch marks in samples, checked against a unit that is `length` samples long."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise TtsError(f"cannot read it: {error.strerror}; check its permissions") from error
    return parse_marks(content, length)


def parse_marks(content: bytes, length: int) -> Floats:
    if len(content) > _LARGEST_BYTES:
        raise TtsError("it is larger than 1 MiB, so it cannot be one syllable's marks; delete it")
    return validate_marks(_times_s(content) * SAMPLE_RATE_HZ, length)


def validate_marks(positions: Floats, length: int) -> Floats:
    if not np.all((positions >= 0) & (positions <= length)):
        raise TtsError("it has marks outside the recording; correct it in Praat, or delete it")
    marks = np.sort(np.minimum(positions, length - 1))
    marks = marks[np.diff(marks, prepend=-np.inf) > _SHORTEST_PERIOD_S * SAMPLE_RATE_HZ]
    if len(marks) < 3:
        raise TtsError("it has fewer than 3 marks; add some in Praat, or delete it")
    return marks


def _times_s(content: bytes) -> Floats:
    points = read_points(content, "PointProcess", name="it")
    if points is None:
        raise TtsError("it is not a Praat PointProcess; save it again from Praat, or delete it")
    count, times = points
    if count != len(times):
        raise TtsError(
            f"it announces {count:g} marks and holds {len(times)}; correct nt, or delete it"
        )
    return np.array(times)
