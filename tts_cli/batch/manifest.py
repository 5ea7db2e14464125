"""manifest.tsv, for people, and the journal by which an interrupted batch resumes."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from tts_cli.batch.items import JOURNAL_NAME, MANIFEST_NAME, Item
from tts_cli.files import write_atomically


class Made(NamedTuple):
    """A finished sound file."""

    file: str
    recipe: str  # a digest of its text, options and voice
    stamp: str  # its size and time, which show whether anything has changed it since
    duration_ms: int

    @property
    def journal_line(self) -> str:
        return "\t".join(map(str, self)) + "\n"


def stamp_of(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size}:{status.st_mtime_ns}"


def read_journal(folder: Path) -> dict[str, Made]:
    try:
        lines = (folder / JOURNAL_NAME).read_text(encoding="utf-8", errors="replace").split("\n")
    except FileNotFoundError:
        return {}
    rows = (line.split("\t") for line in lines[:-1])
    return {
        row[0]: Made(row[0], row[1], row[2], int(row[3]))
        for row in rows
        if len(row) == 4 and row[3].isdecimal()
    }


def write_manifest(folder: Path, results: Iterable[tuple[Item, Made | str]]) -> None:
    """Each result is the file made, or what went wrong."""
    table = io.StringIO()
    writer = csv.writer(table, delimiter="\t", lineterminator="\n")
    writer.writerow(("file", "line", "duration_ms", "text", "source", "error"))
    for item, result in results:
        file, duration_ms, error = (
            ("", "", result) if isinstance(result, str) else (result.file, result.duration_ms, "")
        )
        writer.writerow(
            (file, item.line, duration_ms, *map(_as_text, (item.text, item.source, error)))
        )
    write_atomically(folder / MANIFEST_NAME, table.getvalue().encode(errors="replace"))


def _as_text(cell: str) -> str:
    """On one line, and never a formula to a spreadsheet."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell[1:] and cell[0] in "=+-@" else cell
