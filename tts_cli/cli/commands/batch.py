"""The `batch` command."""

import sys
from pathlib import Path

import click

from tts_cli.audio.compressed import check_rate
from tts_cli.audio.writing import FORMATS
from tts_cli.batch.items import MANIFEST_NAME, Item, input_files, items_of
from tts_cli.batch.running import SUBTITLES, TIMINGS, Job, run_batch
from tts_cli.cli.console import Console, complain
from tts_cli.cli.speech_options import Speech, speech_options
from tts_cli.cli.text_input import (
    NAMED_PATH,
    PATH,
    file_chunks,
    reading_options,
    refuse_overwriting,
)
from tts_cli.errors import TtsError
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voice import SAMPLE_RATE_HZ

_MOST_CHARACTERS = 20_000_000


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
    subtitles: str | None,
    timings: str | None,
    encoding: str | None,
    reading: ReadingOptions,
    speech: Speech,
) -> None:
    """Make one sound file for each line of text, and manifest.tsv.

    FILES are text files, CSV or TSV tables with the columns name and text, or folders of them.
    A second run makes only what has changed.

    \b
    Examples:
      mandarin-tts batch sentences.txt -o sounds
      mandarin-tts batch cards.csv -o cards --format mp3 --style citation
    """
    settings = speech.with_defaults()
    job = Job(output, format, reading, tuple(settings.items()), subtitles, timings)
    check_rate(format, settings.get("sample_rate_hz", SAMPLE_RATE_HZ))
    inputs = input_files(list(files))
    items: list[Item] = []
    for path, folder in inputs:
        try:
            items += items_of(path, _read(path, encoding), folder)
        except TtsError as error:
            if len(inputs) == 1:
                raise
            items.append(Item("", "", str(path), 1, str(error)))
    outputs = [output / MANIFEST_NAME]
    # Only an input inside the output folder can be in the way.
    if any(path.resolve().is_relative_to(output.resolve()) for path, _ in inputs):
        outputs += [path for item in items if item.name for path in job.paths(item) if path]
    refuse_overwriting([*(path for path, _ in inputs), *reading.dictionaries], outputs)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TtsError(
            f"cannot make the folder {output}: {error.strerror}; choose another"
        ) from error

    console = Console()
    console.jobs = jobs or console.jobs
    tally = run_batch(items, job, console)
    complain(f"{tally.made} made, {tally.kept} unchanged, {tally.failed} failed, in {output}")
    sys.exit(1 if tally.failed else 0)


def _read(path: Path, encoding: str | None) -> str:
    chunks, size = [], 0
    for chunk in file_chunks(path, encoding):
        size += len(chunk)
        if size > _MOST_CHARACTERS:
            raise TtsError(f"{path} has over {_MOST_CHARACTERS:,} characters; split it")
        chunks.append(chunk)
    return "".join(chunks)
