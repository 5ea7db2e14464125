"""A picture of a syllable's pitch before and after a change of tone."""

import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import missing_extra


class Curve(NamedTuple):
    label: str
    times_s: Floats
    f0_hz: Floats
    model_hz: Floats


def tone_plot(curves: Sequence[Curve], *, low_hz: float, high_hz: float, format: str) -> bytes:
    """Each curve is solid and its model dashed, over the five levels from `low_hz` to `high_hz`."""
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise missing_extra("--plot", "plot") from error

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    levels_hz = np.linspace(low_hz, high_hz, 5)
    for hz in levels_hz:
        axes.axhline(hz, color="0.88", linewidth=1)
    for number, curve in enumerate(curves):
        axes.plot(curve.times_s, curve.f0_hz, f"C{number}", linewidth=2.5, label=curve.label)
        axes.plot(curve.times_s, curve.model_hz, f"C{number}--", linewidth=1, label="its model")
    axes.set(xlabel="time (s)", ylabel="pitch (Hz)")
    levels = axes.secondary_yaxis("right")
    levels.set_ticks(levels_hz, list("12345"))
    levels.set_ylabel("level")
    figure.legend(loc="outside upper center", ncols=len(curves), frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=130)
    return picture.getvalue()
