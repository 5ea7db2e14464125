"""The `plan` command."""

from collections.abc import Iterable
from pathlib import Path

import click

from tts_cli.cli.console import Console
from tts_cli.cli.speech_options import Speech, speech_options
from tts_cli.cli.text_input import PATH, TextSource, text_options
from tts_cli.prosody.plan import Plan
from tts_cli.prosody.planfile import EMOTION_COMMENT, HEADER, VOICE_COMMENT, format_plan
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voice.catalog import default_name, describe_voice
from tts_cli.voice.models import NEUTRAL


@click.command("plan")
@text_options
@click.option(
    "--from-audio", "recording", type=PATH, help="Copy the prosody of this recording of the text."
)
@speech_options
def command(
    source: TextSource, reading: ReadingOptions, speech: Speech, recording: Path | None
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
    if recording:
        from tts_cli.analysis.copying import copy_prosody
        from tts_cli.cli.sound_files import seekable

        voice = describe_voice(settings.get("voice"))
        with seekable(recording) as sound:
            plans = list(copy_prosody(plans, sound, voice, synthesizer.options, Console()))
    name, emotion = settings.get("voice") or default_name(), synthesizer.options.emotion
    heading = f"{HEADER}{VOICE_COMMENT}{name}\n"
    if emotion != NEUTRAL and describe_voice(name).is_statistical:
        heading += f"{EMOTION_COMMENT}{emotion}\n"
    for plan in plans:
        print(heading + format_plan(plan), end="", flush=True)
        heading = ""
    print(heading, end="")
