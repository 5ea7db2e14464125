"""Synthesizing one batch item into its files, in any process."""

import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from tts_cli.annotation.sidecars import write_sidecars
from tts_cli.audio.encoding import Encoding
from tts_cli.audio.writing import write_encoded
from tts_cli.batch.item import Item
from tts_cli.batch.manifest import OutputFile
from tts_cli.batch.names import JOURNAL_NAME
from tts_cli.batch.ownership import Record, Records, making_room, record_of
from tts_cli.batch.readings import with_readings
from tts_cli.building.opening import open_voice, reindex_voice
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.pipeline.stages import Chunk
from tts_cli.reporting import BufferedReporter
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.cache import VoiceCache

SUBTITLES = ("srt", "vtt")
TIMINGS = ("json", "TextGrid")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
_NOTES = BufferedReporter()
VOICES = VoiceCache(open_voice, reindex_voice)


@dataclass(frozen=True)
class Job:
    folder: Path
    format: str
    reading: ReadingOptions
    speech: tuple[tuple[str, Any], ...]  # Synthesizer's keyword arguments
    subtitles: str | None = None  # the extensions of files to write beside each sound
    timings: str | None = None
    codec: str | None = None

    def files(self, item: Item) -> list[str]:
        """Return the item's files from the output folder, the sound first."""
        return [
            f"{item.name}.{each}" for each in (self.format, self.subtitles, self.timings) if each
        ]


class Task(NamedTuple):
    item: Item
    digest: str
    records: Records  # of its files


class Outcome(NamedTuple):
    result: OutputFile | str  # or what went wrong
    notes: list[str]
    records: Sequence[Record] = ()


def speak_item(job: Job, cores: int, task: Task) -> Outcome:
    """Write the item's files and return the outcome. Raise only if every item would fail too."""
    files = job.files(task.item)
    try:
        with making_room(job.folder, files, task.records, _NOTES):
            duration_ms = _write(job, task.item, cores)
        records = [record_of(job.folder, file) for file in files]
        made = OutputFile(files[0], task.digest, records[0].stamp, duration_ms)
        # By the worker, so that an interruption forgets no finished file.
        with (job.folder / JOURNAL_NAME).open("ab") as journal:
            journal.write("".join([made.journal_line, *(r.journal_line for r in records)]).encode())
    except UnicodeEncodeError:
        problem = "this system's locale cannot name its file; use a UTF-8 locale, or rename it"
        return Outcome(problem, [*_NOTES.taken(), problem])
    except (TtsError, OSError) as error:
        _check_folder(job.folder, error if isinstance(error, OSError) else error.__cause__)
        return Outcome(str(error), [*_NOTES.taken(), str(error)])
    return Outcome(made, _NOTES.taken(), records)


def _check_folder(folder: Path, cause: BaseException | None) -> None:
    if isinstance(cause, OSError) and (cause.errno in _NO_ROOM or not os.access(folder, os.W_OK)):
        raise TtsError(
            f"cannot write in {folder}: {cause.strerror}; "
            "make room or choose another folder, and run this again to go on"
        ) from cause


@lru_cache(maxsize=64)
def _synthesizer(job: Job, own: tuple[tuple[str, Any], ...]) -> Synthesizer:
    return Synthesizer(
        **dict(job.speech + own), reading=job.reading, reporter=_NOTES, opener=VOICES
    )


def _write(job: Job, item: Item, cores: int) -> int:
    duration_ms = 0.0

    def timed(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        nonlocal duration_ms
        for chunk in chunks:
            duration_ms += chunk.plan.duration_ms
            yield chunk
        if not duration_ms:
            raise TtsError("it has nothing to say; give it words, or remove it")

    sound, *beside = (job.folder / file for file in job.files(item))
    subtitles, timings = beside[0] if job.subtitles else None, beside[-1] if job.timings else None
    if "/" in item.name:
        sound.parent.mkdir(parents=True, exist_ok=True)
    synthesizer, text = _synthesizer(job, item.speech), item.text
    if item.pinyin:
        try:
            text = with_readings(text, item.pinyin, job.reading)
        except TtsError as error:
            _NOTES.note(str(error))
    chunks = synthesizer.speak_in_parallel(text, cores, keeps_plans=bool(subtitles or timings))
    encoding = Encoding(job.format, synthesizer.options.sample_rate_hz, 1, job.codec, item.tags)
    with write_sidecars(timed(chunks), subtitles, timings) as passing:
        samples: Iterator[Floats] = (chunk.samples for chunk in passing)
        write_encoded(sound, samples, encoding)
    return round(duration_ms)
