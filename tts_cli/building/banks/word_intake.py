"""From raw recordings of words to the cleaned files of a voice."""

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
from tts_cli.voices.concatenative.marks.point_process import point_process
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
    """Put recordings, by file stem, into a staged or locked voice, and tell of useless ones."""
    if not recordings:
        return []
    folder = voice_folder / WORDS_FOLDER
    folder.mkdir(exist_ok=True)
    store = partial(_store, folder, low_hz, room_noise(recordings, low_hz))
    results = map_in_order(store, recordings.items(), jobs=reporter.jobs)
    done = dict(
        zip(recordings, reporter.progress(results, len(recordings), "Cleaning"), strict=True)
    )
    update_ledger(
        folder, {f"{stem}.flac": e for stem, e in done.items() if isinstance(e, LedgerEntry)}
    )
    return [problem for problem in done.values() if isinstance(problem, str)]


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
    # A person's times are those of the whole recording.
    if not recording.own_cuts and recording.own_marks is None:
        samples = _without_silence(samples)
    if recording.own_cuts:
        write_atomically(files.cuts, recording.own_cuts)
    if recording.own_marks is not None:
        write_atomically(files.marks, point_process(recording.own_marks, len(samples)))
    write_sound(files.sound, [_PEAK / peak * samples], SAMPLE_RATE_HZ)
    origin = "recipe" if recording.is_pinned else "import"
    return LedgerEntry(digest(files.sound.read_bytes()), "", origin, *recording_faults(decoded))


def _without_silence(samples: Floats) -> Floats:
    """But for a margin, by which the aligner knows silence."""
    level = level_db(samples, length=2 * _HOP, hop=_HOP)
    runs = true_runs(level > level.max() + _SOUND_DB)
    runs = [run for run in runs if run[1] - run[0] >= _SHORTEST_SOUND_FRAMES] or runs
    return np.pad(samples, _MARGIN)[runs[0][0] * _HOP : runs[-1][1] * _HOP + 2 * _MARGIN]
