"""Pairing the recordings of a corpus with their text, speaker and emotion."""

import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from tts_cli.audio.reading import SOUND_SUFFIXES, UNREADABLE_SUFFIXES
from tts_cli.documents.decoding import read_text_file
from tts_cli.errors import TtsError
from tts_cli.options import EMOTIONS
from tts_cli.statistical.corpus.emotion_names import emotion_named
from tts_cli.statistical.corpus.listing import Line, read_listing

MOST_RECORDINGS = 100_000
_MOST_FILES = 2_000_000
_LARGEST_SIDECAR_BYTES = 1 << 20
_SIDECAR_SUFFIXES = (".txt", ".lab")
_LISTING_SUFFIXES = (".csv", ".tsv", ".txt", ".list", "")
_RECORDING_SUFFIXES = (*SOUND_SUFFIXES, *UNREADABLE_SUFFIXES)
_VALIDATED = "validated.tsv"  # Common Voice's other lists are parts of it, or unchecked
_UNCHECKED = ("invalidated.tsv", "reported.tsv")
_FIRST_LISTINGS = (_VALIDATED, "metadata.csv", "content.txt")
_AISHELL_SPEAKER = re.compile(r"(?<=^BAC\d{3})S\d{4}|^SSB\d{4}")
_PLAIN_FOLDER = re.compile(r"wavs?|clips|audio|data|(train|test|dev|evaluation)(_\w+)?", re.I)


class Entry(NamedTuple):
    recording: Path
    text: str
    speaker: str = ""
    emotion: str = ""  # if the corpus gives one


def find_entries(
    corpora: Sequence[Path], encoding: str | None = None
) -> tuple[list[Entry], list[str]]:
    """Each corpus is a folder, or a list in one. The second result is what was left out."""
    entries: dict[Path, Entry] = {}
    problems: list[str] = []
    for corpus in corpora:
        for entry in _Corpus(corpus, encoding, problems).entries():
            entries.setdefault(entry.recording.resolve(), entry)
    if len(entries) > MOST_RECORDINGS:
        raise TtsError(
            f"{len(entries):,} recordings are too many; give at most {MOST_RECORDINGS:,}"
        )
    return list(entries.values()), problems


def sidecar_of(recording: Path) -> Path | None:
    """The file beside a recording that has its text."""
    stems = (recording.stem, recording.name)
    suffixes = (*_SIDECAR_SUFFIXES, *map(str.upper, _SIDECAR_SUFFIXES))
    paths = (recording.parent / (stem + suffix) for stem in stems for suffix in suffixes)
    return next(filter(os.path.isfile, paths), None)


