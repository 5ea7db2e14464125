"""Two-pass Viterbi search through a left-to-right chain of HSMM states.

The first pass finds the pauses and each state's rough place. The second, semi-Markov pass searches
near that path with the duration models. Both go state by state and are vectorized over time: an
array by time holds the best score of having consumed so many frames.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.voices.hsmm.model import STATES

SHORTEST_PAUSE_FRAMES = 22  # anything shorter is a consonant's closure
_SHORTEST_EDGE_FRAMES = 5
_SHORTEST_INSERTION_FRAMES = 24
_LEAST_SHARE = 0.35  # of its usual duration, for any state
_REACH_FRAMES = 9
# Frames overlap, so their likelihoods are not independent.
_ACOUSTIC_SCALE = 0.25
_LOG_ZERO = -1e30


class Chain(NamedTuple):
    """The states of some syllables, without silences."""

    scores: Floats  # by state and frame
    means: Floats  # of the duration, in frames
    variances: Floats
    firsts: Ints  # the first state of each syllable, and then the number of states
    pause_costs: Floats  # before each syllable, and after the last
    silence: Floats  # by frame


class Garbage(NamedTuple):
    """The garbage (filler) model and the costs that let a path depart from the text."""

    scores: Floats  # by frame, of speech that is not in the text
    insertion_cost: float
    skip_cost: float  # for a run of syllables that are not said
    syllable_cost: float  # and for each of them


class Path(NamedTuple):
    """A state alignment, in frames. The states of a skipped syllable have no length."""

    starts: Ints  # by state
    ends: Ints
    is_said: Bools  # by syllable
    insertions: list[tuple[int, int]]  # the frames given to the garbage model
    score: float  # log likelihood in the first pass

    @property
    def phone_edges(self) -> Ints:
        """Return each phone's state starts and its end, shaped (phones, STATES + 1)."""
        return np.column_stack([self.starts.reshape(-1, STATES), self.ends[STATES - 1 :: STATES]])


class _Juncture(NamedTuple):
    """The best scores by time before a syllable, for each way of arriving there."""

    spoken: Floats  # the syllable before has just been said
    skipped: Floats  # or left out
    paused: Floats
    inserted: Floats  # speech that is not in the text has followed


def best_path(chain: Chain, garbage: Garbage | None = None) -> Path | None:
    """Return the best path, or None if frames are too few. With `garbage` it may end early."""
    totals, silence = _cumulative(chain.scores), _cumulative(chain.silence)
    filler = _cumulative(np.maximum(garbage.scores, chain.silence)) if garbage else silence
    least = np.maximum(1, (_LEAST_SHARE * chain.means).astype(int)).tolist()
    gaps = [_SHORTEST_EDGE_FRAMES, *[SHORTEST_PAUSE_FRAMES] * (len(chain.firsts) - 2)]
    gaps.append(_SHORTEST_EDGE_FRAMES)
    impossible = np.full(len(silence), _LOG_ZERO)
    spoken, skipped = np.append(0, impossible[1:]), impossible
    junctures, entries = [], []
    for number, (first, stop) in enumerate(pairwise([*chain.firsts.tolist(), len(totals)])):
        arrived = np.maximum(spoken, skipped)
        paused = _self_loop(arrived - silence, silence, gaps[number]) - chain.pause_costs[number]
        inserted = impossible
        if garbage:
            inserted = _self_loop(arrived - filler, filler, _SHORTEST_INSERTION_FRAMES)
            inserted -= garbage.insertion_cost
        junctures.append(_Juncture(spoken, skipped, paused, inserted))
        spoken = np.maximum(np.maximum(arrived, paused), inserted)
        if garbage:
            skipped = np.maximum(skipped, spoken - garbage.skip_cost) - garbage.syllable_cost
        for state in range(first, stop):
            entries.append((spoken - totals[state]).astype(np.float32))
            spoken = _self_loop(entries[-1], totals[state], least[state])

    endings = np.array([max(each[-1] for each in juncture) for juncture in junctures])
    endings[:-1] += -garbage.skip_cost if garbage else 2 * _LOG_ZERO
    if endings.max() < _LOG_ZERO / 2:
        return None
    time = len(silence) - 1
    starts, ends = np.full((2, len(totals)), time)
    path = Path(starts, ends, np.zeros(len(junctures) - 1, bool), [], float(endings.max()))
    is_skipping = False
    for number in range(int(endings.argmax()), -1, -1):
        here = junctures[number]
        arrived = np.maximum(here.spoken, here.skipped)
        ways = [arrived[time], here.paused[time], here.inserted[time]]
        if not (is_skipping and garbage and here.skipped[time] > max(ways) - garbage.skip_cost):
            if np.argmax(ways) == 1:
                time = _backtrack(arrived - silence, time, gaps[number])
            elif np.argmax(ways) == 2:
                end, time = time, _backtrack(arrived - filler, time, _SHORTEST_INSERTION_FRAMES)
                path.insertions.insert(0, (time, end))
            is_skipping = here.skipped[time] > here.spoken[time]
        if number:
            path.is_said[number - 1] = not is_skipping
            for state in range(chain.firsts[number] - 1, chain.firsts[number - 1] - 1, -1):
                ends[state] = time
                if not is_skipping:
                    time = _backtrack(entries[state], time, least[state])
                starts[state] = time
    return _semi_markov_pass(path, chain, totals, silence)


