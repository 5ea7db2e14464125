"""The `say` command."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

import click

from tts_cli.audio.encoding import FORMATS, TELEPHONE_RATE_HZ, Encoding
from tts_cli.audio.writing import format_of, write_encoded, write_to
from tts_cli.cli.console import Console
from tts_cli.cli.speech_options import SpeechArguments, codec_option, speech_options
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
@codec_option
@click.option("--plan", "plan_path", type=PATH, help="Speak this plan; - is standard input.")
@click.option("--subtitles", type=PATH, help="Also write subtitles: .srt or .vtt.")
@click.option(
    "--timings", type=PATH, help="Also write word and syllable times: .json or .TextGrid."
)
@speech_options
def command(
    source: TextSource,
    reading: ReadingOptions,
    speech: SpeechArguments,
    output: Path | None,
    format: str | None,
    codec: str | None,
    plan_path: Path | None,
    subtitles: Path | None,
    timings: Path | None,
) -> None:
    """Speak text through the speaker, or into a file.

    The text is TEXT, else the files of -f, else standard input. A file may be plain text,
    Markdown, SSML, HTML, EPUB, DOCX, PDF, SRT, WebVTT or LRC.

    \b
    Examples:
      mandarin-tts say 今天天气很好。
      mandarin-tts say -f story.txt -o story.mp3 --subtitles story.srt
      echo 你好 | mandarin-tts say -v chen --rate 1.3 -o - | ffplay -
      mandarin-tts say 请按1 -o menu.wav --codec mulaw
      mandarin-tts say --plan edited.plan -o out.wav
    """
    if (format or codec) and not output:
        raise click.UsageError(f"--{'format' if format else 'codec'} needs -o")
    if codec:
        speech.setdefault("sample_rate_hz", TELEPHONE_RATE_HZ)
    if output == STANDARD_STREAM and sys.stdout.isatty():
        raise click.UsageError("-o - would print sound on the terminal; pipe it, or name a file")
    inputs = [*([plan_path] if plan_path else source.paths), *reading.dictionaries]
    refuse_overwriting(inputs, [output, subtitles, timings])
    if plan_path:
        from tts_cli.cli.plan_input import speak_plan

        if not (spoken := speak_plan(plan_path, source, speech)):
            return
        synthesizer, chunks = spoken
    else:
        console = Console()
        synthesizer = Synthesizer(reading=reading, reporter=console, **speech.with_defaults())
        if output and not source.is_live:
            chunks = synthesizer.speak_in_parallel(
                source.chunks(), console.jobs, keeps_plans=bool(subtitles or timings)
            )
        else:
            chunks = synthesizer.speak(source.chunks(), is_live=source.is_live)
    rate_hz = synthesizer.options.sample_rate_hz
    with ExitStack() as stack:
        if subtitles or timings:
            from tts_cli.annotation.sidecars import write_sidecars

            chunks = stack.enter_context(write_sidecars(chunks, subtitles, timings))
        samples = (chunk.samples for chunk in chunks)
        if output is None:
            from tts_cli.audio.playback import play

            play(samples, rate_hz)
        elif output == STANDARD_STREAM:
            write_to(sys.stdout.buffer, samples, Encoding(format or "wav", rate_hz, codec=codec))
        else:
            encoding = Encoding(format_of(output, format), rate_hz, codec=codec)
            write_encoded(output, _with_progress(samples, rate_hz), encoding)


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
