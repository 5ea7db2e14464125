"""The ledger: checksums of the files that the program wrote, to detect manual corrections."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tts_cli.files import write_atomically
from tts_cli.voices.concatenative.marks.point_process import SUFFIX

FILE_NAME = "automatic.tsv"
_HEADER = (
    "# Marks whose checksum is not here are a person's, and are never replaced.\n"
    "# unit\tits checksum\tits automatic marks' checksum\torigin\tclipped share\tSNR in dB\n"
)


class LedgerEntry(NamedTuple):
    unit_digest: str  # of the recording that the marks were made for
    marks_digest: str
    origin: str  # cleaned from a "recipe" or an "import", or put in units/ "raw"
    clipped_share: float  # these two are of the recording before it was cleaned
    snr_db: float


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def read_ledger(folder: Path) -> dict[str, LedgerEntry]:
    """Return the entries by file stem. Marks without one count as manual, to be safe."""
    try:
        lines = (folder / FILE_NAME).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return {}
    entries = {}
    for line in lines:
        try:
            stem, unit, marks, origin, clipped_share, snr_db = line.split("\t")
            entries[stem] = LedgerEntry(unit, marks, origin, float(clipped_share), float(snr_db))
        except ValueError:
            continue
    return entries


def update_ledger(folder: Path, entries: Mapping[str, LedgerEntry]) -> None:
    merged = sorted({**read_ledger(folder), **entries}.items())
    lines = ["\t".join(map(str, (stem, *entry))) + "\n" for stem, entry in merged]
    write_atomically(folder / FILE_NAME, _HEADER + "".join(lines))


def is_automatic(marks_file: Path, entry: LedgerEntry | None) -> bool:
    return entry is not None and entry.marks_digest == digest(marks_file.read_bytes())


def corrected_stems(folder: Path) -> set[str]:
    ledger = read_ledger(folder)
    files = folder.glob(f"pitchmarks/*{SUFFIX}")
    return {file.stem for file in files if not is_automatic(file, ledger.get(file.stem))}
