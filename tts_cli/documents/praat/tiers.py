"""Praat's PitchTier and DurationTier files."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tts_cli.documents.praat.objects import read_points, text_head
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError

_LARGEST_MIB = 64  # an hour's PitchTier with a point every 5 ms fits
_LIMITS = {"PitchTier": (20.0, 2000.0), "DurationTier": (0.1, 10.0)}


@dataclass(frozen=True, eq=False)
class Tier:
    """A function of time: linear between its points, and constant beyond the ends."""

    times_s: Floats
    values: Floats

    def at(self, times_s: Floats) -> Floats:
        return np.interp(times_s, self.times_s, self.values)


def read_tier(path: Path, object_class: str) -> Tier:
    try:
        with path.open("rb") as file:
            content = file.read((_LARGEST_MIB << 20) + 1)
    except OSError as error:
        raise TtsError(f"cannot read {path}: {error.strerror}; check the path") from error
    if len(content) > _LARGEST_MIB << 20:
        raise TtsError(f"{path} is larger than {_LARGEST_MIB} MiB; stylize it to fewer points")
    not_a_tier = TtsError(f"{path} is not a Praat {object_class}; save one as a text file in Praat")
    try:
        points = read_points(content, object_class, name=str(path))
    except TtsError as error:
        raise not_a_tier from error
    if points is None:
        raise not_a_tier
    count, numbers = points
    if 2 * count != len(numbers):
        raise TtsError(
            f"{path} announces {count:g} points and holds {len(numbers) / 2:g}; correct its size, "
            "and write each time and value as a number like 1.5"
        )
    if not count:
        raise TtsError(f"{path} has no points; add at least one")
    times_s, values = np.reshape(numbers, (-1, 2)).T
    least, most = _LIMITS[object_class]
    is_valid = (values >= least) & (values <= most) & (abs(times_s) < 1e9)
    if not is_valid.all():
        number = is_valid.argmin()
        raise TtsError(
            f"{path}: point {number + 1} is {values[number]:g} at {times_s[number]:g} s; "
            f"give it a value from {least:g} to {most:g} and a time in the recording"
        )
    order = times_s.argsort(kind="stable")
    return Tier(times_s[order], values[order])


def pitch_tier_lines(tier: Tier, end_s: float) -> Iterator[str]:
    yield "\n".join([*text_head("PitchTier", end_s), f"points: size = {len(tier.values)}\n"])
    for number, (time_s, hz) in enumerate(zip(tier.times_s, tier.values, strict=True), 1):
        yield f"points [{number}]:\n    number = {time_s:.3f}\n    value = {hz:.2f}\n"
