"""Rebuilding a voice's index from the units and the marks on disk."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from tts_cli.audio.reading import SOUND_SUFFIXES, read_mono
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.text.pinyin import SYLLABLES
from tts_cli.voice import SAMPLE_RATE_HZ, markfiles
from tts_cli.voice.description import Description, read_description
from tts_cli.voice.grains import Grains, describe_grains
from tts_cli.voice.index import Index, fingerprint, read_index, write_index
from tts_cli.voice.indexing import build_index
from tts_cli.voice.ledger import Entry, digest, read_ledger, write_ledger
from tts_cli.voice.marking import mark_syllable
from tts_cli.voice.names import syllable_of_file
from tts_cli.voice.staging import locked
from tts_cli.voice.unit import LONGEST_RECORDING_S, Unit, clean, trim


class Report(NamedTuple):
    names: list[str]  # of the usable units
    newly_marked: int
    corrected: int  # mark files that a person made or changed
    problems: list[str]

    @property
    def coverage(self) -> str:
        missing = sorted(SYLLABLES - {name[:-1] for name in self.names})
        listed = " ".join(missing[:30]) + (" ..." if len(missing) > 30 else "")
        return (
            f"{len(self.names)} units cover {len(SYLLABLES) - len(missing)} of "
            f"{len(SYLLABLES)} syllables" + (f"; assembled from parts: {listed}" if missing else "")
        )


class Loaded(NamedTuple):
    """A unit as the engine is to use it."""

    unit: Unit | None
    grains: Grains | None = None
    problem: str = ""
    is_corrected: bool = False
    new_marks: bytes = b""  # to be saved
    new_entry: Entry | None = None


def unit_paths(folder: Path) -> tuple[dict[str, Path], list[str]]:
    """The sound file of each syllable, and what is wrong with the other files."""
    paths: dict[str, Path] = {}
    problems = []
    for path in sorted(folder.glob("units/[!.]*"), key=lambda path: (path.suffix != ".wav", path)):
        if path.suffix.lower() not in SOUND_SUFFIXES:
            continue
        if not (name := syllable_of_file(path)):
            problems.append(f"units/{path.name}: its name is no syllable; name it like ma1.wav")
        elif paths.setdefault(name, path) != path:
            problems.append(f"units/{path.name}: {paths[name].name} is {name} too; remove one")
    return paths, problems


def marks_path(unit_path: Path) -> Path:
    return unit_path.parent.parent / "pitchmarks" / (unit_path.stem + markfiles.SUFFIX)


def load_units(
    folder: Path, reporter: Reporter
) -> tuple[dict[str, tuple[Path, Loaded]], list[str]]:
    """Every usable unit, by syllable, and the problems met; nothing is written."""
    paths, problems = unit_paths(folder)
    ledger = read_ledger(folder)
    results = map_in_order(
        partial(_load, read_description(folder)),
        [(name, path, ledger.get(path.stem)) for name, path in paths.items()],
        jobs=reporter.jobs,
    )
    usable = {}
    for name, loaded in zip(paths, reporter.progress(results, len(paths), "Indexing"), strict=True):
        if loaded.problem:
            problems.append(loaded.problem)
        if loaded.unit:
            usable[name] = paths[name], loaded
    if not usable:
        raise TtsError(
            f"{folder / 'units'} holds no usable recording; add some, or remove the voice"
        )
    return usable, problems


def rebuild(folder: Path, reporter: Reporter) -> Report:
    """Mark new units and write the index. The caller holds the lock, or the folder is staged."""
    usable, problems = load_units(folder, reporter)
    entries = {}
    (folder / "pitchmarks").mkdir(exist_ok=True)
    for path, loaded in usable.values():
        if loaded.new_entry:
            write_atomically(marks_path(path), loaded.new_marks)
            entries[path.stem] = loaded.new_entry
    if entries:
        write_ledger(folder, read_ledger(folder) | entries)
    sources = fingerprint(folder)
    write_index(folder, _index_of(usable), sources)
    corrected = sum(loaded.is_corrected for _, loaded in usable.values())
    return Report(list(usable), len(entries), corrected, problems)


def refresh_index(folder: Path, reporter: Reporter) -> Index:
    """Rebuild a stale index; in a folder that cannot be written, for this run alone."""
    reporter.note(f"The index of the voice {folder.name} is out of date; rebuilding it")
    try:
        with locked(folder, reporter):
            if not read_index(folder):
                for problem in rebuild(folder, reporter).problems:
                    reporter.note(problem)
            if index := read_index(folder):
                return index
    except TtsError as error:
        if not isinstance(error.__cause__, OSError):
            raise
        reporter.note(str(error))
    return _index_of(load_units(folder, reporter)[0])


def _index_of(usable: dict[str, tuple[Path, Loaded]]) -> Index:
    return build_index(
        {name: loaded.unit for name, (_, loaded) in usable.items() if loaded.unit},
        {name: loaded.grains for name, (_, loaded) in usable.items() if loaded.grains},
    )


def _load(description: Description, item: tuple[str, Path, Entry | None]) -> Loaded:
    name, path, entry = item
    try:
        loaded = _load_unit(description, name, path, entry)
    except OSError as error:
        return Loaded(None, problem=f"units/{path.name}: {error.strerror}; check the file")
    except TtsError as error:
        return Loaded(None, problem=f"units/{path.name}: {error}")
    return loaded._replace(grains=loaded.unit and describe_grains(loaded.unit, name))


def _load_unit(description: Description, name: str, path: Path, entry: Entry | None) -> Loaded:
    content = path.read_bytes()
    samples = read_mono(content, SAMPLE_RATE_HZ, longest_s=LONGEST_RECORDING_S)
    is_same = entry is not None and entry.unit_digest == digest(content)
    is_cleaned = is_same and entry is not None and entry.is_cleaned
    if not is_cleaned:
        samples = clean(samples, None, description.low_hz)

    marks, loaded = None, Loaded(None)
    marks_file = marks_path(path)
    if marks_file.exists():
        is_automatic = entry is not None and entry.marks_digest == digest(marks_file.read_bytes())
        loaded = loaded._replace(is_corrected=not is_automatic)
        if is_same or not is_automatic:
            try:
                marks = markfiles.read_marks(marks_file, len(samples))
            except TtsError as error:
                problem = f"pitchmarks/{marks_file.name}: {error} (automatic marks stand in)"
                loaded = loaded._replace(problem=problem)
    if marks is None:
        marks = mark_syllable(samples, name, description.low_hz, description.high_hz)
        if not loaded.is_corrected:
            text = markfiles.point_process(marks, len(samples))
            loaded = loaded._replace(
                new_marks=text, new_entry=Entry(digest(content), digest(text), is_cleaned)
            )
    return loaded._replace(unit=Unit(samples, marks) if is_cleaned else trim(samples, marks, name))
