"""The files of a corpus's folder, by the names that people write for them."""

import os
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from tts_cli.audio.reading import RECORDING_SUFFIXES
from tts_cli.errors import TtsError

_SIDECAR_SUFFIXES = (".txt", ".lab")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx")
_MOST_FILES = 2_000_000


def sidecar_of(recording: Path) -> Path | None:
    """The file beside a recording that has its text."""
    stems = (recording.stem, recording.name)
    suffixes = (*_SIDECAR_SUFFIXES, *map(str.upper, _SIDECAR_SUFFIXES))
    paths = (recording.parent / (stem + suffix) for stem in stems for suffix in suffixes)
    return next(filter(os.path.isfile, paths), None)


def nearest(paths: list[Path], folder_names: Iterable[str]) -> list[Path]:
    """Those whose folders have the most of these names."""
    wanted = set(folder_names)
    fits = {path: len(wanted.intersection(path.parent.parts)) for path in paths}
    best = max(fits.values(), default=0)
    return [path for path in paths if fits[path] == best]


class Folder:
    def __init__(self, path: Path) -> None:
        self.path, self.files = path, _files_in(path)
        self._recordings = _by_stem(self.files, RECORDING_SUFFIXES)
        self._texts = _by_stem(self.files, _SIDECAR_SUFFIXES)
        self._numbered = {
            stem.lstrip("0"): paths for stem, paths in self._recordings.items() if stem.isdecimal()
        }
        self.recordings = sorted(path for paths in self._recordings.values() for path in paths)

    def named(self, name: str, listing: Path) -> list[Path]:
        """Every recording that `name` could be in that list."""
        name = name.replace("\\", "/")
        stem, suffix = os.path.splitext(last := name.rpartition("/")[2])
        if suffix.lower() not in RECORDING_SUFFIXES:
            stem = last
        elif os.path.isfile(listing.parent / name):
            return [listing.parent / name]
        paths = self._recordings.get(_folded(stem), [])
        if not paths and stem.isdecimal() and listing.suffix.lower() in _SHEET_SUFFIXES:
            return self._numbered.get(stem.lstrip("0"), [])  # a spreadsheet makes 1 of 001
        return paths

    def text_file_of(self, recording: Path) -> Path | None:
        """Beside it, or in another folder where no recording of that name lies."""
        if sidecar := sidecar_of(recording):
            return sidecar
        stem = _folded(recording.stem)
        others = {each.parent for each in self._recordings[stem] if each != recording}
        free = [path for path in self._texts.get(stem, []) if path.parent not in others]
        found = nearest(free, recording.parent.parts)
        return found[0] if len(found) == 1 else None


def _by_stem(files: Sequence[Path], suffixes: Sequence[str]) -> dict[str, list[Path]]:
    """Of the namesakes in one folder, only that with the earliest suffix."""
    found: dict[str, dict[Path, Path]] = {}
    for suffix in suffixes:
        for path in (each for each in files if each.suffix.lower() == suffix):
            found.setdefault(_folded(path.stem), {}).setdefault(path.parent, path)
    return {stem: list(by_folder.values()) for stem, by_folder in found.items()}


def _files_in(folder: Path) -> list[Path]:
    """Without hidden ones, and Office's locks. Links to folders are followed, each once."""
    files: list[Path] = []
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(each for each in folders if each[0] != ".")
        shown = (each for each in sorted(names) if not each.startswith((".", "~$")))
        files += filter(os.path.isfile, (Path(parent, each) for each in shown))
        if len(files) > _MOST_FILES:
            raise TtsError(
                f"{folder} holds over {_MOST_FILES:,} files; give the corpus's own folder"
            )
    return files


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()
