"""The `say` command."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

import click

from tts_cli.audio.writing import FORMATS, write_sound, write_to
from tts_cli.cli.console import Console
from tts_cli.cli.speech_options import Speech, speech_options
from tts_cli.cli.text_input import (
    PATH,
    STANDARD_STREAM,
    TextSource,
    refuse_overwriting,
    text_options,
)
from tts_cli.dsp.arrays import Floats
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions

_PROGRESS_INTERVAL_S = 0.5


@click.command("say")
@text_options
@click.option("-o", "--output", type=PATH, help="Write here, by extension; - is standard output.")
@click.option("--format", type=click.Choice(FORMATS), help="In place of the extension.")
@click.option("--plan", "plan_path", type=PATH, help="Speak this plan; - is standard input.")
@click.option("--subtitles", type=PATH, help="Also write subtitles: .srt or .vtt.")
@click.option(
    "--timings", type=PATH, help="Also write word and syllable times: .json or .TextGrid."
)
@speech_options
def command(
    source: TextSource,
    reading: ReadingOptions,
    speech: Speech,
    output: Path | None,
    format: str | None,
    plan_path: Path | None,
    subtitles: Path | None,
    timings: Path | None,
) -> None:
    """Speak text through the speaker, or into a file.

    The text is TEXT, else the file of -f, else standard input.

    \b
    Examples:
      mandarin-tts say 今天天气很好。
      mandarin-tts say -f story.txt -o story.mp3 --subtitles story.srt
      echo 你好 | mandarin-tts say -v chen --rate 1.3 -o - | ffplay -
      mandarin-tts say --plan edited.plan -o out.wav
    """
    if format and not output:
        raise click.UsageError("--format needs -o")
    if output == STANDARD_STREAM and sys.stdout.isatty():
        raise click.UsageError("-o - would print sound on the terminal; pipe it, or name a file")
    inputs = [plan_path or source.file or STANDARD_STREAM, *reading.dictionaries]
    refuse_overwriting(inputs, [output, subtitles, timings])
    if plan_path:
        from tts_cli.cli.plan_input import speak_plan

        if not (spoken := speak_plan(plan_path, source, speech)):
            return
        synthesizer, chunks = spoken
    else:
        synthesizer = Synthesizer(reading=reading, reporter=Console(), **speech.with_defaults())
        chunks = synthesizer.speak(source.chunks(), is_live=source.is_live)
    rate_hz = synthesizer.options.sample_rate_hz
    with ExitStack() as stack:
        if subtitles or timings:
            from tts_cli.annotation.sidecars import annotating

            chunks = stack.enter_context(annotating(chunks, subtitles, timings))
        samples = (chunk.samples for chunk in chunks)
        if output is None:
            from tts_cli.audio.playback import play

            play(samples, rate_hz)
        elif output == STANDARD_STREAM:
            write_to(sys.stdout.buffer, samples, rate_hz, format=format or "wav")
        else:
            write_sound(output, _with_progress(samples, rate_hz), rate_hz, format=format)


def _with_progress(chunks: Iterable[Floats], rate_hz: int) -> Iterator[Floats]:
    if not sys.stderr.isatty():
        yield from chunks
        return
    shown_at, made = time.monotonic(), 0
    try:
        for count, chunk in enumerate(chunks, 1):
            made += len(chunk)
            if time.monotonic() - shown_at > _PROGRESS_INTERVAL_S:
                shown_at = time.monotonic()
                line = f"\r{count} sentences, {made / rate_hz / 60:.0f} min of sound"
                print(line, end="", file=sys.stderr, flush=True)
            yield chunk
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
