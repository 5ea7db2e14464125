"""The `labels` command."""

from pathlib import Path

import click

from tts_cli.cli.console import Console
from tts_cli.cli.speech_options import SpeechArguments, speech_options
from tts_cli.cli.text_input import (
    PATH,
    STANDARD_STREAM,
    TextSource,
    refuse_overwriting,
    text_options,
)
from tts_cli.files import atomic_writer
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.hsmm.context.labels import full_context_labels
from tts_cli.voices.hsmm.context.questions import question_lines


@click.command("labels")
@text_options
@click.option("--mono", is_flag=True, help="Monophone labels, in place of full-context ones.")
@click.option("--questions", is_flag=True, help="The HTS question set for these labels.")
@click.option("-o", "--output", type=PATH, default="-", help="A file, in place of standard output.")
@speech_options
def command(
    source: TextSource,
    reading: ReadingOptions,
    speech: SpeechArguments,
    mono: bool,
    questions: bool,
    output: Path,
) -> None:
    """Print HTS full-context labels, timed by the plan.

    \b
    Examples:
      mandarin-tts labels 一群活泼可爱的男孩子在草地踢足球 > full.lab
      mandarin-tts labels --mono 一群活泼可爱的男孩子在草地踢足球 > mono.lab
      mandarin-tts labels --questions > questions.hed
    """
    if questions and (source.is_given or mono):
        raise click.UsageError("--questions takes no text")
    refuse_overwriting([*source.paths, *reading.dictionaries], [output])
    if questions:
        lines = question_lines()
    else:
        synthesizer = Synthesizer(reading=reading, reporter=Console(), **speech.with_defaults())
        labels = full_context_labels(synthesizer.plan(source.chunks()))
        lines = (f"{e.start} {e.end} {e.phone if mono else e.context}" for e in labels)
    if output == STANDARD_STREAM:
        for line in lines:
            print(line)
    else:
        with atomic_writer(output) as file:
            file.writelines(f"{line}\n".encode() for line in lines)
