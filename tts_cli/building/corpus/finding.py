"""Pairing the recordings of a corpus with their text, speaker and emotion."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tts_cli.audio.reading import RECORDING_SUFFIXES
from tts_cli.building.corpus.emotion_names import parse_emotion
from tts_cli.building.corpus.folder import Folder, closest_paths
from tts_cli.building.corpus.listing import Line, read_listing
from tts_cli.building.sources.archives import ARCHIVE_SUFFIXES
from tts_cli.documents.decoding import read_text_file
from tts_cli.errors import TtsError
from tts_cli.language.hanzi import has_chinese
from tts_cli.options import EMOTIONS

MOST_RECORDINGS = 100_000
_LARGEST_SIDECAR_BYTES = 1 << 20
_LISTING_SUFFIXES = (".csv", ".tsv", ".xlsx", ".txt", ".list", "")
_VALIDATED = "validated.tsv"  # Common Voice's other lists are parts of it, or unchecked
_UNCHECKED = ("invalidated.tsv", "reported.tsv")
_FIRST_LISTINGS = (_VALIDATED, "metadata.csv", "content.txt")
_AISHELL_SPEAKER = re.compile(r"(?<=^BAC\d{3})S\d{4}|^SSB\d{4}")
_PLAIN_FOLDER = re.compile(r"wavs?|clips|audio|data|(train|test|dev|evaluation)(_\w+)?", re.I)


class CorpusEntry(NamedTuple):
    recording: Path
    text: str
    speaker: str = ""
    emotion: str = ""  # if the corpus gives one


def find_entries(
    corpora: Sequence[Path], encoding: str | None = None
) -> tuple[list[CorpusEntry], list[str]]:
    """Return the entries of the corpora (folders or transcript files), and the problems found."""
    entries: dict[Path, CorpusEntry] = {}
    problems: list[str] = []
    for corpus in corpora:
        for entry in _Corpus(corpus, encoding, problems).entries():
            entries.setdefault(entry.recording.resolve(), entry)
    if len(entries) > MOST_RECORDINGS:
        raise TtsError(
            f"{len(entries):,} recordings are too many; give at most {MOST_RECORDINGS:,}"
        )
    return list(entries.values()), problems


class _Corpus:
    def __init__(self, source: Path, encoding: str | None, problems: list[str]) -> None:
        if not source.exists():
            raise TtsError(f"{source} does not exist; give a folder of recordings and their text")
        if source.suffix.lower() in RECORDING_SUFFIXES and source.is_file():
            raise TtsError(f"{source} is one recording; give a folder with one for each sentence")
        if source.suffix.lower() in ARCHIVE_SUFFIXES and source.is_file():
            raise TtsError(f"{source} is an archive; unpack it, and give its folder")
        self._source, self._encoding, self._problems = source, encoding, problems
        self._folder = Folder(source if source.is_dir() else source.parent)
        self._paired: set[Path] = set()

    def entries(self) -> Iterator[CorpusEntry]:
        if self._source.is_dir():
            yield from self._folder_entries()
        else:
            yield from self._listing_entries(self._source, self._lines(self._source))
        if self._paired:
            return
        if not self._folder.recordings:
            raise TtsError(
                f"{self._folder.path} holds no WAV, FLAC, Ogg or MP3 file; "
                "give the folder that has both the recordings and their text"
            )
        raise TtsError(
            f"{self._source} gives no recording a text; put a .txt beside each, or add a table "
            f"with the columns name and text, and names such as {self._folder.recordings[0].name}"
        )

    def _folder_entries(self) -> Iterator[CorpusEntry]:
        sidecars = {path: self._folder.text_file_of(path) for path in self._folder.recordings}
        listings: dict[Path, list[Line]] = {}
        errors: list[TtsError] = []
        for listing in self._listings(set(sidecars.values())):
            try:
                listings[listing] = self._lines(listing)
            except TtsError as error:
                errors += [error] * bool(listing.suffix)
        # Lists of durations, speakers or phones name the recordings too.
        chinese = {
            p: lines for p, lines in listings.items() if any(has_chinese(e.text) for e in lines)
        }
        has_sidecars = any(sidecars.values())
        for listing, lines in (chinese if chinese or has_sidecars else listings).items():
            yield from self._listing_entries(listing, lines)
        if errors and not (self._paired or has_sidecars):
            raise errors[0]
        self._problems += map(str, errors)
        checked = [listing.parent for listing in listings if listing.name == _VALIDATED]
        yield from self._sidecar_entries(
            {
                recording: sidecar
                for recording, sidecar in sidecars.items()
                if recording not in self._paired and not any(map(recording.is_relative_to, checked))
            }
        )

    def _listings(self, sidecars: set[Path | None]) -> list[Path]:
        checked = {path.parent for path in self._folder.files if path.name == _VALIDATED}
        found = [
            path
            for path in self._folder.files
            if path.suffix.lower() in _LISTING_SUFFIXES
            and path not in sidecars
            and path.name not in _UNCHECKED
            and (path.name == _VALIDATED or path.parent not in checked)
        ]
        return sorted(found, key=lambda path: path.name not in _FIRST_LISTINGS)

    def _lines(self, listing: Path) -> list[Line]:
        """Return the transcript file's lines, without comments."""
        lines = read_listing(
            listing, self._encoding, lambda name: bool(self._folder.named(name, listing))
        )
        return [line for line in lines if line.name and not line.name.startswith("#")]

    def _listing_entries(self, listing: Path, lines: list[Line]) -> Iterator[CorpusEntry]:
        found = [(line, self._candidates(line, listing)) for line in lines]
        # A list for a whole corpus may lie beside a small part of its recordings.
        if missing := [line for line, paths in found if line.text and not paths]:
            others = f", nor for {len(missing) - 1} more of its lines" * (len(missing) > 1)
            self._problems.append(
                f"{listing}, line {missing[0].number}: "
                f"no recording was found for {missing[0].name!r}{others}"
            )
        firsts: dict[Path, Line] = {}
        for line, paths in (each for each in found if each[1]):
            place, first = f"{listing}, line {line.number}", firsts.setdefault(paths[0], line)
            if len(paths) > 1:
                self._problems.append(
                    f"{place}: several files are named {line.name}; add the folder"
                )
            elif first.text != line.text:
                self._problems.append(f"{place}: line {first.number} gives {line.name} its text")
            elif paths[0] not in self._paired:
                self._paired.add(paths[0])
                if line.emotion and not parse_emotion(line.emotion):
                    known = ", ".join(EMOTIONS)
                    self._problems.append(
                        f"{place}: the emotion {line.emotion!r} is none of {known}"
                    )
                else:
                    yield self._entry(paths[0], line.text, line.speaker, line.emotion)

    def _candidates(self, line: Line, listing: Path) -> list[Path]:
        paths = self._folder.named(line.name, listing)
        if len(paths) < 2:
            return paths
        paths = [path for path in paths if path.is_relative_to(listing.parent)] or paths
        folders = line.name.replace("\\", "/").split("/")[:-1]
        return closest_paths(paths, [*folders, line.speaker, line.emotion])

    def _sidecar_entries(self, sidecars: Mapping[Path, Path | None]) -> Iterator[CorpusEntry]:
        for recording, sidecar in sidecars.items():
            try:
                if sidecar is None:
                    raise TtsError(f"{recording}: no text was found for it")
                self._paired.add(recording)
                text = read_text_file(
                    sidecar, self._encoding, max_bytes=_LARGEST_SIDECAR_BYTES, has_option=True
                )
                yield self._entry(recording, text, "", "")
            except TtsError as error:
                self._problems.append(str(error))

    def _entry(self, recording: Path, text: str, speaker: str, emotion: str) -> CorpusEntry:
        """Return an entry; a missing speaker or emotion is inferred from the recording's path."""
        root = self._folder.path
        is_inside = recording.is_relative_to(root)
        folders = recording.relative_to(root).parent.parts if is_inside else ()
        emotions = filter(None, map(parse_emotion, (emotion, *folders)))
        if not speaker and (match := _AISHELL_SPEAKER.search(recording.stem)):
            speaker = match[0]
        own = (
            each for each in folders if not (parse_emotion(each) or _PLAIN_FOLDER.fullmatch(each))
        )
        return CorpusEntry(recording, text, speaker or str(root.joinpath(*own)), next(emotions, ""))
