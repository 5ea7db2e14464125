"""The parameters of Klatt's synthesizer, and the checking of a table of them."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError

FRAME_MS = 5
MOST_FRAMES = 60_000 // FRAME_MS


class Parameter(NamedTuple):
    default: float
    least: float
    most: float


_LEVEL = Parameter(0, 0, 80)  # Klatt's scale: 0 is off, and 60 is an ordinary strength

PARAMETERS = {
    "f0_hz": Parameter(120, 0, 1000),
    "voicing_db": _LEVEL,
    "sinusoidal_voicing_db": _LEVEL,
    "parallel_voicing_db": _LEVEL,
    "aspiration_db": _LEVEL,
    "frication_db": _LEVEL,
    "open_quotient": Parameter(0.5, 0.1, 1),
    "tilt_db": Parameter(0, 0, 40),
    "f1_hz": Parameter(500, 150, 1500),
    "f2_hz": Parameter(1500, 400, 3500),
    "f3_hz": Parameter(2500, 1000, 4800),
    "f4_hz": Parameter(3500, 2000, 6000),
    "f5_hz": Parameter(4500, 3000, 7000),
    "f6_hz": Parameter(6500, 4000, 7900),
    "b1_hz": Parameter(70, 30, 2000),
    "b2_hz": Parameter(90, 30, 2000),
    "b3_hz": Parameter(110, 30, 2000),
    "b4_hz": Parameter(150, 30, 2000),
    "b5_hz": Parameter(200, 30, 2000),
    "nasal_pole_hz": Parameter(270, 150, 3000),
    "nasal_zero_hz": Parameter(270, 150, 3000),
    "nasal_pole_bandwidth_hz": Parameter(100, 30, 2000),
    "nasal_zero_bandwidth_hz": Parameter(100, 30, 2000),
    "a1_db": _LEVEL,
    "a2_db": _LEVEL,
    "a3_db": _LEVEL,
    "a4_db": _LEVEL,
    "a5_db": _LEVEL,
    "a6_db": _LEVEL,
    "bypass_db": _LEVEL,
    "parallel_b1_hz": Parameter(100, 30, 4000),
    "parallel_b2_hz": Parameter(220, 30, 4000),
    "parallel_b3_hz": Parameter(350, 30, 4000),
    "parallel_b4_hz": Parameter(500, 30, 4000),
    "parallel_b5_hz": Parameter(900, 30, 4000),
    "parallel_b6_hz": Parameter(2500, 30, 4000),
}


def complete_table(frames: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    """Return every parameter's value in every frame, from columns, constants and defaults."""
    if not hasattr(frames, "items"):
        raise TtsError("the frames are not a table; give a dict from parameter names to values")
    columns = {name: _column(name, values) for name, values in frames.items()}
    lengths = {len(column): name for name, column in columns.items() if column.ndim}
    if not lengths:
        raise TtsError("the table has no length; give one parameter a list, a value for each frame")
    if len(lengths) > 1:
        sizes = " and ".join(f"{name} has {length}" for length, name in lengths.items())
        raise TtsError(f"{sizes} frames; make all lists equally long")
    (count,) = lengths
    if not 1 <= count <= MOST_FRAMES:
        raise TtsError(f"the table has {count} frames; give 1 to {MOST_FRAMES} at a time")
    return {
        name: np.full(count, columns.get(name, parameter.default), float)
        for name, parameter in PARAMETERS.items()
    }


def _column(name: str, values: ArrayLike) -> Floats:
    if name not in PARAMETERS:
        nearest = get_close_matches(str(name).lower(), PARAMETERS, n=3, cutoff=0.4) or PARAMETERS
        raise TtsError(f"{name!r} is not a Klatt parameter; try one of: {', '.join(nearest)}")
    misshapen = TtsError(f"{name} is not a number or a flat list of numbers; give one of those")
    try:
        column = np.asarray(values)
    except ValueError as error:
        raise misshapen from error
    if column.ndim > 1 or column.dtype.kind not in "iuf":
        raise misshapen
    _, least, most = PARAMETERS[name]
    wrong = np.flatnonzero(~((column >= least) & (column <= most)))
    if len(wrong):
        raise TtsError(
            f"{name} is {column.flat[wrong[0]]:g} in frame {wrong[0]}; "
            f"keep it between {least:g} and {most:g}"
        )
    return column.astype(float)
