"""A disk cache of each recording's acoustic features, which survives an interrupted run."""

import hashlib
from pathlib import Path

import numpy as np

from tts_cli.analysis.alignment.features import SPEECH_LEVEL_DB, extract_features, preprocess
from tts_cli.audio.reading import read_native
from tts_cli.dsp.arrays import Floats, level_db, true_runs
from tts_cli.dsp.filtering.resample import resample
from tts_cli.dsp.vocoder.layout import HOP, RATE_HZ
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer
from tts_cli.voices.hsmm.model import VOICED

LONGEST_RECORDING_S = 60
_CLIPPED_SHARE = 0.002
_MOST_OVERSHOOT = 2.0
_SPEECH_DB = SPEECH_LEVEL_DB - 22
_SHORTEST_SOUND_FRAMES = 14  # anything shorter is a click
_MARGIN_FRAMES = 60
_FEWEST_VOICED_FRAMES = 12


class UnusableRecording(TtsError):
    """A fault of one recording, unlike a failure to write, which must stop the run."""


def frames_file(recording: Path, folder: Path) -> Path:
    """Return the file in `folder` with this recording's frames, creating it if need be."""
    try:
        status = recording.stat()
    except OSError as error:
        raise UnusableRecording(f"cannot read it: {error.strerror}") from error
    stamp = f"{recording.resolve()} {status.st_size} {status.st_mtime_ns}"
    path = folder / f"{hashlib.sha256(stamp.encode(errors='replace')).hexdigest()[:24]}.npy"
    if not _is_complete(path):
        frames = _extract_features(recording)
        with atomic_writer(path) as file:
            np.save(file, frames.astype(np.float16))
    return path


def _is_complete(path: Path) -> bool:
    try:
        np.load(path, mmap_mode="r")
    except (OSError, ValueError, EOFError):
        return False
    return True


def read_speech(recording: Path, *, denoise: bool = True) -> Floats:
    """Return the samples that the frames are made from: at one level, and with short silences."""
    try:
        samples, rate_hz = read_native(recording, longest_s=LONGEST_RECORDING_S)
    except TtsError as error:
        raise UnusableRecording(str(error).replace(str(recording), "it")) from error
    magnitudes = np.abs(samples)
    if len(samples) < rate_hz // 10 or not magnitudes.any():
        raise UnusableRecording("it holds no sound")
    # A codec overshoots full scale where the sound was clipped; a file of floats has no such limit.
    top = magnitudes.max() if magnitudes.max() > _MOST_OVERSHOOT else min(magnitudes.max(), 1)
    if np.mean(magnitudes > 0.98 * top) > _CLIPPED_SHARE:
        raise UnusableRecording("it is clipped; record it again, less loudly")
    samples = resample(samples.astype(np.float32), rate_hz, RATE_HZ)
    clean = preprocess(samples)
    return (clean if denoise else preprocess(samples, denoise=False))[_speech_span(clean)]


def _extract_features(recording: Path) -> Floats:
    frames = extract_features(read_speech(recording))
    if frames[:, VOICED].sum() < _FEWEST_VOICED_FRAMES:
        raise UnusableRecording("no voice is heard in it")
    return frames


def _speech_span(clean: Floats) -> slice:
    """Return the span without long silences at the ends."""
    runs = true_runs(level_db(clean, length=4 * HOP, hop=HOP) > _SPEECH_DB)
    sounds = [(start, stop) for start, stop in runs if stop - start >= _SHORTEST_SOUND_FRAMES]
    if not sounds:
        return slice(None)
    first, stop = max(0, sounds[0][0] - _MARGIN_FRAMES), sounds[-1][1] + _MARGIN_FRAMES
    return slice(first * HOP, stop * HOP)
