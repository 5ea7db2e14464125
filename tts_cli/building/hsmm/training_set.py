"""From a corpus's entries to the takes that are fit to learn from."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from tts_cli.analysis.transcripts import utterance_of
from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.building.hsmm.training.feature_cache import UnfitRecording, frames_file
from tts_cli.building.hsmm.training.screening import faults_of
from tts_cli.building.hsmm.training.takes import Take
from tts_cli.errors import TtsError
from tts_cli.options import NEUTRAL
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.text.frontend import ReadingOptions, read_line
from tts_cli.voices.hsmm.model import Model


def gather_takes(
    entries: Sequence[CorpusEntry],
    folder: Path,
    reading: ReadingOptions,
    listener: Model | None,
    reporter: Reporter,
) -> list[Take]:
    """Their frames are kept in `folder`. A `listener` checks that each says its text."""
    list(read_line("一", reading))  # a faulty dictionary is no fault of the recordings
    folder.mkdir(parents=True, exist_ok=True)
    found = map_in_order(partial(_take, folder, reading), entries, jobs=reporter.jobs, batch=4)
    takes = {}
    for entry, take in zip(
        entries, reporter.progress(found, len(entries), "Analysing"), strict=True
    ):
        if isinstance(take, Take):
            takes[entry.recording] = take
        else:
            reporter.note(f"Left out {entry.recording}: {take}")
    if listener and takes:
        faults = faults_of(listener, list(takes.values()), reporter)
        for recording, fault in zip(list(takes), faults, strict=True):
            if fault:
                reporter.note(f"Left out {recording}: {fault}")
                del takes[recording]
    return list(takes.values())


def _take(folder: Path, reading: ReadingOptions, entry: CorpusEntry) -> Take | str:
    try:
        utterance = utterance_of(entry.text, reading)
    except TtsError as error:
        return str(error)
    try:
        frames = frames_file(entry.recording, folder)
    except UnfitRecording as error:
        return str(error)
    return Take(frames, utterance, entry.speaker, entry.emotion or NEUTRAL)
