"""The `plot` command."""

from pathlib import Path

import click
import numpy as np

from tts_cli.cli.console import Console
from tts_cli.cli.plan_input import speak_plan
from tts_cli.cli.speech_options import SpeechArguments, speech_options
from tts_cli.cli.text_input import PATH, TextSource, refuse_overwriting, text_options
from tts_cli.errors import TtsError
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices import SAMPLE_RATE_HZ

_LONGEST_S = 60


@click.command("plot")
@text_options
@click.option(
    "-o", "--output", type=PATH, required=True, help="The picture: .png, .svg, .pdf or .jpg."
)
@click.option("--plan", "plan_path", type=PATH, help="Draw this plan; - is standard input.")
@speech_options
def command(
    source: TextSource,
    reading: ReadingOptions,
    speech: SpeechArguments,
    output: Path,
    plan_path: Path | None,
) -> None:
    """Draw the waveform, spectrogram and pitch of speech.

    \b
    Example:
      mandarin-tts plot 今天天气很好。 -o weather.png
    """
    from tts_cli.annotation.plots import plot_speech

    refuse_overwriting([plan_path] if plan_path else source.paths, [output])
    speech["sample_rate_hz"] = SAMPLE_RATE_HZ
    rows: list[Row] = []
    pieces = []
    if plan_path:
        spoken = speak_plan(plan_path, source, speech)
        chunks = spoken[1] if spoken else iter(())
    else:
        synthesizer = Synthesizer(reading=reading, reporter=Console(), **speech.with_defaults())
        chunks = synthesizer.speak(source.chunks())
    for chunk in chunks:
        rows += chunk.plan.rows
        pieces.append(chunk.samples)
        if sum(map(len, pieces)) > _LONGEST_S * SAMPLE_RATE_HZ:
            raise TtsError(f"a picture holds at most {_LONGEST_S} s of speech; give less text")
    if all(row.syllable == PAUSE for row in rows):
        raise TtsError("there is nothing to draw; give some Chinese text")
    plot_speech(output, np.concatenate(pieces), rows)