class _Corpus:
    def __init__(self, source: Path, encoding: str | None, problems: list[str]) -> None:
        if not source.exists():
            raise TtsError(f"{source} does not exist; give a folder of recordings and their text")
        if source.suffix.lower() in _RECORDING_SUFFIXES and source.is_file():
            raise TtsError(f"{source} is one recording; give a folder with one for each sentence")
        self._source, self._encoding, self._problems = source, encoding, problems
        self._folder = source if source.is_dir() else source.parent
        self._files = _files_in(self._folder)
        self._by_stem: dict[str, list[Path]] = {}
        for suffix in _RECORDING_SUFFIXES:
            for path in (each for each in self._files if each.suffix.lower() == suffix):
                namesakes = self._by_stem.setdefault(_folded(path.stem), [])
                if all(each.parent != path.parent for each in namesakes):
                    namesakes.append(path)
        self._settled: set[Path] = set()

    def entries(self) -> Iterator[Entry]:
        recordings = sorted(path for paths in self._by_stem.values() for path in paths)
        if not self._source.is_dir():
            yield from self._listed(self._source)
        elif recordings:
            sidecars = {path: sidecar_of(path) for path in recordings}
            listings = self._listings(set(sidecars.values()))
            errors: list[TtsError] = []
            for listing in listings:
                try:
                    yield from self._listed(listing)
                except TtsError as error:
                    errors += [error] * bool(listing.suffix)
            if errors and not (self._settled or any(sidecars.values())):
                raise errors[0]
            self._problems += map(str, errors)
            if not any(each.name == _VALIDATED for each in listings):
                yield from self._beside(
                    {p: s for p, s in sidecars.items() if p not in self._settled}
                )
        if not self._settled:
            raise TtsError(
                f"{self._source} gives no recording a text; put a .txt beside each WAV, FLAC, Ogg "
                "or MP3 file, or add a table with the columns name and text"
            )

    def _listings(self, sidecars: set[Path | None]) -> list[Path]:
        checked = {path.parent for path in self._files if path.name == _VALIDATED}
        found = [
            path
            for path in self._files
            if path.suffix.lower() in _LISTING_SUFFIXES
            and path not in sidecars
            and path.name not in _UNCHECKED
            and (path.name == _VALIDATED or path.parent not in checked)
        ]
        return sorted(found, key=lambda path: path.name not in _FIRST_LISTINGS)

    def _listed(self, listing: Path) -> Iterator[Entry]:
        lines = read_listing(listing, self._encoding, lambda name: bool(self._named(name, listing)))
        found = [(line, self._meant(line, listing)) for line in lines]
        # A list for a whole corpus may lie beside a small part of its recordings.
        if missing := [line for line, paths in found if not paths]:
            others = f", nor for {len(missing) - 1} more lines" * (len(missing) > 1)
            self._problems.append(
                f"{listing}, line {missing[0].number}: "
                f"no recording was found for {missing[0].name!r}{others}"
            )
        for line, paths in found:
            place = f"{listing}, line {line.number}"
            if len(paths) > 1:
                self._problems.append(
                    f"{place}: several files are named {line.name}; add the folder"
                )
            elif paths and paths[0] not in self._settled:
                self._settled.add(paths[0])
                if line.emotion and not emotion_named(line.emotion):
                    known = ", ".join(EMOTIONS)
                    self._problems.append(
                        f"{place}: the emotion {line.emotion!r} is none of {known}"
                    )
                else:
                    yield self._entry(paths[0], line.text, line.speaker, line.emotion)

    def _named(self, name: str, listing: Path) -> list[Path]:
        """Every recording that a list's `name` could be."""
        name = name.replace("\\", "/")
        last = name.rpartition("/")[2]
        stem, suffix = os.path.splitext(last)
        if suffix.lower() not in _RECORDING_SUFFIXES:
            return self._by_stem.get(_folded(last), [])
        is_there = os.path.isfile(listing.parent / name)
        return [listing.parent / name] if is_there else self._by_stem.get(_folded(stem), [])

    def _meant(self, line: Line, listing: Path) -> list[Path]:
        paths = self._named(line.name, listing)
        if len(paths) > 1:
            paths = [path for path in paths if path.is_relative_to(listing.parent)] or paths
            hints = {*line.name.replace("\\", "/").split("/")[:-1], line.speaker, line.emotion}
            fits = {path: len(hints.intersection(path.parent.parts)) for path in paths}
            paths = [path for path in paths if fits[path] == max(fits.values())]
        return paths

    def _beside(self, sidecars: dict[Path, Path | None]) -> Iterator[Entry]:
        for recording, sidecar in sidecars.items():
            try:
                if sidecar is None:
                    raise TtsError(f"{recording}: no text was found for it")
                self._settled.add(recording)
                text = read_text_file(
                    sidecar, self._encoding, max_bytes=_LARGEST_SIDECAR_BYTES, has_option=True
                )
                yield self._entry(recording, text, "", "")
            except TtsError as error:
                self._problems.append(str(error))

    def _entry(self, recording: Path, text: str, speaker: str, emotion: str) -> Entry:
        """What the list does not say, the names of the file and its folders may."""
        is_inside = recording.is_relative_to(self._folder)
        folders = recording.relative_to(self._folder).parent.parts if is_inside else ()
        emotions = filter(None, map(emotion_named, (emotion, *folders)))
        if not speaker and (match := _AISHELL_SPEAKER.search(recording.stem)):
            speaker = match[0]
        own = (
            each for each in folders if not (emotion_named(each) or _PLAIN_FOLDER.fullmatch(each))
        )
        return Entry(
            recording, text, speaker or str(self._folder.joinpath(*own)), next(emotions, "")
        )


def _files_in(folder: Path) -> list[Path]:
    """Without hidden ones. Links to folders are followed, each once."""
    files: list[Path] = []
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(each for each in folders if each[0] != ".")
        files += filter(
            os.path.isfile, (Path(parent, each) for each in sorted(names) if each[0] != ".")
        )
        if len(files) > _MOST_FILES:
            raise TtsError(
                f"{folder} holds over {_MOST_FILES:,} files; give the corpus's own folder"
            )
    return files


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
