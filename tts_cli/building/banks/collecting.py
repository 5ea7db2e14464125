"""Finding the recordings in a folder or an archive, with their pitch marks and cuts."""

from collections.abc import Collection, Iterable
from pathlib import Path, PurePosixPath

from tts_cli.audio.reading import RECORDING_SUFFIXES, UNREADABLE_SUFFIXES, open_sound
from tts_cli.building.sources.archives import read_files
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative import file_names
from tts_cli.voices.concatenative.marks import cuts, point_process, thesis
from tts_cli.voices.concatenative.recording import Recording

_MARK_SUFFIXES = (point_process.SUFFIX.lower(), *thesis.SUFFIXES)
_CUT_SUFFIXES = (cuts.SUFFIX.lower(),)


def find_recordings(source: Path) -> tuple[dict[str, Recording], list[str]]:
    """Return the recordings by syllable or word, and why other files are unused."""
    wanted = (*RECORDING_SUFFIXES, *_MARK_SUFFIXES, *_CUT_SUFFIXES)
    files = read_files(source, lambda path: path.suffix.lower() in wanted)
    sounds = [path for path in files if path.suffix.lower() in RECORDING_SUFFIXES]
    marks, grids = (_sidecars(sounds, files, each) for each in (_MARK_SUFFIXES, _CUT_SUFFIXES))
    recordings: dict[str, Recording] = {}
    problems = []
    for path in sorted(sounds, key=_preference):
        name, content = _name_of(path), files[path]
        if path.suffix.lower() in UNREADABLE_SUFFIXES:
            problems.append(f"{path}: this format cannot be read; convert it to WAV or FLAC")
        elif not name:
            problems.append(f"{path}: its name is no syllable or word; name it like ma1 or 银行")
        elif name in recordings:
            problems.append(f"{path}: {recordings[name].label} is {name} too, and is used")
        else:
            recordings[name] = Recording(str(path), content)
            if beside := marks.get(path):
                try:
                    own = _own_marks(beside, files[beside], content)
                    recordings[name] = recordings[name]._replace(own_marks=own)
                except TtsError as error:
                    problems.append(f"{beside}: {error} (automatic marks are used)")
            if (beside := grids.get(path)) and not parse_syllable(name):
                try:
                    cuts.parse_cuts(files[beside], _rate_and_length(content)[1])
                    recordings[name] = recordings[name]._replace(own_cuts=files[beside])
                except TtsError as error:
                    problems.append(f"{beside}: {error} (automatic cuts are used)")
    if not recordings:
        cause = problems[0] if problems else "give WAV, FLAC, Ogg or MP3 files named like ma1.wav"
        raise TtsError(f"{source} holds no usable recording; {cause}")
    return recordings, problems


def _name_of(path: PurePosixPath) -> str | None:
    word = file_names.word_of_file(path)
    syllable = file_names.syllable_of_file(path) or file_names.syllable_of_gcin_file(path)
    # A syllable's name may hold its example word, but no further syllables.
    return word.stem if word and (not syllable or len(word.pinyin) > 1) else syllable


def _sidecars(
    sounds: Collection[PurePosixPath], files: Iterable[PurePosixPath], suffixes: Collection[str]
) -> dict[PurePosixPath, PurePosixPath]:
    """Return each sound's sidecar: the file of its name beside it, or one beside no other take."""
    found = {path.with_suffix(""): path for path in files if path.suffix.lower() in suffixes}
    taken = {path.with_suffix("") for path in sounds}
    loose = {path.stem: path for place, path in found.items() if place not in taken}
    paired = ((path, found.get(path.with_suffix("")) or loose.get(path.stem)) for path in sounds)
    return {sound: sidecar for sound, sidecar in paired if sidecar}


def _preference(path: PurePosixPath) -> tuple[object, ...]:
    """Return a sort key that puts fa1.wav before fa1-old.wav, old/fa1.wav and fa1.mp3."""
    is_lossy = path.suffix.lower() not in (".wav", ".flac", ".aif", ".aiff")
    return len(path.parts), len(path.stem), is_lossy, path


def _rate_and_length(sound: bytes) -> tuple[int, int]:
    """Return the file's sample rate, and its length in samples at the voices' rate."""
    with open_sound(sound) as opened:
        return opened.rate_hz, opened.count_frames() * SAMPLE_RATE_HZ // opened.rate_hz


def _own_marks(path: PurePosixPath, content: bytes, sound: bytes) -> Floats:
    rate_hz, length = _rate_and_length(sound)
    if path.suffix.lower() in thesis.SUFFIXES:
        return thesis.parse_thesis_marks(content, rate_hz, length)
    return point_process.parse_marks(content, length)
