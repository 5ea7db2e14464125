"""Storing raw syllable recordings as a voice's units: denoised, trimmed and pitch-marked."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.audio.encoding import Encoding, pcm16
from tts_cli.audio.uncompressed import wav_header
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.denoise import quietest_spectrum
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.loading import marks_path
from tts_cli.voices.concatenative.bank.unit import (
    clean,
    read_recording,
    recording_faults,
    trim,
)
from tts_cli.voices.concatenative.marks import point_process
from tts_cli.voices.concatenative.marks.automatic import mark_syllable
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest, update_ledger
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.description import Description

_NOISE_SAMPLE_COUNT = 60


class _Prepared(NamedTuple):
    wav: bytes
    point_process: bytes
    faults: tuple[float, float]


def store_units(
    folder: Path, recordings: Mapping[str, Recording], description: Description, reporter: Reporter
) -> list[str]:
    """Store recordings, by syllable, in a staged or locked voice, and return the problems."""
    if not recordings:
        return []
    prepare = partial(_prepare, description, room_noise(recordings, description.low_hz))
    results = map_in_order(prepare, recordings.items(), jobs=reporter.jobs)
    ready, ledger, problems = {}, {}, []
    shown = reporter.progress(results, len(recordings), "Cleaning")
    for (name, recording), result in zip(recordings.items(), shown, strict=True):
        if isinstance(result, TtsError):
            problems.append(f"{recording.label}: {result}")
            continue
        ready[name] = result
        marks_digest = digest(result.point_process) if recording.own_marks is None else "-"
        origin = "recipe" if recording.is_pinned else "import"
        ledger[name] = LedgerEntry(digest(result.wav), marks_digest, origin, *result.faults)
    update_ledger(folder, ledger)
    for name, result in ready.items():
        unit_path = folder / "units" / f"{name}.wav"
        write_atomically(marks_path(unit_path), result.point_process)
        write_atomically(unit_path, result.wav)
    return problems


def decode(recording: Recording) -> Floats:
    if isinstance(recording.content, bytes):
        return read_recording(recording.content)
    return recording.content.astype(float)


def decode_sample(recordings: Mapping[str, Recording], count: int) -> dict[str, Floats]:
    """Return about `count` of the recordings, evenly spread and decoded, without damaged ones."""
    decoded = {}
    for name in sorted(recordings)[:: len(recordings) // count | 1]:
        try:
            decoded[name] = decode(recordings[name])
        except TtsError:
            continue
    return {name: each for name, each in decoded.items() if len(each) > SAMPLE_RATE_HZ // 20}


def room_noise(recordings: Mapping[str, Recording], low_hz: float) -> Floats | None:
    """Return the median noise spectrum of many recordings, each relative to its squared peak."""
    sample = decode_sample(recordings, _NOISE_SAMPLE_COUNT).values()
    cleaned = (clean(each, None, low_hz) for each in sample)
    spectra = [quietest_spectrum(each) / (np.max(each**2) + 1e-20) for each in cleaned]
    return np.median(spectra, axis=0) if spectra else None


def _prepare(
    description: Description, noise: Floats | None, item: tuple[str, Recording]
) -> _Prepared | TtsError:
    name, recording = item
    try:
        decoded = decode(recording)
        samples = clean(decoded, noise, description.low_hz)
        if recording.own_marks is not None:
            marks = recording.own_marks
        elif recording.marks and recording.marks.fits(decoded):
            marks = recording.marks.marks
        else:
            marks = mark_syllable(samples, name, description.low_hz, description.high_hz)
    except TtsError as error:
        return error
    unit = trim(samples, marks, name)
    header = wav_header(Encoding("wav", SAMPLE_RATE_HZ), 2 * len(unit.samples))
    saved = point_process.format_marks(unit.marks, len(unit.samples))
    return _Prepared(header + pcm16(unit.samples).tobytes(), saved, recording_faults(decoded))
