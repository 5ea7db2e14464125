"""The record of which files the program wrote, by which a person's changes are told apart."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tts_cli.files import write_atomically

FILE_NAME = "automatic.tsv"
_HEADER = (
    "# Checksums of automatic marks and of their units. Marks that differ are never replaced.\n"
)


class Entry(NamedTuple):
    unit_digest: str  # of the recording that the marks were made for
    marks_digest: str
    is_cleaned: bool  # false for a raw recording that a person put in units/


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def read_ledger(folder: Path) -> dict[str, Entry]:
    """Entries by file stem. When it is lost, all marks count as a person's, which is safe."""
    try:
        lines = (folder / FILE_NAME).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return {}
    rows = (line.split("\t") for line in lines)
    return {row[0]: Entry(row[1], row[2], row[3] == "cleaned") for row in rows if len(row) == 4}


def write_ledger(folder: Path, entries: Mapping[str, Entry]) -> None:
    lines = [
        f"{stem}\t{entry.unit_digest}\t{entry.marks_digest}\t{'cleaned' if entry.is_cleaned else 'raw'}\n"
        for stem, entry in sorted(entries.items())
    ]
    write_atomically(folder / FILE_NAME, _HEADER + "".join(lines))
