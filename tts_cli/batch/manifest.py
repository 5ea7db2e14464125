"""A batch's index files: the manifest, the playlist, the table for Anki and the journal."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from tts_cli.batch.inputs import Input
from tts_cli.batch.item import Item
from tts_cli.batch.names import ANKI_NAME, JOURNAL_NAME, MANIFEST_NAME, PLAYLIST_NAME
from tts_cli.batch.ownership import Record
from tts_cli.documents.blocks import without_marks
from tts_cli.documents.formats.anki import import_table
from tts_cli.files import write_atomically


class OutputFile(NamedTuple):
    """A finished sound file."""

    file: str
    digest: str  # of its text, options and voice
    stamp: str  # its size and time, which show whether anything has changed it since
    duration_ms: int

    @property
    def journal_line(self) -> str:
        return "\t".join(map(str, self)) + "\n"


def read_journal(folder: Path) -> dict[str, OutputFile]:
    return {
        row[0]: OutputFile(row[0], row[1], row[2], int(row[3]))
        for row in _journal_rows(folder)
        if len(row) == 4 and re.fullmatch("[0-9]{1,15}", row[3])
    }


def read_records(folder: Path) -> dict[str, Record]:
    return {row[0]: Record(*row) for row in _journal_rows(folder) if len(row) == 3}


def list_names(inputs: Iterable[Input]) -> list[str]:
    """Return the index files, from the output folder."""
    own = (Path(each.folder, name).as_posix() for each in inputs if (name := _list_name(each)))
    return list(dict.fromkeys([MANIFEST_NAME, *own]))


def write_lists(
    folder: Path, inputs: list[Input], results: Mapping[Item, OutputFile | str]
) -> None:
    """Write the index files. Each result is the file made, or an error message."""
    _write_manifest(folder, ((item, results[item]) for each in inputs for item in each.items))
    for each in inputs:
        made = {
            item: found for item in each.items if isinstance(found := results[item], OutputFile)
        }
        if made and (name := _list_name(each)):
            if each.cards:
                sounds = {
                    item.line: Path(made[item].file).name if item in made else ""
                    for item in each.items
                }
                text = import_table(each.cards.table, sounds)
            else:
                text = "".join(_playlist_lines(made))
            write_atomically(folder / each.folder / name, text.encode(errors="replace"))


def _journal_rows(folder: Path) -> list[list[str]]:
    try:
        lines = (folder / JOURNAL_NAME).read_text(encoding="utf-8", errors="replace").split("\n")
    except FileNotFoundError:
        return []
    return [line.split("\t") for line in lines[:-1]]


def _list_name(one: Input) -> str:
    return ANKI_NAME if one.cards else PLAYLIST_NAME * any(item.tags for item in one.items)


def _playlist_lines(made: Mapping[Item, OutputFile]) -> Iterator[str]:
    yield "#EXTM3U\n"
    for item, each in made.items():
        yield f"#EXTINF:{round(each.duration_ms / 1000)},{item.title}\n{Path(each.file).name}\n"


def _write_manifest(folder: Path, results: Iterable[tuple[Item, OutputFile | str]]) -> None:
    table = io.StringIO()
    writer = csv.writer(table, delimiter="\t", lineterminator="\n")
    writer.writerow(("file", "line", "duration_ms", "text", "source", "error"))
    for item, result in results:
        file, duration_ms, error = (
            ("", "", result) if isinstance(result, str) else (result.file, result.duration_ms, "")
        )
        text = item.title or without_marks(item.text)
        cells = map(_escape_cell, (text, item.source, error))
        writer.writerow((file, item.line, duration_ms, *cells))
    write_atomically(folder / MANIFEST_NAME, table.getvalue().encode(errors="replace"))


def _escape_cell(cell: str) -> str:
    """Return the cell on one line, escaped so that a spreadsheet sees no formula."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell[1:] and cell[0] in "=+-@" else cell
