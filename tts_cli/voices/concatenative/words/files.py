"""The folder `words/`: each recording with its cuts and its pitch marks beside it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tts_cli.audio.reading import RECORDING_SUFFIXES
from tts_cli.dsp.arrays import Floats
from tts_cli.voices.concatenative.bank.unit import clean, read_recording
from tts_cli.voices.concatenative.index import WORDS_FOLDER
from tts_cli.voices.concatenative.marks import cuts, point_process
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest, is_automatic, read_ledger


class WordFiles(NamedTuple):
    sound: Path
    entries: Mapping[str, LedgerEntry]  # the ledger's, by file name

    @property
    def cuts(self) -> Path:
        return self.sound.with_suffix(cuts.SUFFIX)

    @property
    def marks(self) -> Path:
        return self.sound.with_suffix(point_process.SUFFIX)

    def is_corrected(self, path: Path) -> bool:
        return path.exists() and not is_automatic(path, self.entries.get(path.name))

    def is_stale(self, path: Path, source_digest: str) -> bool:
        """Return whether cuts or marks are missing, or were made automatically from other input."""
        if not path.exists():
            return True
        return not self.is_corrected(path) and self.entries[path.name].unit_digest != source_digest

    def ledger_entry(self, content: bytes) -> LedgerEntry | None:
        """Return the ledger's entry, or None unless this program cleaned that same recording."""
        entry = self.entries.get(self.sound.name)
        return entry if entry and entry.unit_digest == digest(content) else None

    def samples(self, content: bytes, low_hz: float) -> Floats:
        decoded = read_recording(content)
        return decoded if self.ledger_entry(content) else clean(decoded, None, low_hz)


def word_files(voice_folder: Path) -> tuple[dict[str, WordFiles], list[str]]:
    """Return the words by file stem, and what is wrong with the other sound files."""
    folder = voice_folder / WORDS_FOLDER
    ledger, problems = read_ledger(folder), []
    found: dict[str, WordFiles] = {}
    for path in sorted(folder.glob("[!.]*"), key=lambda path: (path.suffix != ".flac", path.name)):
        if path.suffix.lower() not in RECORDING_SUFFIXES:
            continue
        names = (path.stem + each for each in (path.suffix, cuts.SUFFIX, point_process.SUFFIX))
        files = WordFiles(path, {name: ledger[name] for name in names if name in ledger})
        if (first := found.setdefault(path.stem, files)) is not files:
            problems.append(f"{label(path)}: {first.sound.name} has that name too; remove one")
    return found, problems


def corrected_words(voice_folder: Path) -> set[str]:
    """Return the stems of the words whose cuts or marks were made or changed by hand."""
    folder = voice_folder / WORDS_FOLDER
    ledger = read_ledger(folder)
    paths = (path for each in (cuts, point_process) for path in folder.glob(f"[!.]*{each.SUFFIX}"))
    return {path.stem for path in paths if not is_automatic(path, ledger.get(path.name))}


def label(path: Path) -> str:
    return f"{WORDS_FOLDER}/{path.name}"


def automatic_entry(source_digest: str, content: bytes) -> LedgerEntry:
    return LedgerEntry(source_digest, digest(content), "automatic", 0, 0)
