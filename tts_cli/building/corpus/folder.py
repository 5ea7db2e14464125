"""An index of a corpus folder's files, for looking up recordings and transcripts by name."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from tts_cli.audio.reading import RECORDING_SUFFIXES
from tts_cli.documents.delimited import fold_text
from tts_cli.errors import TtsError

_SIDECAR_SUFFIXES = (".txt", ".lab")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx")
_MOST_FILES = 2_000_000


def find_sidecar(recording: Path) -> Path | None:
    """Return the transcript file beside a recording, if there is one."""
    stems = (recording.stem, recording.name)
    suffixes = (*_SIDECAR_SUFFIXES, *map(str.upper, _SIDECAR_SUFFIXES))
    paths = (recording.parent / (stem + suffix) for stem in stems for suffix in suffixes)
    return next(filter(os.path.isfile, paths), None)


def closest_paths(paths: list[Path], folder_names: Iterable[str]) -> list[Path]:
    """Return the paths whose folders include the most of these names."""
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
        """Return every recording that `name` could refer to in that transcript file."""
        name = name.replace("\\", "/")
        stem, suffix = os.path.splitext(last := name.rpartition("/")[2])
        if suffix.lower() not in RECORDING_SUFFIXES:
            stem = last
        elif os.path.isfile(listing.parent / name):
            return [listing.parent / name]
        paths = self._recordings.get(fold_text(stem), [])
        if not paths and stem.isdecimal() and listing.suffix.lower() in _SHEET_SUFFIXES:
            return self._numbered.get(stem.lstrip("0"), [])  # a spreadsheet makes 1 of 001
        return paths

    def text_file_of(self, recording: Path) -> Path | None:
        """Return its transcript: beside it, or in a folder with no recording of that name."""
        if sidecar := find_sidecar(recording):
            return sidecar
        stem = fold_text(recording.stem)
        others = {each.parent for each in self._recordings[stem] if each != recording}
        free = [path for path in self._texts.get(stem, []) if path.parent not in others]
        found = closest_paths(free, recording.parent.parts)
        return found[0] if len(found) == 1 else None


def _by_stem(files: Sequence[Path], suffixes: Sequence[str]) -> dict[str, list[Path]]:
    """Return the files by folded stem; within a folder, the earliest suffix wins."""
    found: dict[str, dict[Path, Path]] = {}
    for suffix in suffixes:
        for path in (each for each in files if each.suffix.lower() == suffix):
            found.setdefault(fold_text(path.stem), {}).setdefault(path.parent, path)
    return {stem: list(by_folder.values()) for stem, by_folder in found.items()}


def _files_in(folder: Path) -> list[Path]:
    """Return all files but hidden ones and Office's locks. Folder links are followed once."""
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
