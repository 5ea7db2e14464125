"""Segmenting a recorded word by forced alignment, choosing its reading by likelihood and F0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tts_cli.analysis.alignment.aligner import Aligner, Speaker
from tts_cli.analysis.alignment.features import (
    SPEECH_LEVEL_DB,
    extract_features,
    low_and_high_band_db,
    speech_level_db,
)
from tts_cli.analysis.words.readings import Reading
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.vocoder.layout import HOP
from tts_cli.errors import TtsError
from tts_cli.prosody.context import context_factors
from tts_cli.prosody.model import PITCH_POINTS, WORDS_PATH, fitted_model
from tts_cli.text.utterance import Utterance
from tts_cli.voices.concatenative.marks.cuts import Cut
from tts_cli.voices.description import Description
from tts_cli.voices.hsmm.context.rows import default_utterance
from tts_cli.voices.hsmm.model import FRAME_MS, PITCH, UNIT_HZ, VOICED
from tts_cli.voices.hsmm.voice import average_model

_ROUNDS = 3
_FEWEST_VOICED_FRAMES = 8
# Frames are far from independent: in a slow word, the wrong one of two close readings often leads
# by 100 nats.
_ACOUSTIC_SCALE = 0.02
# Standard deviations of a correct reading from the prosody model of words.
_CONTOUR_SD = 0.1  # in shares of the pitch range
_LEVEL_SD = 0.16
_DURATION_SD = 0.2  # in log duration
_MAX_SYLLABLE_COST = 12.0
_LOWEST_HEIGHT = -0.1  # below it is creak
_LONGEST_FADE_FRAMES = 50
_FADED_DB = 22.0
_TAIL_FRAMES = 12  # more of a syllable with no pitch is creak


class Segmenter(NamedTuple):
    speaker: Speaker
    description: Description
    length: float = 1.0  # of the speaker's syllables, relative to the prosody model of words


class _Fit(NamedTuple):
    """Each syllable's start and end in frames, and the alignment's log likelihood."""

    starts: Ints
    ends: Ints
    score: float


def word_frames(samples: Floats) -> Floats:
    """Return the acoustic frames of a noise-free recording, normalized in level."""
    level = 10 ** ((SPEECH_LEVEL_DB - max(speech_level_db(samples), -70)) / 20)
    frames = extract_features((level * samples).astype(np.float32), with_aperiodicity=False)
    if np.count_nonzero(frames[:, VOICED]) < _FEWEST_VOICED_FRAMES:
        raise TtsError("no voiced sound was found in it; record it again")
    return frames


def adapt_segmenter(words: Sequence[tuple[Floats, Reading]], description: Description) -> Segmenter:
    """Return a segmenter adapted to the frames of some words and their likeliest readings."""
    frames = np.concatenate([each for each, _ in words])
    aligner = Aligner(average_model(), frames, [_utterance(reading) for _, reading in words])
    length = 1.0
    for _ in range(_ROUNDS):
        if match := aligner.match(range(len(frames)), range(aligner.count), use_garbage=False):
            aligner.adapt(match, is_final=False)
            _, starts, ends = aligner.syllable_times(match)
            usual_ms = np.concatenate([_expected(reading)[0] for _, reading in words])
            length = float(np.median(FRAME_MS * (ends - starts) / usual_ms))
    return Segmenter(aligner.speaker, description, length)


def segment_word(
    frames: Floats, readings: dict[Reading, float], cutter: Segmenter, *, is_name_sure: bool = False
) -> list[Cut]:
    """Return the syllables of the best of `readings`, whose values are prior costs."""
    fits: dict[Reading, _Fit | None] = {}
    costs = {}
    for reading, cost in readings.items():
        if (sounds := _toneless(reading)) not in fits:
            fits[sounds] = _fit(frames, reading, cutter.speaker)
        if fit := fits[sounds]:
            prosody = _prosody_cost(reading, frames, fit, cutter) if len(readings) > 1 else 0
            costs[reading] = cost + prosody - _ACOUSTIC_SCALE * fit.score
    best = min(costs, key=costs.__getitem__, default=next(iter(readings)))
    fit = fits[_toneless(best)]
    if not fit and is_name_sure:
        fit = _fit(frames, best, cutter.speaker, use_garbage=False)
    if not fit:
        said = " ".join(best)
        raise TtsError(f"it does not seem to say {said}; rename or replace it, or cut it in Praat")
    return list(map(Cut, best, (HOP * fit.starts).tolist(), (HOP * fit.ends).tolist()))


def _fit(
    frames: Floats, reading: Reading, speaker: Speaker, *, use_garbage: bool = True
) -> _Fit | None:
    """Return the reading's alignment, or None unless every syllable is found."""
    aligner = Aligner(average_model(), frames, [_utterance(reading)], speaker)
    match = aligner.match(range(len(frames)), range(len(reading)), use_garbage=use_garbage)
    if not (match and match.is_said.all()):
        return None
    _, starts, ends = aligner.syllable_times(match)
    limits = np.minimum(ends + _LONGEST_FADE_FRAMES, np.append(starts[1:], len(frames) - 1))
    voice_db = low_and_high_band_db(frames)[0]
    for number, (start, end, limit) in enumerate(zip(starts, ends, limits, strict=True)):
        # The aligner may take creak for silence, but pitch marks can follow it.
        is_audible = voice_db[end:limit] > voice_db[start:end].max() - _FADED_DB
        ends[number] = min(end + np.flatnonzero(is_audible).max(initial=0) + 2, limit)
    return _Fit(starts, ends, match.score)


def _prosody_cost(reading: Reading, frames: Floats, fit: _Fit, cutter: Segmenter) -> float:
    (usual_ms, usual_heights), (starts, ends, _) = _expected(reading), fit
    low, high = np.log(np.array([cutter.description.low_hz, cutter.description.high_hz]) / UNIT_HZ)
    heights = np.maximum((frames[:, PITCH] - low) / (high - low), _LOWEST_HEIGHT)
    measured = np.zeros(usual_heights.shape)
    for own, start, end in zip(measured, starts, ends, strict=True):
        voiced = start + np.flatnonzero(frames[start:end, VOICED])
        first, last = voiced[[2, -3]] if len(voiced) >= _FEWEST_VOICED_FRAMES else (start, start)
        places = np.linspace(first, max(last, end - _TAIL_FRAMES), PITCH_POINTS).astype(int)
        own[:] = np.where(places > last, _LOWEST_HEIGHT, heights[places])
    errors = measured - usual_heights
    lengths = np.log(FRAME_MS * (ends - starts) / usual_ms / cutter.length)
    squares = (
        2 * errors.var(axis=1) / _CONTOUR_SD**2
        + (errors.mean(axis=1) / _LEVEL_SD) ** 2
        + (lengths / _DURATION_SD) ** 2
    )
    return float(np.minimum(squares / 2, _MAX_SYLLABLE_COST).sum())


def _expected(reading: Reading) -> tuple[Floats, Floats]:
    """Return the predicted durations in milliseconds, and pitch as shares of the range."""
    targets = fitted_model(WORDS_PATH).predict(context_factors(_utterance(reading)))
    return targets.durations_ms, targets.heights


def _utterance(reading: Reading) -> Utterance:
    return default_utterance(reading, [*[False] * (len(reading) - 1), True])


def _toneless(reading: Reading) -> Reading:
    return tuple(syllable[:-1] for syllable in reading)
