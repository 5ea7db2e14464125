"""Speaking a batch's items into files, on several cores, skipping what is already done."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from tts_cli import __version__
from tts_cli.annotation.sidecars import annotating
from tts_cli.audio.writing import FORMATS, write_sound
from tts_cli.batch.items import JOURNAL_NAME, Item
from tts_cli.batch.manifest import Made, read_journal, stamp_of, write_manifest
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.synthesizer import Chunk, Synthesizer
from tts_cli.text.frontend import ReadingOptions, options_fingerprint
from tts_cli.voice.bank.index import fingerprint
from tts_cli.voice.catalog import voice_dir
from tts_cli.voice.models import FOLDER_NAME

SUBTITLES = ("srt", "vtt")
TIMINGS = ("json", "TextGrid")
_ITEMS_PER_WORKER = 8  # fewer are done sooner than a process starts


@dataclass(frozen=True)
class Job:
    folder: Path
    format: str
    reading: ReadingOptions
    speech: tuple[tuple[str, Any], ...]  # Synthesizer's keyword arguments
    subtitles: str | None = None  # the extensions of files to write beside each sound
    timings: str | None = None

    def paths(self, item: Item) -> list[Path | None]:
        suffixes = (self.format, self.subtitles, self.timings)
        return [self.folder / f"{item.name}.{suffix}" if suffix else None for suffix in suffixes]


class Tally(NamedTuple):
    made: int
    kept: int
    failed: int


class _Notes(Reporter):
    """Keeps a worker's notes for the process that prints."""

    def __init__(self) -> None:
        self.held: list[str] = []

    def note(self, message: str) -> None:
        self.held.append(message)


def run_batch(items: list[Item], job: Job, reporter: Reporter) -> Tally:
    settings = _settings_digest(job, reporter) if items else ""
    journal = read_journal(job.folder)
    results: dict[Item, Made | str] = {}
    pending = []
    for item in items:
        recipe = hashlib.sha256(f"{settings}{item.text}".encode(errors="replace")).hexdigest()[:20]
        made = journal.get(f"{item.name}.{job.format}")
        if item.problem:
            results[item] = item.problem
            reporter.note(f"{item.source}, line {item.line}: {item.problem}")
        elif made and made.recipe == recipe and _is_intact(made, job, item):
            results[item] = made
        else:
            pending.append((item, recipe))
    kept = sum(isinstance(result, Made) for result in results.values())

    jobs = max(1, min(reporter.jobs, len(pending) // _ITEMS_PER_WORKER))
    outcomes = map_in_order(
        partial(_speak, job), pending, jobs=jobs, batch=min(32, len(pending) // (8 * jobs) + 1)
    )
    shown = reporter.progress(outcomes, len(pending), "Speaking")
    for (item, _), (result, notes) in zip(pending, shown, strict=True):
        results[item] = result
        if f"{item.name}.{job.format}" in journal:
            notes += _stale_notes(job, item, has_failed=isinstance(result, str))
        for note in notes:
            reporter.note(f"{item.source}, line {item.line}: {note}")
        if isinstance(result, Made):
            journal[result.file] = result
    write_atomically(
        job.folder / JOURNAL_NAME, "".join(made.journal_line for made in journal.values())
    )
    write_manifest(job.folder, ((item, results[item]) for item in items))
    failed = sum(isinstance(result, str) for result in results.values())
    return Tally(len(items) - kept - failed, kept, failed)


def _settings_digest(job: Job, reporter: Reporter) -> str:
    """Everything but the text that decides how a file sounds. Installs the voice if need be."""
    synthesizer = Synthesizer(reporter=reporter, **dict(job.speech))
    voice = synthesizer.voice
    folder = voice_dir(voice.name)
    voice_state = (
        voice.name,
        voice.description,
        fingerprint(folder),
        fingerprint(folder, [FOLDER_NAME]),
    )
    return repr(
        (
            __version__,
            synthesizer.options,
            voice_state,
            options_fingerprint(job.reading),
            job.subtitles,
            job.timings,
        )
    )


def _stale_notes(job: Job, item: Item, *, has_failed: bool) -> list[str]:
    """Files of this item that an earlier run made and this one did not replace."""
    fresh = () if has_failed else (job.format, job.subtitles, job.timings)
    names = (
        f"{item.name}.{kind}" for kind in (*FORMATS, *SUBTITLES, *TIMINGS) if kind not in fresh
    )
    return [f"{name} is from an earlier run" for name in names if (job.folder / name).exists()]


def _is_intact(made: Made, job: Job, item: Item) -> bool:
    _, *beside = job.paths(item)
    return made.stamp == stamp_of(job.folder / made.file) and all(
        path.exists() for path in beside if path
    )


@cache
def _worker_state(job: Job) -> tuple[Synthesizer, _Notes]:
    notes = _Notes()
    return Synthesizer(reading=job.reading, reporter=notes, **dict(job.speech)), notes


def _speak(job: Job, task: tuple[Item, str]) -> tuple[Made | str, list[str]]:
    item, recipe = task
    synthesizer, notes = _worker_state(job)
    notes.held = []
    try:
        duration_ms = _write(job, item, synthesizer)
    except (TtsError, OSError, UnicodeError) as error:
        return str(error), [*notes.held, str(error)]
    file = f"{item.name}.{job.format}"
    made = Made(file, recipe, stamp_of(job.folder / file), duration_ms)
    # By the worker, so that an interruption forgets no finished file.
    with (job.folder / JOURNAL_NAME).open("ab") as journal:
        journal.write(made.journal_line.encode())
    return made, notes.held


def _write(job: Job, item: Item, synthesizer: Synthesizer) -> int:
    duration_ms = 0.0

    def samples_of(passing: Iterable[Chunk]) -> Iterator[Floats]:
        nonlocal duration_ms
        for chunk in passing:
            duration_ms += chunk.plan.duration_ms
            yield chunk.samples

    sound, subtitles, timings = job.paths(item)
    assert sound
    if "/" in item.name:
        sound.parent.mkdir(parents=True, exist_ok=True)
    with annotating(synthesizer.speak(item.text), subtitles, timings) as passing:
        write_sound(
            sound, samples_of(passing), synthesizer.options.sample_rate_hz, format=job.format
        )
    return round(duration_ms)
