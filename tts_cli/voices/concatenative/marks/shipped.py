"""Pitch marks shipped with a known voice, one line for each recording so that they diff well."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats

_STEPS_PER_SAMPLE = 8
_TOLERANCE = 0.02
_HEADER = """\
# Automatic pitch marks, made by `make marks`. Columns: the syllable; the length of its decoded
# recording at 24 kHz; a check value of those samples; the first mark and then each period, in
# eighths of a sample.
"""


class ShippedMarks(NamedTuple):
    length: int
    check: float
    marks: Floats  # in the whole decoded recording

    @classmethod
    def made_for(cls, decoded: Floats, marks: Floats) -> "ShippedMarks":
        return cls(len(decoded), _check_value(decoded), marks)

    def fits(self, decoded: Floats) -> bool:
        """Return whether the marks were made for these samples, but for a decoder's rounding."""
        return len(decoded) == self.length and abs(_check_value(decoded) - self.check) < _TOLERANCE


def read_shipped_marks(path: Path) -> dict[str, ShippedMarks]:
    if not path.exists():
        return {}
    lines = path.read_text(encoding="utf-8").splitlines()
    shipped = {}
    for name, length, check, steps in (line.split("\t") for line in lines if line[0] != "#"):
        marks = np.array(steps.split(), dtype=int).cumsum() / _STEPS_PER_SAMPLE
        shipped[name] = ShippedMarks(int(length), float(check), marks)
    return shipped


def format_shipped_marks(marks_by_name: Mapping[str, ShippedMarks]) -> str:
    lines = []
    for name, (length, check, marks) in sorted(marks_by_name.items()):
        steps = np.diff(np.rint(marks * _STEPS_PER_SAMPLE).astype(int), prepend=0)
        lines.append(f"{name}\t{length}\t{check:.3f}\t{' '.join(map(str, steps))}\n")
    return _HEADER + "".join(lines)


def _check_value(decoded: Floats) -> float:
    """Return the projection on a fixed, noise-like chirp, which any shift or edit changes."""
    probe = np.cos(0.001 * np.arange(len(decoded)) ** 2)
    return float(10 * (decoded @ probe) / (np.linalg.norm(decoded) + 1e-12))
