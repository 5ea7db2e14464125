"""Duration and F0 prediction from an HSMM."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from tts_cli.prosody.model import PITCH_POINTS, Targets
from tts_cli.prosody.planner import SpeakerProsody
from tts_cli.text.utterance import Utterance
from tts_cli.voices.consonants import consonant_of
from tts_cli.voices.hsmm.context.fields import phones_of
from tts_cli.voices.hsmm.generation import apply_gv, generate_stream, round_durations
from tts_cli.voices.hsmm.model import FRAME_MS, STATES, UNIT_HZ, Model

_LONGEST_SILENT_STATE_FRAMES = 4


def hsmm_prosody(
    low_hz: float, high_hz: float, usual: Model, emotional: Model | None
) -> SpeakerProsody:
    """Return the prosody for a neutral pitch range, which an `emotional` model shifts."""
    if emotional is None:
        return SpeakerProsody(low_hz, high_hz, partial(predict_targets, usual))
    low_hz *= emotional.statistics.low_hz / usual.statistics.low_hz
    high_hz *= emotional.statistics.high_hz / usual.statistics.high_hz
    length = _typical_frames(emotional) / _typical_frames(usual)
    return SpeakerProsody(
        low_hz, max(high_hz, 1.05 * low_hz), partial(predict_targets, emotional), length
    )


def _typical_frames(model: Model) -> float:
    stream = model.streams["duration"]
    return float(np.exp(np.average(np.log(stream.means.sum(axis=(1, 2))), weights=stream.counts)))


def predict_targets(model: Model, utterance: Utterance, is_paused: Sequence[bool]) -> Targets:
    """Return syllable targets, with pitch in the model's own range. The spectra carry the gain."""
    phones = phones_of(utterance, [*is_paused[:-1], True])
    frames, is_silent = model.durations(phones.contexts)[0], phones.is_silent
    frames[is_silent] = frames[is_silent].clip(max=_LONGEST_SILENT_STATE_FRAMES)
    lengths = round_durations(frames.clip(1))
    leaves = model.leaves("pitch", phones.contexts).ravel()
    pitch = apply_gv(model, "pitch", generate_stream(model, "pitch", leaves, lengths))[:, 0]

    edges = np.append(0, np.cumsum(lengths))[::STATES]
    spoken = np.flatnonzero(~is_silent)
    count = len(is_paused)
    firsts = spoken[phones.syllables[spoken].searchsorted(np.arange(count))]
    lasts = spoken[phones.syllables[spoken].searchsorted(np.arange(count), "right") - 1]
    has_consonant = np.array([bool(consonant_of(each.spoken)) for each in utterance.syllables])
    starts, onsets, ends = edges[firsts], edges[firsts + has_consonant], edges[lasts + 1]
    places = np.linspace(onsets, ends - 1, PITCH_POINTS).T
    low, high = np.log(np.array([model.statistics.low_hz, model.statistics.high_hz]) / UNIT_HZ)
    return Targets(
        durations_ms=FRAME_MS * (ends - starts).astype(float),
        initial_shares=(onsets - starts) / (ends - starts),
        gains_db=np.zeros(count),
        heights=(np.interp(places, np.arange(len(pitch)), pitch) - low) / (high - low),
    )
