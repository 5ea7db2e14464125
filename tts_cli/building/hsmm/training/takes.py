"""Takes (recorded sentences) and their state alignments: flat start and Viterbi realignment."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.analysis.alignment.landmarks import refine_initials
from tts_cli.analysis.alignment.likelihoods import frame_terms, normalize_spectra
from tts_cli.analysis.alignment.state_chains import build_chain, pause_costs
from tts_cli.analysis.alignment.viterbi import Chain, best_path
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import apply_transform
from tts_cli.dsp.mlpg import with_deltas
from tts_cli.language.phonetics import phones_in
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.voices.hsmm.context.fields import INITIALS, Phones, phones_of
from tts_cli.voices.hsmm.model import COLUMNS, STATES, VOICED, Model

Transforms = dict[str, Floats]  # by stream: from one speaker to a model

_SILENCE_EDGE_FRAMES = 3
_QUIET_NEPERS = 2.0  # in the first mel-cepstrum, below the voiced frames


class Take(NamedTuple):
    frames_file: Path
    utterance: Utterance
    speaker: str
    emotion: str
    recording: Path

    def frames(self) -> Floats:
        return np.load(self.frames_file)


class AlignedTake(NamedTuple):
    take: Take
    phones: Phones  # with the silences that the alignment found
    edges: Ints  # by phone: where its states start, and its end


class Observations(NamedTuple):
    """One stream's observations: a row for each frame, or for durations each phone."""

    values: Floats  # by row, block and column
    is_voiced: np.ndarray
    segments: Ints  # each row's index into the stream's leaves by phone and tree, flattened


def observe(
    aligned: AlignedTake, transforms: Transforms, name: str, *, state: int | None = None
) -> Observations:
    """Return a stream's transformed observations; with a `state`, only that state's frames."""
    lengths = np.diff(aligned.edges)
    if name == "duration":
        values = apply_transform(lengths[:, :, None].astype(np.float32), transforms[name])
        return Observations(values, np.ones(len(values), bool), np.arange(len(values)))
    segments = np.repeat(np.arange(lengths.size), lengths.ravel())
    numbers = np.arange(len(segments))
    if state is not None:
        numbers = numbers[segments % STATES == state]
    frames, places = aligned.take.frames(), aligned.edges[0, 0] + numbers
    values = apply_transform(with_deltas(frames[:, COLUMNS[name]], places), transforms[name])
    return Observations(values, frames[places, VOICED] > 0, segments[numbers])


def align_evenly(take: Take) -> AlignedTake | None:
    """Return the flat start: the loud frames divided evenly, with more for each final."""
    frames = take.frames()
    voiced = np.flatnonzero(frames[:, VOICED])
    loud = np.flatnonzero(frames[:, 0] > np.median(frames[voiced, 0]) - _QUIET_NEPERS)
    loud = loud[(loud > voiced[0] - 20) & (loud <= voiced[-1])]
    names = [name for each in take.utterance.syllables for name in phones_in(each.spoken)]
    shares = np.cumsum([0, *np.repeat([1 if name in INITIALS else 1.4 for name in names], STATES)])
    if len(loud) <= shares[-1] + 1:
        return None
    edges = loud[(shares * (len(loud) - 1) / shares[-1]).astype(int)]
    return _insert_silences(take, sliding_window_view(edges, STATES + 1)[::STATES])


def realign(
    model: Model, take: Take, transforms: Transforms, before: AlignedTake | None = None
) -> AlignedTake | None:
    """Return the Viterbi alignment, or None if the recording is too short for its text."""
    chain, _ = scored_chain(model, take, transforms, before)
    path = best_path(chain)
    return path and _insert_silences(take, path.phone_edges)


def scored_chain(
    model: Model, take: Take, transforms: Transforms, before: AlignedTake | None = None
) -> tuple[Chain, Floats]:
    """Return the take's state chain and frame terms. `before` tells where pauses are likely."""
    frames, costs = take.frames(), pause_costs(take.utterance)
    is_paused = [cost == 0 for cost in costs]
    if before:
        silences = before.phones.syllables[before.phones.is_silent]
        is_paused = np.isin(np.arange(1, len(costs) + 1), silences).tolist()
    terms = frame_terms(normalize_spectra(frames, transforms["spectrum"]), frames)
    pace = 1 / float(transforms["duration"][:, 0, 0].mean())
    return build_chain(model, _phones(take.utterance, is_paused), costs, frames, terms, pace), terms


def _mark_pauses(utterance: Utterance, is_paused: Sequence[bool]) -> Utterance:
    """Return the utterance with a phrase boundary wherever the speaker paused."""
    words, done = [], 0
    for word in utterance.words:
        done += len(word.syllables)
        is_new = is_paused[done - 1] and word.boundary < Boundary.PHRASE
        words.append(replace(word, boundary=Boundary.PHRASE) if is_new else word)
    return replace(utterance, words=tuple(words))


def _phones(utterance: Utterance, is_paused: Sequence[bool]) -> Phones:
    return phones_of(_mark_pauses(utterance, is_paused), [*is_paused[:-1], True])


def _insert_silences(take: Take, spoken: Ints) -> AlignedTake:
    """Return the alignment with silences in the gaps between the phone edges `spoken`."""
    frames, names = take.frames(), [phones_in(each.spoken) for each in take.utterance.syllables]
    spoken = refine_initials(spoken, [name for own in names for name in own], frames)
    lasts = np.cumsum([len(own) for own in names])[:-1]
    phones = _phones(take.utterance, [*(spoken[lasts, 0] > spoken[lasts - 1, -1]).tolist(), True])
    edges = np.zeros((len(phones.syllables), STATES + 1), np.int32)
    edges[~phones.is_silent] = spoken
    silent = np.flatnonzero(phones.is_silent)
    firsts = np.append(0, edges[silent[1:] - 1, -1])
    stops = np.append(edges[silent[:-1] + 1, 0], len(frames))
    step = np.minimum((stops - firsts) // STATES, _SILENCE_EDGE_FRAMES)
    edges[silent] = np.column_stack(
        [firsts, firsts + step, firsts + 2 * step, stops - 2 * step, stops - step, stops]
    )
    kept = np.diff(edges).min(axis=1) > 0
    return AlignedTake(take, phones.select(kept), edges[kept])
