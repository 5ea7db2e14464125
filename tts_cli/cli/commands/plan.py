"""The `plan` command."""

from collections.abc import Iterable
from pathlib import Path

import click

from tts_cli.cli.console import Console
from tts_cli.cli.speech_options import SpeechArguments, speech_options
from tts_cli.cli.text_input import PATH, TextSource, text_options
from tts_cli.prosody.plan import Plan
from tts_cli.prosody.planfile import format_heading, format_plan
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.catalog import find_voice


@click.command("plan")
@text_options
@click.option(
    "--from-audio", "recording", type=PATH, help="Copy the prosody of this recording of the text."
)
@speech_options
def command(
    source: TextSource, reading: ReadingOptions, speech: SpeechArguments, recording: Path | None
) -> None:
    """Print each syllable's duration, tone shape and pitch range.

    Edit the plan, then speak it with `say --plan`.

    \b
    Examples:
      mandarin-tts plan 你好吗？ > hello.plan
      mandarin-tts plan 你好吗？ --from-audio me.wav | mandarin-tts say --plan -
    """
    settings = speech.with_defaults()
    synthesizer = Synthesizer(reading=reading, reporter=Console(), **settings)
    plans: Iterable[Plan] = synthesizer.plan(source.chunks())
    voice = find_voice(settings.get("voice"))
    if recording:
        from tts_cli.analysis.prosody_transfer import copy_prosody
        from tts_cli.cli.sound_files import seekable

        with seekable(recording) as sound:
            plans = list(
                copy_prosody(plans, sound, voice.description, synthesizer.options, Console())
            )
    heading = format_heading(voice.name, synthesizer.options.emotion if voice.emotions else None)
    for plan in plans:
        print(heading + format_plan(plan), end="", flush=True)
        heading = ""
    print(heading, end="")
