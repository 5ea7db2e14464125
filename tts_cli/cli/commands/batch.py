"""The `batch` command."""

import sys
from pathlib import Path

import click

from tts_cli.audio.encoding import FORMATS, TELEPHONE_RATE_HZ, Encoding
from tts_cli.batch.inputs import Input, input_files, read_input
from tts_cli.batch.item import Item
from tts_cli.batch.manifest import list_names
from tts_cli.batch.running import run_batch
from tts_cli.batch.tables.columns import ColumnChoice
from tts_cli.batch.worker import SUBTITLES, TIMINGS, Job
from tts_cli.cli.console import Console, print_note
from tts_cli.cli.speech_options import SpeechArguments, codec_option, speech_options
from tts_cli.cli.text_input import (
    NAMED_PATH,
    PATH,
    open_document,
    reading_options,
    refuse_overwriting,
)
from tts_cli.errors import TtsError
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices import SAMPLE_RATE_HZ


@click.command("batch")
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--output", type=NAMED_PATH, required=True, help="The folder for the sound files."
)
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 256),
    help="Processes to use; one for each core unless given.",
)
@click.option("--format", type=click.Choice(FORMATS), default="wav", show_default=True)
@codec_option
@click.option("--chapters", is_flag=True, help="One file a chapter, with tags and a playlist.")
@click.option(
    "--text-column", metavar="C", help="A table's column to speak: a heading, or a number from 1."
)
@click.option("--name-column", metavar="C", help="The column that names the files.")
@click.option(
    "--subtitles", type=click.Choice(SUBTITLES), help="Also write these beside each sound."
)
@click.option("--timings", type=click.Choice(TIMINGS), help="Also write these beside each sound.")
@reading_options
@speech_options
def command(
    files: tuple[Path, ...],
    output: Path,
    jobs: int | None,
    format: str,
    codec: str | None,
    chapters: bool,
    text_column: str | None,
    name_column: str | None,
    subtitles: str | None,
    timings: str | None,
    encoding: str | None,
    reading: ReadingOptions,
    speech: SpeechArguments,
) -> None:
    """Make one sound file for each line, table row or chapter, and manifest.tsv.

    FILES are texts, documents, tables (CSV, TSV, XLSX, Anki's text export), or folders of them.
    A second run makes only what has changed.

    \b
    Examples:
      mandarin-tts batch sentences.txt -o sounds
      mandarin-tts batch book.epub --chapters -o book --format mp3
      mandarin-tts batch cards.xlsx -o cards --format mp3 --style citation
      mandarin-tts batch menu.csv -o menu --text-column 2 --name-column 1 --codec mulaw
    """
    choice = ColumnChoice(text_column, name_column)
    if chapters and any(choice):
        raise click.UsageError("--chapters is for books, and columns are for tables; give one")
    if codec:
        speech.setdefault("sample_rate_hz", TELEPHONE_RATE_HZ)
    settings = speech.with_defaults()
    job = Job(output, format, reading, tuple(settings.items()), subtitles, timings, codec)
    Encoding(format, settings.get("sample_rate_hz", SAMPLE_RATE_HZ), codec=codec)  # checks them
    paths, inputs = input_files(list(files)), []
    for path, folder in paths:
        try:
            with open_document(path, encoding) as document:
                inputs.append(read_input(document, folder, choice, by_chapter=chapters))
        except TtsError as error:
            if len(paths) == 1:
                raise
            inputs.append(Input(folder, [Item("", "", str(path), 1, str(error))]))
    outputs = [output / name for name in list_names(inputs)]
    # Only an input inside the output folder can be overwritten.
    if any(path.resolve().is_relative_to(output.resolve()) for path, _ in paths):
        items = (item for each in inputs for item in each.items if item.name)
        outputs += [output / file for item in items for file in job.files(item)]
    refuse_overwriting([*(path for path, _ in paths), *reading.dictionaries], outputs)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TtsError(
            f"cannot make the folder {output}: {error.strerror}; choose another"
        ) from error

    console = Console()
    console.jobs = jobs or console.jobs
    tally = run_batch(inputs, job, console)
    print_note(f"{tally.made} made, {tally.kept} unchanged, {tally.failed} failed, in {output}")
    sys.exit(1 if tally.failed else 0)
