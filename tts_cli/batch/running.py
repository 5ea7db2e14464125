"""Running a batch in parallel, skipping the files that are up to date."""

import hashlib
import time
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from tts_cli import __version__
from tts_cli.audio.encoding import FORMATS
from tts_cli.batch.inputs import Input
from tts_cli.batch.item import Item
from tts_cli.batch.manifest import OutputFile, list_names, read_journal, read_records, write_lists
from tts_cli.batch.names import JOURNAL_NAME
from tts_cli.batch.ownership import Record, file_stamp, making_room, record_of, written_with
from tts_cli.batch.worker import SUBTITLES, TIMINGS, VOICES, Job, Outcome, Task, speak_item
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.options import SpeechOptions
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.text.frontend import options_fingerprint

_ITEMS_PER_WORKER = 8  # fewer are done sooner than a process starts
_LONG_CHARACTERS = 5000  # of an item that is worth all cores by itself


class BatchCounts(NamedTuple):
    made: int
    kept: int
    failed: int


def run_batch(inputs: list[Input], job: Job, reporter: Reporter) -> BatchCounts:
    items = [item for each in inputs for item in each.items]
    emphasized = dict(job.speech).get("emphasize", ())
    if unmatched := [word for word in emphasized if not any(word in item.text for item in items)]:
        reporter.unmatched(unmatched)
    journal, lists = read_journal(job.folder), list_names(inputs)
    records = _records(job.folder, journal, lists)
    results: dict[Item, OutputFile | str] = {}
    pending = []
    for item, digest in _with_digests(items, job, reporter):
        made = journal.get(f"{item.name}.{job.format}")
        if isinstance(digest, TtsError):
            results[item] = str(digest)
            reporter.note(f"{item.source}, line {item.line}: {digest}")
        elif made and made.digest == digest and _is_intact(made, job, item):
            results[item] = made
        else:
            own = {file: records[file] for file in job.files(item) if file in records}
            pending.append(Task(item, digest, own))
    kept = sum(isinstance(result, OutputFile) for result in results.values())

    for (item, *_), (result, notes, written) in zip(
        pending, _outcomes(pending, job, reporter), strict=True
    ):
        records |= {record.file: record for record in written}
        results[item] = result
        if f"{item.name}.{job.format}" in journal:
            notes += _stale_notes(job, item, has_failed=isinstance(result, str))
        for note in notes:
            reporter.note(f"{item.source}, {item.title or f'line {item.line}'}: {note}")
        if isinstance(result, OutputFile):
            journal[result.file] = result
    try:
        with making_room(job.folder, lists, records, reporter):
            before = [file_stamp(job.folder / name) for name in lists]
            write_lists(job.folder, inputs, results)
            for name, stamp in zip(lists, before, strict=True):
                if file_stamp(job.folder / name) != stamp:
                    records[name] = record_of(job.folder, name)
    finally:
        lines = [each.journal_line for each in journal.values()]
        lines += [each.journal_line for each in records.values()]
        write_atomically(job.folder / JOURNAL_NAME, "".join(lines))
    failed = sum(isinstance(result, str) for result in results.values())
    return BatchCounts(len(items) - kept - failed, kept, failed)


def _records(folder: Path, journal: dict[str, OutputFile], lists: list[str]) -> dict[str, Record]:
    """Return the journal's records, and those that an earlier release would have kept."""
    records = read_records(folder)
    # Such a release may also have made a file anew since its record was kept.
    unrecorded = [
        e for e in journal.values() if e.file not in records or records[e.file].stamp != e.stamp
    ]
    older = [*written_with(folder, lists, file_stamp(folder / JOURNAL_NAME))] if unrecorded else []
    for file, _, stamp, _ in unrecorded:
        beside = (f"{file.rpartition('.')[0]}.{kind}" for kind in (*SUBTITLES, *TIMINGS))
        older += [Record(file, stamp), *written_with(folder, beside, stamp)]
    return records | {record.file: record for record in older}


def _outcomes(pending: list[Task], job: Job, reporter: Reporter) -> Iterable[Outcome]:
    sizes = [len(item.text) for item, *_ in pending]
    is_book = any(item.tags for item, *_ in pending)
    jobs = max(1, min(reporter.jobs, len(pending) // (1 if is_book else _ITEMS_PER_WORKER)))
    cores = 1
    if max(sizes, default=0) > max(_LONG_CHARACTERS, sum(sizes) / reporter.jobs):
        jobs, cores = 1, reporter.jobs
    batch = 1 if is_book else min(32, len(pending) // (8 * jobs) + 1)
    outcomes = map_in_order(partial(speak_item, job, cores), pending, jobs=jobs, batch=batch)
    if is_book:
        return _with_time_left(outcomes, [item for item, *_ in pending], reporter)
    return reporter.progress(outcomes, len(pending), "Speaking")


def _with_time_left(
    outcomes: Iterable[Outcome], items: list[Item], reporter: Reporter
) -> Iterator[Outcome]:
    started_s, done, total = time.monotonic(), 0, sum(len(item.text) for item in items)
    for count, (outcome, item) in enumerate(zip(outcomes, items, strict=True), 1):
        done += len(item.text)
        minutes, seconds = divmod(round((time.monotonic() - started_s) * (total / done - 1)), 60)
        reporter.note(
            f"{count}/{len(items)} {item.title} ({done / total:.0%}, {minutes}:{seconds:02} left)"
        )
        yield outcome


def _with_digests(
    items: list[Item], job: Job, reporter: Reporter
) -> Iterator[tuple[Item, str | TtsError]]:
    """Yield each item with a digest of all that affects its sound. May install voices."""

    @cache
    def voice_state(name: str | None) -> object:
        try:
            voice = VOICES(name, reporter)
        except TtsError as error:
            if name == dict(job.speech).get("voice"):
                raise
            return error
        return voice.name, voice.description, voice.stamp

    @cache
    def settings(own: tuple[tuple[str, Any], ...]) -> str | TtsError:
        given = dict(job.speech + own)
        voice, options = given.pop("voice", None), SpeechOptions(**given)
        if isinstance(state := voice_state(voice), TtsError):
            return state
        return repr((__version__, options, state, reading, job.subtitles, job.timings, job.codec))

    reading = options_fingerprint(job.reading) if items else ""
    for item in items:
        known = TtsError(item.problem) if item.problem else settings(item.speech)
        if isinstance(known, TtsError):
            yield item, known
        else:
            whole = f"{known}{item.pinyin!r}{item.tags}{item.text}".encode(errors="replace")
            yield item, hashlib.sha256(whole).hexdigest()[:20]


def _stale_notes(job: Job, item: Item, *, has_failed: bool) -> list[str]:
    """Return a note for each of the item's files from an earlier run that was not replaced."""
    fresh = () if has_failed else (job.format, job.subtitles, job.timings)
    names = (
        f"{item.name}.{kind}" for kind in (*FORMATS, *SUBTITLES, *TIMINGS) if kind not in fresh
    )
    return [f"{name} is from an earlier run" for name in names if (job.folder / name).exists()]


def _is_intact(made: OutputFile, job: Job, item: Item) -> bool:
    _, *beside = job.files(item)
    return made.stamp == file_stamp(job.folder / made.file) and all(
        (job.folder / file).exists() for file in beside
    )
