"""Preparing the training set: text analysis, feature extraction and screening of a corpus."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from tts_cli.analysis.transcripts import parse_transcript
from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.building.hsmm.training.feature_cache import UnusableRecording, frames_file
from tts_cli.building.hsmm.training.screening import verify_transcripts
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
    verifier: Model | None,
    reporter: Reporter,
) -> list[Take]:
    """Return the usable takes, with frames cached in `folder`. `verifier` checks their texts."""
    list(read_line("一", reading))  # fail now on a bad dictionary, not for each recording
    folder.mkdir(parents=True, exist_ok=True)
    found = map_in_order(partial(_take, folder, reading), entries, jobs=reporter.jobs, batch=4)
    takes, progress = {}, reporter.progress(found, len(entries), "Analysing")
    for entry, take in zip(entries, progress, strict=True):
        if isinstance(take, Take):
            takes[entry.recording] = take
        else:
            reporter.note(f"Left out {entry.recording}: {take}")
    if verifier and takes:
        faults = verify_transcripts(verifier, list(takes.values()), reporter)
        for recording, fault in zip(list(takes), faults, strict=True):
            if fault:
                reporter.note(f"Left out {recording}: {fault}")
                del takes[recording]
    return list(takes.values())


def _take(folder: Path, reading: ReadingOptions, entry: CorpusEntry) -> Take | str:
    try:
        utterance = parse_transcript(entry.text, reading)
    except TtsError as error:
        return str(error)
    try:
        frames = frames_file(entry.recording, folder)
    except UnusableRecording as error:
        return str(error)
    return Take(frames, utterance, entry.speaker, entry.emotion or NEUTRAL, entry.recording)