def _cumulative(scores: Floats) -> Floats:
    totals = np.zeros((*scores.shape[:-1], scores.shape[-1] + 1))
    np.cumsum(scores, axis=-1, out=totals[..., 1:], dtype=float)
    return totals


def _self_loop(entering: Floats, totals: Floats, least: int) -> Floats:
    leaving = np.full(len(totals), _LOG_ZERO)
    leaving[least:] = totals[least:] + np.maximum.accumulate(entering[:-least])
    return leaving


def _backtrack(entering: Floats, end: int, least: int) -> int:
    return int(entering[: end - least + 1].argmax())


def _semi_markov_pass(path: Path, chain: Chain, totals: Floats, silence: Floats) -> Path:
    """Return the path refined by the duration models. Gaps are silences of any length."""
    said = np.flatnonzero(path.ends > path.starts)
    if not len(said):
        return path
    edges = np.unique([0, len(silence) - 1, *path.starts[said], *path.ends[said]])
    segments = edges.searchsorted(path.starts[said])
    times = (edges[:, None] + np.arange(-_REACH_FRAMES, _REACH_FRAMES + 1)).clip(0, edges[-1])
    pinned = np.isin(edges, [0, edges[-1], *np.ravel(path.insertions)])
    times[pinned] = edges[pinned, None]

    def gained(running: Floats, at: Ints) -> Floats:
        before, after = (np.take_along_axis(running, each[at], 1) for each in (times, times[1:]))
        return _ACOUSTIC_SCALE * (after[:, :, None] - before[:, None, :])

    lengths = times[1:, :, None] - times[:-1, None, :]
    gains = gained(silence[None], np.arange(len(lengths)))
    squares = (lengths[segments] - chain.means[said, None, None]) ** 2
    duration_costs = squares / chain.variances[said, None, None] / 2
    gains[segments] = gained(totals[said], segments) - duration_costs
    least = np.full(len(lengths), _SHORTEST_EDGE_FRAMES)
    least[segments] = 1
    gains[lengths < least[:, None, None]] = _LOG_ZERO
    best = np.zeros(times.shape[1])
    for step in gains:
        step += best
        best = step.max(axis=1)
    choices = [0]
    for came_from in gains.argmax(axis=2)[::-1].tolist():
        choices.append(came_from[choices[-1]])
    moved = times[np.arange(len(times)), choices[::-1]]
    return path._replace(
        starts=moved[edges.searchsorted(path.starts)],
        ends=moved[edges.searchsorted(path.ends).clip(max=len(moved) - 1)],
    )
