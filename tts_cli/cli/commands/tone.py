"""The `tone` commands."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click
import numpy as np

from tts_cli.cli.console import print_note
from tts_cli.cli.sound_files import (
    Recording,
    open_recording,
    refuse_sound_on_terminal,
    write_recording,
)
from tts_cli.cli.speech_options import NumberRange
from tts_cli.cli.text_input import PATH, refuse_overwriting
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer

if TYPE_CHECKING:
    from tts_cli.analysis.tones.change import Match

_LONGEST_S = 10
_PLOT_FORMATS = ("png", "svg", "pdf")
Range = tuple[float, float] | None


def _checked_range(ctx: click.Context, param: click.Parameter, given: Range) -> Range:
    if given and given[0] >= given[1]:
        raise click.BadParameter("LOW must be less than HIGH")
    return given


def _checked_shape(ctx: click.Context, param: click.Parameter, given: str) -> str:
    from tts_cli.prosody.shapes import CITATION_SHAPES

    if not re.fullmatch("[1-4]|[1-5]{2,3}", given):
        raise click.BadParameter(
            f"{given} is neither a tone from 1 to 4 nor two or three levels from 1 to 5, as in 35"
        )
    return CITATION_SHAPES[int(given)] if len(given) == 1 else given


_range_option = click.option(
    "--range",
    "range_hz",
    type=NumberRange(50.0, 700.0),
    nargs=2,
    metavar="LOW HIGH",
    callback=_checked_range,
    help="The speaker's levels 1 and 5 in Hz; else 100 200 or 145 305, whichever suits.",
)


@click.group("tone")
def command() -> None:
    """Recognize or change the tone of a recorded syllable.

    \b
    Examples:
      mandarin-tts tone recognize lesson/*.wav
      mandarin-tts tone change ma1.wav ma2.wav --to 35 --plot ma.png
    """


@command.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@_range_option
def recognize(files: tuple[Path, ...], range_hz: Range) -> None:
    """Print the tone of each isolated syllable.

    A line holds, between tabs: the file, its tone from 1 to 4, the nearest five-level shape, and
    its lowest and highest pitch in Hz. A file that fails is reported, and the rest go on.

    \b
    Examples:
      mandarin-tts tone recognize ma.wav
      mandarin-tts tone recognize --range 165 310 pupil/*.mp3 > tones.tsv
    """
    has_failed = False
    for path in files:
        try:
            with _syllable(path, range_hz) as (_, _, match):
                low_hz, high_hz = match.contour.f0_hz.min(), match.contour.f0_hz.max()
        except TtsError as error:
            print_note(str(error))
            has_failed = True
        else:
            print(_cell(path), match.tone, match.shape, f"{low_hz:.0f}", f"{high_hz:.0f}", sep="\t")
    if has_failed:
        raise click.exceptions.Exit(1)


@command.command()
@click.argument("source", metavar="IN", type=PATH)
@click.argument("output", metavar="OUT", type=PATH)
@click.option(
    "--to",
    "shape",
    required=True,
    metavar="SHAPE",
    callback=_checked_shape,
    help="A tone from 1 to 4, or a shape such as 35 or 214.",
)
@_range_option
@click.option(
    "--detail",
    type=click.Choice(["fine", "all", "none"]),
    default="fine",
    help="How much of the speaker's deviation from the model to keep; fine unless given.",
)
@click.option("--plot", type=PATH, help="Also draw before and after: .png, .svg or .pdf.")
def change(
    source: Path, output: Path, shape: str, range_hz: Range, detail: str, plot: Path | None
) -> None:
    """Give an isolated syllable another tone, in the same voice.

    \b
    Examples:
      mandarin-tts tone change ma1.wav ma3.wav --to 3
      mandarin-tts tone change you2.wav low.wav --to 13 --range 90 180 --plot you.png
    """
    if plot and plot.suffix[1:].lower() not in _PLOT_FORMATS:
        raise click.UsageError(f"end the name of --plot in .{', .'.join(_PLOT_FORMATS)}")
    refuse_sound_on_terminal(output)
    refuse_overwriting([source], [output, plot])

    from tts_cli.analysis.tones.change import impose_contour

    with _syllable(source, range_hz) as (recording, samples, match), ExitStack() as stack:
        new_hz = match.changed_hz(shape, detail=detail)
        if plot:
            picture = _picture(match, shape, new_hz, plot.suffix[1:].lower())
            stack.enter_context(atomic_writer(plot)).write(picture)
        changed = impose_contour(samples, recording.rate_hz, match.contour, new_hz)
        write_recording(output, [changed], recording)


@contextmanager
def _syllable(path: Path, range_hz: Range) -> Iterator[tuple[Recording, Floats, "Match"]]:
    from tts_cli.analysis.tones.change import Levels, match_tone
    from tts_cli.analysis.tones.contour import syllable_contour
    from tts_cli.audio.reading import to_mono

    with open_recording(path) as recording:
        chunks: list[Floats] = [np.zeros((0, recording.channel_count))]
        for seconds, chunk in enumerate(recording.chunks()):
            if seconds == _LONGEST_S:
                raise TtsError(f"{path} is longer than {_LONGEST_S} s; cut one syllable out of it")
            chunks.append(chunk)
        samples = np.concatenate(chunks)
        try:
            contour = syllable_contour(to_mono(samples), recording.rate_hz)
        except TtsError as error:
            raise TtsError(f"{path}: {error}") from error
        yield recording, samples, match_tone(contour, Levels(*range_hz) if range_hz else None)


def _picture(match: "Match", shape: str, new_hz: Floats, format: str) -> bytes:
    from tts_cli.annotation.plots import Curve, tone_plot

    contour, levels = match.contour, match.levels
    curves = [
        Curve(f"{when}: {digits}", contour.times_s, hz, levels.model_hz(digits, len(hz)))
        for when, digits, hz in (("before", match.shape, contour.f0_hz), ("after", shape, new_hz))
    ]
    return tone_plot(curves, low_hz=levels.low_hz, high_hz=levels.high_hz, format=format)


def _cell(path: Path) -> str:
    """Return the path on one line, escaped so that a spreadsheet sees no formula."""
    name = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(path))
    return f"./{name}" if name != "-" and name.lstrip().startswith(tuple('=+-@"')) else name
