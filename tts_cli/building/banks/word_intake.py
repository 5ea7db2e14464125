"""Storing raw word recordings in a voice: denoised, trimmed and peak-normalized."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from tts_cli.audio.writing import write_sound
from tts_cli.building.banks.syllable_intake import decode, room_noise
from tts_cli.dsp.arrays import Floats, level_db, true_runs
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.unit import clean, recording_faults
from tts_cli.voices.concatenative.index import WORDS_FOLDER
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest, update_ledger
from tts_cli.voices.concatenative.marks.point_process import format_marks
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.concatenative.words.files import WordFiles

_PEAK = 0.7
_HOP = SAMPLE_RATE_HZ // 100
_SOUND_DB = -38.0  # below the loudest
_SHORTEST_SOUND_FRAMES = 5  # less is a click of the lips
_MARGIN = 7 * _HOP


def store_words(
    voice_folder: Path, recordings: Mapping[str, Recording], low_hz: float, reporter: Reporter
) -> list[str]:
    """Store recordings, by file stem, in a staged or locked voice, and return the problems."""
    if not recordings:
        return []
    folder = voice_folder / WORDS_FOLDER
    folder.mkdir(exist_ok=True)
    store = partial(_store, folder, low_hz, room_noise(recordings, low_hz))
    results = map_in_order(store, recordings.items(), jobs=reporter.jobs)
    done = list(reporter.progress(results, len(recordings), "Cleaning"))
    entries = zip(recordings, done, strict=True)
    update_ledger(folder, {f"{stem}.flac": e for stem, e in entries if isinstance(e, LedgerEntry)})
    return [problem for problem in done if isinstance(problem, str)]


def _store(
    folder: Path, low_hz: float, noise: Floats | None, item: tuple[str, Recording]
) -> LedgerEntry | str:
    stem, recording = item
    try:
        decoded = decode(recording)
        samples = clean(decoded, noise, low_hz)
        if not (peak := np.abs(samples).max()) > 1e-4:
            raise TtsError("it is silent; record it again")
    except TtsError as error:
        return f"{recording.label}: {error}"
    files = WordFiles(folder / f"{stem}.flac", {})
    # Manual cuts and marks are timed against the whole recording.
    if not recording.own_cuts and recording.own_marks is None:
        samples = _without_silence(samples)
    if recording.own_cuts:
        write_atomically(files.cuts, recording.own_cuts)
    if recording.own_marks is not None:
        write_atomically(files.marks, format_marks(recording.own_marks, len(samples)))
    write_sound(files.sound, [_PEAK / peak * samples], SAMPLE_RATE_HZ)
    origin = "recipe" if recording.is_pinned else "import"
    return LedgerEntry(digest(files.sound.read_bytes()), "", origin, *recording_faults(decoded))


def _without_silence(samples: Floats) -> Floats:
    """Return the samples trimmed to a margin of silence, which the aligner needs."""
    level = level_db(samples, length=2 * _HOP, hop=_HOP)
    runs = true_runs(level > level.max() + _SOUND_DB)
    runs = [run for run in runs if run[1] - run[0] >= _SHORTEST_SOUND_FRAMES] or runs
    return np.pad(samples, _MARGIN)[runs[0][0] * _HOP : runs[-1][1] * _HOP + 2 * _MARGIN]
