"""Making a voice from a person's own recordings."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from tts_cli.audio.reading import SOUND_SUFFIXES, UNREADABLE_SUFFIXES, open_sound
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.intake import build_voice, sample_of
from tts_cli.voice.bank.rebuild import Report, unit_paths
from tts_cli.voice.catalog import is_installed, syllables_dir, voice_dir
from tts_cli.voice.description import Description, read_description
from tts_cli.voice.marks import point_process, thesis
from tts_cli.voice.marks.ledger import corrected_stems
from tts_cli.voice.recordings.archives import read_files
from tts_cli.voice.recordings.names import syllable_of_file, syllable_of_gcin_file
from tts_cli.voice.recordings.take import Recording
from tts_cli.voice.staging import locked, staged

_MARK_SUFFIXES = (point_process.SUFFIX.lower(), *thesis.SUFFIXES)
_RANGE_SAMPLE_COUNT = 40
_RANGE_RATIO = 1.85

# The top of the speaking range, against the median pitch of a syllable said alone in each tone.
_TOP_BY_TONE = {"1": 1.05, "2": 1.3, "3": 1.65, "4": 1.1, "5": 1.15}


def find_recordings(source: Path) -> tuple[dict[str, Recording], list[str]]:
    """The recordings in a folder or an archive, by syllable, and why other files are not used."""
    wanted = (*SOUND_SUFFIXES, *UNREADABLE_SUFFIXES, *_MARK_SUFFIXES)
    files = read_files(source, lambda path: path.suffix.lower() in wanted)
    marks = {path.stem: path for path in files if path.suffix.lower() in _MARK_SUFFIXES}
    recordings: dict[str, Recording] = {}
    problems = []
    for path, content in sorted(files.items()):
        if path.suffix.lower() in _MARK_SUFFIXES:
            continue
        name = syllable_of_file(path) or syllable_of_gcin_file(path)
        if path.suffix.lower() in UNREADABLE_SUFFIXES:
            problems.append(f"{path}: this format cannot be read; convert it to WAV or FLAC")
        elif not name:
            problems.append(f"{path}: its name is no syllable; name it like ma1{path.suffix}")
        elif name in recordings:
            problems.append(f"{path}: {recordings[name].label} is {name} too, and is used")
        else:
            recordings[name] = Recording(str(path), content)
            if beside := marks.get(path.stem):
                try:
                    own = _own_marks(beside, files[beside], content)
                    recordings[name] = recordings[name]._replace(own_marks=own)
                except TtsError as error:
                    problems.append(f"{beside}: {error} (automatic marks stand in)")
    if not recordings:
        cause = problems[0] if problems else "give WAV, FLAC, Ogg or MP3 files named like ma1.wav"
        raise TtsError(f"{source} holds no usable recording; {cause}")
    return recordings, problems


def check_free(name: str) -> None:
    if is_installed(name):
        raise TtsError(f"the voice {name} exists; choose another name, or add to it with --add")


def create_voice(
    name: str,
    recordings: Mapping[str, Recording],
    reporter: Reporter,
    *,
    credit: str = "",
    licence: str = "",
) -> Report:
    folder = voice_dir(name)
    with locked(folder, reporter):
        check_free(name)
        description = replace(_find_range(recordings), credit=credit, licence=licence)
        reporter.note(f"The speaker's range is {description.low_hz} to {description.high_hz} Hz")
        with staged(folder) as staging:
            return build_voice(staging, recordings, description, reporter)


def add_to_voice(
    name: str,
    recordings: Mapping[str, Recording],
    reporter: Reporter,
    *,
    replacing: Collection[str] = (),
) -> Report:
    """Add the syllables that a voice lacks or that are in `replacing`; corrected ones stay."""
    folder = syllables_dir(name)
    with locked(folder, reporter):
        present, corrected = unit_paths(folder)[0], corrected_stems(folder)
        added, problems = {}, []
        for syllable, recording in recordings.items():
            if syllable in corrected:
                problems.append(
                    f"{recording.label}: {syllable} has your own marks; delete them to replace it"
                )
            elif syllable in present and syllable not in replacing:
                problems.append(
                    f"{recording.label}: the voice has {syllable}; delete that unit to replace it"
                )
            else:
                added[syllable] = recording
        report = build_voice(folder, added, read_description(folder), reporter)
    return report._replace(problems=problems + report.problems)


def _own_marks(path: PurePosixPath, content: bytes, sound: bytes) -> Floats:
    with open_sound(sound) as opened:
        rate_hz, length = opened.samplerate, opened.frames * SAMPLE_RATE_HZ // opened.samplerate
    if path.suffix.lower() in thesis.SUFFIXES:
        return thesis.parse_thesis_marks(content, rate_hz, length)
    return point_process.parse_marks(content, length)


def _find_range(recordings: Mapping[str, Recording]) -> Description:
    firsts = {name: each for name, each in recordings.items() if name[-1] == "1"}
    tops_hz = []
    for name, samples in sample_of(
        firsts if len(firsts) >= 5 else recordings, _RANGE_SAMPLE_COUNT
    ).items():
        track = track_pitch(samples, SAMPLE_RATE_HZ, ceiling_hz=700)
        if len(clear_hz := track.f0_hz[(track.f0_hz > 0) & (track.periodicity > 0.8)]) >= 5:
            tops_hz.append(np.median(clear_hz) * _TOP_BY_TONE[name[-1]])
    if not tops_hz:
        raise TtsError("no voiced sound was found in the recordings; check that they hold speech")
    high_hz = float(np.clip(np.median(tops_hz), 80, 800))
    return Description(round(high_hz / _RANGE_RATIO), round(high_hz), "imported")
