"""From raw recordings to the units, marks and index of a new voice."""

import io
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.denoise import quietest_spectrum, remove_rumble
from tts_cli.errors import TtsError
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voice import SAMPLE_RATE_HZ, markfiles
from tts_cli.voice.description import Description, write_description
from tts_cli.voice.ledger import Entry, digest, write_ledger
from tts_cli.voice.marking import mark_syllable
from tts_cli.voice.rebuild import Report, rebuild
from tts_cli.voice.shipped_marks import ShippedMarks
from tts_cli.voice.unit import LONGEST_RECORDING_S, clean, trim

_NOISE_SAMPLE_COUNT = 60


class Recording(NamedTuple):
    label: str  # how the user knows it: a file's name
    content: bytes | Floats  # a sound file, or samples at the voices' rate
    marks: ShippedMarks | None = None


class _Prepared(NamedTuple):
    wav: bytes
    point_process: bytes


def build_voice(
    folder: Path, recordings: Mapping[str, Recording], description: Description, reporter: Reporter
) -> Report:
    """Fill a staged folder from recordings by syllable; those that are useless are reported."""
    prepare = partial(_prepare, description, room_noise(recordings, description.low_hz))
    results = map_in_order(prepare, recordings.items(), jobs=reporter.jobs)
    ledger, problems = {}, []
    for (name, recording), result in zip(
        recordings.items(), reporter.progress(results, len(recordings), "Cleaning"), strict=True
    ):
        if isinstance(result, TtsError):
            problems.append(f"{recording.label}: {result}")
            continue
        (folder / "units" / f"{name}.wav").write_bytes(result.wav)
        (folder / "pitchmarks" / f"{name}{markfiles.SUFFIX}").write_bytes(result.point_process)
        ledger[name] = Entry(digest(result.wav), digest(result.point_process), is_cleaned=True)
    if not ledger:
        raise TtsError(f"none of the recordings can be used; {problems[0]}")
    write_ledger(folder, ledger)
    write_description(folder, description)
    report = rebuild(folder, reporter)
    return report._replace(problems=problems + report.problems)


def decode(recording: Recording) -> Floats:
    if isinstance(recording.content, bytes):
        return read_mono(recording.content, SAMPLE_RATE_HZ, longest_s=LONGEST_RECORDING_S)
    return recording.content


def sample_of(recordings: Mapping[str, Recording], count: int) -> list[Floats]:
    """About `count` of the recordings, spread evenly and decoded; damaged ones are left out."""
    decoded = []
    for name in sorted(recordings)[:: len(recordings) // count | 1]:
        try:
            decoded.append(decode(recordings[name]))
        except TtsError:
            continue
    return [samples for samples in decoded if len(samples) > SAMPLE_RATE_HZ // 20]


def room_noise(recordings: Mapping[str, Recording], low_hz: float) -> Floats | None:
    """The median of many recordings' quietest moments: one that was cut close has no silence."""
    spectra = [
        quietest_spectrum(remove_rumble(samples, SAMPLE_RATE_HZ, 0.9 * low_hz))
        for samples in sample_of(recordings, _NOISE_SAMPLE_COUNT)
    ]
    return np.median(spectra, axis=0) if spectra else None


def _prepare(
    description: Description, noise: Floats | None, item: tuple[str, Recording]
) -> _Prepared | TtsError:
    name, recording = item
    try:
        decoded = decode(recording)
        samples = clean(decoded, noise, description.low_hz)
        if recording.marks and recording.marks.fits(decoded):
            marks = recording.marks.marks
        else:
            marks = mark_syllable(samples, name, description.low_hz, description.high_hz)
    except TtsError as error:
        return error
    unit = trim(samples, marks, name)
    wav = io.BytesIO()
    soundfile.write(wav, unit.samples, SAMPLE_RATE_HZ, "PCM_16", format="WAV")
    return _Prepared(wav.getvalue(), markfiles.point_process(unit.marks, len(unit.samples)))
