"""Plots of speech, pitch marks and tone contours, drawn with the optional matplotlib."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, centred_frames, hann
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.errors import TtsError, missing_extra
from tts_cli.files import atomic_writer
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.timing import time_rows

_FORMATS = ("png", "svg", "pdf", "jpg")
_INK, _ACCENT, _RULE = "#23395b", "#d1495b", "#999999"


@contextmanager
def open_figure(path: Path, *, width_in: float, heights_in: Sequence[float]) -> Iterator[list[Any]]:
    """Yield panels that share a time axis; the file is written when the block ends."""
    format = path.suffix.lower().removeprefix(".")
    if format not in _FORMATS:
        raise TtsError(
            f"cannot tell a picture format from {path}; end it in .{', .'.join(_FORMATS)}"
        )
    figure = _new_figure("drawing", figsize=(width_in, sum(heights_in)), dpi=100)
    panels = figure.subplots(len(heights_in), sharex=True, squeeze=False, height_ratios=heights_in)
    yield list(panels[:, 0])
    with atomic_writer(path) as file:
        figure.savefig(file, format=format)


def plot_speech(path: Path, samples: Floats, rows: Sequence[Row]) -> None:
    """Plot the waveform, the spectrogram, and the planned F0 against the measured."""
    spoken = [row for row in rows if row.syllable != PAUSE]
    starts, onsets, ends = (np.array(each) / SAMPLE_RATE_HZ for each in time_rows(rows)[:3])
    planned_hz = contours_hz(spoken)
    track = track_pitch(
        samples, SAMPLE_RATE_HZ, floor_hz=0.8 * planned_hz.min(), ceiling_hz=1.3 * planned_hz.max()
    )
    length_s = len(samples) / SAMPLE_RATE_HZ
    width_in = min(60, max(8, 3 * length_s))
    with open_figure(path, width_in=width_in, heights_in=(1.5, 2.2, 2.2)) as (
        wave,
        spectrum,
        pitch,
    ):
        wave.plot(np.arange(len(samples)) / SAMPLE_RATE_HZ, samples, color=_INK, linewidth=0.4)
        wave.set(ylabel="amplitude", xlim=(0, length_s))
        level = 20 * np.log10(
            np.abs(np.fft.rfft(centred_frames(samples, 144, 36) * hann(144), 384)) + 1e-6
        )
        spectrum.imshow(
            level.T, origin="lower", aspect="auto", cmap="gray_r", vmin=level.max() - 60,
            extent=(0, length_s, 0, SAMPLE_RATE_HZ / 2000),
        )  # fmt: skip
        spectrum.set(ylabel="kHz", ylim=(0, 8))
        times = onsets + np.outer(GRID, ends - onsets)
        lines = pitch.plot(times, planned_hz.T, color=_INK, linewidth=4, alpha=0.35)
        dots = pitch.plot(
            track.times_s[track.f0_hz > 0], track.voiced_hz, ".", color=_ACCENT, markersize=3
        )
        pitch.legend([lines[0], dots[0]], ["planned", "measured"], loc="upper right", ncols=2)
        pitch.set(xlabel="seconds", ylabel="F0, Hz")
        for panel in (wave, spectrum, pitch):
            _vertical_lines(panel, np.union1d(starts, ends), _RULE)
        for row, middle in zip(spoken, (starts + ends) / 2, strict=True):
            wave.text(middle, 1.04, row.syllable, ha="center", transform=wave.get_xaxis_transform())


def plot_marks(
    path: Path,
    samples: Floats,
    rate_hz: int,
    marks: Floats,
    *,
    title: str,
    cuts: Sequence[int] = (),
) -> None:
    """Plot a unit's pitch marks on its waveform, and the F0 that they imply."""
    times_s = marks / rate_hz
    with open_figure(path, width_in=14, heights_in=(4, 2)) as (wave, pitch):
        wave.plot(np.arange(len(samples)) / rate_hz, samples, color=_INK, linewidth=0.7)
        _vertical_lines(wave, times_s, _ACCENT)
        for cut in cuts:
            wave.axvline(cut / rate_hz, color=_INK, linestyle="--")
        wave.axvspan(0, times_s[0], color=_RULE, alpha=0.15)
        wave.set(
            title=f"{title}: {len(marks)} marks; the grey part is voiceless", ylabel="amplitude"
        )
        pitch.plot((times_s[1:] + times_s[:-1]) / 2, 1 / np.diff(times_s), ".-", color=_ACCENT)
        pitch.set(xlabel="seconds", ylabel="F0 by the marks, Hz", xlim=(0, len(samples) / rate_hz))


class Curve(NamedTuple):
    label: str
    times_s: Floats
    f0_hz: Floats
    model_hz: Floats


def tone_plot(curves: Sequence[Curve], *, low_hz: float, high_hz: float, format: str) -> bytes:
    """Return an image of each curve (solid) and its model (dashed) over the five tone levels."""
    figure = _new_figure("--plot", figsize=(7, 4.5))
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


def _new_figure(feature: str, **settings: Any) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise missing_extra(feature, "plot") from error
    return Figure(layout="constrained", **settings)


def _vertical_lines(panel: Any, times_s: Floats, color: str) -> None:
    panel.vlines(times_s, 0, 1, transform=panel.get_xaxis_transform(), color=color, linewidth=0.6)
