"""The best way through a chain of states, by Viterbi's algorithm.

A first search finds the pauses and where each state roughly lies, and a second, near that path,
weighs the states' durations too. Both go state by state, each step over all times at once: an
array by time holds the best score of having used so many frames.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.voices.hsmm.model import STATES

SHORTEST_PAUSE_FRAMES = 22  # anything shorter is a consonant's closure
_SHORTEST_EDGE_FRAMES = 5
_SHORTEST_EXTRA_FRAMES = 24
_LEAST_SHARE = 0.35  # of its usual duration, for any state
_REACH_FRAMES = 9
# Frames overlap, so each tells less than its likelihood claims.
_FRAME_WEIGHT = 0.25
_NEVER = -1e30


class Chain(NamedTuple):
    """The states of some syllables, without silences."""

    scores: Floats  # by state and frame
    means: Floats  # of the duration, in frames
    variances: Floats
    firsts: Ints  # the first state of each syllable, and then the number of states
    pause_costs: Floats  # before each syllable, and after the last
    silence: Floats  # by frame


class Doubt(NamedTuple):
    """What lets a path part from the text."""

    extra: Floats  # by frame: the score of speech that is not in the text
    extra_cost: float
    skip_cost: float  # for a run of syllables that are not said
    skipped_cost: float  # and for each of them


class Path(NamedTuple):
    """In frames. The states of a syllable that is not said have no length."""

    starts: Ints  # by state
    ends: Ints
    is_said: Bools  # by syllable
    extras: list[tuple[int, int]]
    score: float  # of the first search

    @property
    def phone_edges(self) -> Ints:
        """By phone: where its states start, and its end."""
        return np.column_stack([self.starts.reshape(-1, STATES), self.ends[STATES - 1 :: STATES]])


class _Juncture(NamedTuple):
    """By time, before a syllable."""

    spoken: Floats  # the one before has just been said
    skipped: Floats  # or left out
    paused: Floats
    strayed: Floats  # extra speech has followed


def best_path(chain: Chain, doubt: Doubt | None = None) -> Path | None:
    """None if there are too few frames. With a `doubt`, the path may end at any syllable."""
    totals, silence = _running(chain.scores), _running(chain.silence)
    extra = _running(np.maximum(doubt.extra, chain.silence)) if doubt else silence
    least = np.maximum(1, (_LEAST_SHARE * chain.means).astype(int)).tolist()
    gaps = [_SHORTEST_EDGE_FRAMES, *[SHORTEST_PAUSE_FRAMES] * (len(chain.firsts) - 2)]
    gaps.append(_SHORTEST_EDGE_FRAMES)
    never = np.full(len(silence), _NEVER)
    spoken, skipped = np.append(0, never[1:]), never
    junctures, entries = [], []
    for number, (first, stop) in enumerate(pairwise([*chain.firsts.tolist(), len(totals)])):
        arrived = np.maximum(spoken, skipped)
        paused = _stay(arrived - silence, silence, gaps[number]) - chain.pause_costs[number]
        strayed = never
        if doubt:
            strayed = _stay(arrived - extra, extra, _SHORTEST_EXTRA_FRAMES) - doubt.extra_cost
        junctures.append(_Juncture(spoken, skipped, paused, strayed))
        spoken = np.maximum(np.maximum(arrived, paused), strayed)
        if doubt:
            skipped = np.maximum(skipped, spoken - doubt.skip_cost) - doubt.skipped_cost
        for state in range(first, stop):
            entries.append((spoken - totals[state]).astype(np.float32))
            spoken = _stay(entries[-1], totals[state], least[state])

    endings = np.array([max(each[-1] for each in juncture) for juncture in junctures])
    endings[:-1] += -doubt.skip_cost if doubt else 2 * _NEVER
    if endings.max() < _NEVER / 2:
        return None
    time = len(silence) - 1
    starts, ends = np.full((2, len(totals)), time)
    path = Path(starts, ends, np.zeros(len(junctures) - 1, bool), [], float(endings.max()))
    is_skipping = False
    for number in range(int(endings.argmax()), -1, -1):
        here = junctures[number]
        arrived = np.maximum(here.spoken, here.skipped)
        ways = [arrived[time], here.paused[time], here.strayed[time]]
        if not (is_skipping and doubt and here.skipped[time] > max(ways) - doubt.skip_cost):
            if np.argmax(ways) == 1:
                time = _entry(arrived - silence, time, gaps[number])
            elif np.argmax(ways) == 2:
                end, time = time, _entry(arrived - extra, time, _SHORTEST_EXTRA_FRAMES)
                path.extras.insert(0, (time, end))
            is_skipping = here.skipped[time] > here.spoken[time]
        if number:
            path.is_said[number - 1] = not is_skipping
            for state in range(chain.firsts[number] - 1, chain.firsts[number - 1] - 1, -1):
                ends[state] = time
                starts[state] = time = (
                    time if is_skipping else _entry(entries[state], time, least[state])
                )
    return _with_durations(path, chain, totals, silence)


def _running(scores: Floats) -> Floats:
    totals = np.zeros((*scores.shape[:-1], scores.shape[-1] + 1))
    np.cumsum(scores, axis=-1, out=totals[..., 1:], dtype=float)
    return totals


def _stay(entering: Floats, totals: Floats, least: int) -> Floats:
    leaving = np.full(len(totals), _NEVER)
    leaving[least:] = totals[least:] + np.maximum.accumulate(entering[:-least])
    return leaving


def _entry(entering: Floats, end: int, least: int) -> int:
    return int(entering[: end - least + 1].argmax())


def _with_durations(path: Path, chain: Chain, totals: Floats, silence: Floats) -> Path:
    """The semi-Markov search. Each gap is a silence that may last as long as it likes."""
    said = np.flatnonzero(path.ends > path.starts)
    if not len(said):
        return path
    edges = np.unique([0, len(silence) - 1, *path.starts[said], *path.ends[said]])
    segments = edges.searchsorted(path.starts[said])
    times = (edges[:, None] + np.arange(-_REACH_FRAMES, _REACH_FRAMES + 1)).clip(0, edges[-1])
    pinned = np.isin(edges, [0, edges[-1], *np.ravel(path.extras)])
    times[pinned] = edges[pinned, None]

    def gained(running: Floats, at: Ints) -> Floats:
        before, after = (np.take_along_axis(running, each[at], 1) for each in (times, times[1:]))
        return _FRAME_WEIGHT * (after[:, :, None] - before[:, None, :])

    lengths = times[1:, :, None] - times[:-1, None, :]
    gains = gained(silence[None], np.arange(len(lengths)))
    misses = (lengths[segments] - chain.means[said, None, None]) ** 2
    gains[segments] = (
        gained(totals[said], segments) - misses / chain.variances[said, None, None] / 2
    )
    least = np.full(len(lengths), _SHORTEST_EDGE_FRAMES)
    least[segments] = 1
    gains[lengths < least[:, None, None]] = _NEVER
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
