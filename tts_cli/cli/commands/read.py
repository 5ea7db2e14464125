"""The `read` command."""

import json
from collections.abc import Callable

import click

from tts_cli.cli.console import Console
from tts_cli.cli.text_input import TextSource, text_options
from tts_cli.text.frontend import ReadingOptions, options_fingerprint
from tts_cli.text.lines import LineReading, read_lines


def _as_json(line: LineReading) -> str:
    syllables = [
        {
            "pinyin": syllable.pinyin,
            "spoken": syllable.spoken,
            "start": syllable.start - line.offset,
            "end": syllable.end - line.offset,
        }
        for syllable in line.syllables
    ]
    words = [
        {
            "text": word.text,
            "part_of_speech": word.part_of_speech,
            "syllable_count": len(word.syllables),
            "boundary": word.boundary.name.lower(),
        }
        for word in line.words
    ]
    fields = {"normalized": line.normalized, "syllables": syllables, "words": words}
    return json.dumps(fields | {"unread": line.unread}, ensure_ascii=False)


_FORMATS: dict[str, Callable[[LineReading], str]] = {
    "normalized": lambda line: line.normalized,
    "pinyin": lambda line: " ".join(syllable.pinyin for syllable in line.syllables),
    "spoken": lambda line: " ".join(syllable.spoken for syllable in line.syllables),
    "json": _as_json,
}


@click.command("read")
@text_options
@click.option(
    "--format",
    "format_name",
    type=click.Choice(list(_FORMATS)),
    default="spoken",
    show_default=True,
    help="Numbers spelled out; dictionary tones; tones after sandhi; or all, with offsets.",
)
def command(source: TextSource, reading: ReadingOptions, format_name: str) -> None:
    """Show how text is read: one output line for each input line.

    \b
    Examples:
      mandarin-tts read 你好，银行行长
      mandarin-tts read "早上8:30，气温-5℃" --format normalized
      mandarin-tts read -f story.txt --format json
    """
    options_fingerprint(reading)  # a bad dictionary is reported before any input is awaited
    console = Console()
    for line in read_lines(source.chunks(), reading):
        click.echo(_FORMATS[format_name](line))
        if line.unread:
            console.unread(line.unread)
