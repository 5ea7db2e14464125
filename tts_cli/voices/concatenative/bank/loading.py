"""Loading a voice's syllable units and their pitch marks from disk."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.audio.reading import RECORDING_SUFFIXES
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.concatenative.bank.grains import Grains, analyse_grains
from tts_cli.voices.concatenative.bank.unit import (
    Unit,
    clean,
    read_recording,
    recording_faults,
    trim,
)
from tts_cli.voices.concatenative.file_names import syllable_of_file
from tts_cli.voices.concatenative.marks import point_process
from tts_cli.voices.concatenative.marks.automatic import mark_syllable
from tts_cli.voices.concatenative.marks.ledger import (
    LedgerEntry,
    digest,
    is_automatic,
    read_ledger,
    update_ledger,
)
from tts_cli.voices.description import Description, read_description


class LoadedUnit(NamedTuple):
    """A unit read from disk, with its analysis and the state of its pitch marks."""

    path: Path
    unit: Unit
    grains: Grains
    entry: LedgerEntry
    is_corrected: bool
    new_marks: bytes  # to be saved
    problem: str


def unit_paths(folder: Path) -> tuple[dict[str, Path], list[str]]:
    """Return the sound file of each syllable, and what is wrong with the other files."""
    paths: dict[str, Path] = {}
    problems = []
    for path in sorted(folder.glob("units/[!.]*"), key=lambda path: (path.suffix != ".wav", path)):
        if path.suffix.lower() not in RECORDING_SUFFIXES:
            continue
        if not (name := syllable_of_file(path)):
            problems.append(f"units/{path.name}: its name is no syllable; name it like ma1.wav")
        elif paths.setdefault(name, path) != path:
            problems.append(f"units/{path.name}: {paths[name].name} is {name} too; remove one")
    return paths, problems


def marks_path(unit_path: Path) -> Path:
    return unit_path.parent.parent / "pitchmarks" / (unit_path.stem + point_process.SUFFIX)


def load_units(folder: Path, reporter: Reporter) -> tuple[dict[str, LoadedUnit], list[str]]:
    """Return every usable unit, by syllable, and the problems found. Nothing is written."""
    paths, problems = unit_paths(folder)
    ledger = read_ledger(folder)
    tasks = [(name, path, ledger.get(path.stem)) for name, path in paths.items()]
    results = map_in_order(partial(_load, read_description(folder)), tasks, jobs=reporter.jobs)
    usable = {}
    shown = reporter.progress(results, len(paths), "Indexing") if paths else ()
    for name, loaded in zip(paths, shown, strict=True):
        if problem := loaded if isinstance(loaded, str) else loaded.problem:
            problems.append(problem)
        if not isinstance(loaded, str):
            usable[name] = loaded
    return usable, problems


def save_new_marks(folder: Path, usable: Iterable[LoadedUnit]) -> int:
    """Save the new automatic pitch marks, and return the number of files written."""
    fresh = [loaded for loaded in usable if loaded.new_marks]
    if fresh:
        (folder / "pitchmarks").mkdir(exist_ok=True)
        update_ledger(folder, {loaded.path.stem: loaded.entry for loaded in fresh})
    for loaded in fresh:
        write_atomically(marks_path(loaded.path), loaded.new_marks)
    return len(fresh)


def _load(description: Description, item: tuple[str, Path, LedgerEntry | None]) -> LoadedUnit | str:
    """Return the unit, or why it cannot be used."""
    name, path, entry = item
    try:
        return _load_unit(description, name, path, entry)
    except OSError as error:
        return f"units/{path.name}: {error.strerror}; check the file and its marks"
    except TtsError as error:
        return f"units/{path.name}: {error}"


def _load_unit(
    description: Description, name: str, path: Path, entry: LedgerEntry | None
) -> LoadedUnit:
    content = path.read_bytes()
    decoded = read_recording(content)
    # An entry is valid only for the recording that it was made for.
    known = entry if entry and entry.unit_digest == digest(content) else None
    is_cleaned = known is not None and known.origin != "raw"
    samples = decoded if is_cleaned else clean(decoded, None, description.low_hz)
    new_entry = known or LedgerEntry(digest(content), "", "raw", *recording_faults(decoded))

    marks, problem, new_marks = None, "", b""
    marks_file = marks_path(path)
    is_corrected = marks_file.exists() and not is_automatic(marks_file, entry)
    if is_corrected or (known and marks_file.exists()):
        try:
            marks = point_process.read_marks(marks_file, len(samples))
        except TtsError as error:
            problem = f"pitchmarks/{marks_file.name}: {error} (automatic marks are used)"
    if marks is None:
        marks = mark_syllable(samples, name, description.low_hz, description.high_hz)
        if not is_corrected:
            new_marks = point_process.format_marks(marks, len(samples))
            new_entry = new_entry._replace(marks_digest=digest(new_marks))
            # As saved, so that the next rebuild gives the same sound.
            marks = point_process.parse_marks(new_marks, len(samples))
    unit = Unit(samples.astype(np.float32), marks) if is_cleaned else trim(samples, marks, name)
    return LoadedUnit(
        path, unit, analyse_grains(unit, name), new_entry, is_corrected, new_marks, problem
    )
