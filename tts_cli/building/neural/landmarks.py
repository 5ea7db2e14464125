"""Landmarks that forced alignment finds too coarsely: a stop's burst, and the onset of voicing."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.dsp.pitch.epochs import voiced_runs
from tts_cli.dsp.vocoder.layout import HOP, RATE_HZ
from tts_cli.language.phonetics import phones_in
from tts_cli.voices.consonants import consonant_of
from tts_cli.voices.neural.inputs import BURST_KNOT, KNOTS

_MS = RATE_HZ // 1000
_SHORTEST_PAUSE_MS = 60  # anything shorter is a closure
_SHORTEST_CLOSURE_MS, _SHORTEST_VOWEL_MS = 8, 15
_ONSET_REACH_MS = 20
_BURST_STEP = _MS // 2
_BURST_FLOOR_POWER = 1e-8
_CLEAR_RISE = 0.75  # of the steepest: the first such rise is the burst, and later ones are the hiss
# The knots' places in a closure, and from the burst to the voicing. They crowd around the burst.
_CLOSURE_PLACES, _RELEASE_PLACES = (
    np.array([0, 0.3, 0.65, 1]),
    np.array([0, 0.1, 0.25, 0.45, 0.65, 0.85]),
)
_CLICK_REACH, _CLICK_SHARE = 7 * _MS // 2, 0.4
_BURST_RISE = 2 * _MS


def knot_edges(
    syllables: Sequence[str], state_edges: Ints, samples: Floats, marks: Floats
) -> tuple[Floats, Bools]:
    """Return each phone's knots and its end, in samples, and whether each syllable follows a sound.

    `state_edges` are the aligner's frames by phone. Each of its five states gets two knots.
    """
    halves = np.linspace(0, state_edges.shape[1] - 1, KNOTS + 1)
    edges = HOP * np.array([np.interp(halves, range(len(own)), own) for own in state_edges])
    firsts = np.cumsum([0, *(len(phones_in(each)) for each in syllables)])[:-1]
    is_paused = np.zeros(len(edges), bool)
    is_paused[firsts] = np.append(
        True, edges[firsts[1:], 0] - edges[firsts[1:] - 1, -1] >= _SHORTEST_PAUSE_MS * _MS
    )
    edges[~is_paused, 0] = np.roll(edges[:, -1], 1)[~is_paused]
    rises, openings = (
        _treble_rises(samples),
        np.array([run[0] for run in voiced_runs(marks, RATE_HZ)]),
    )
    for syllable, phone in zip(syllables, firsts.tolist(), strict=True):
        if not (consonant := consonant_of(syllable)):
            continue
        (start, *_, onset), latest = edges[phone], edges[phone + 1, -1] - _SHORTEST_VOWEL_MS * _MS
        earliest = start + _SHORTEST_CLOSURE_MS * _MS
        if consonant.closure_ms:
            first = (
                max(start - _ONSET_REACH_MS * _MS, _SHORTEST_CLOSURE_MS * _MS)
                if is_paused[phone]
                else earliest
            )
            burst = _burst(rises, first, min(onset + _ONSET_REACH_MS * _MS / 2, latest - 3 * _MS))
            burst = _click(samples, burst)
            start, earliest = min(start, burst - _SHORTEST_CLOSURE_MS * _MS), burst + 3 * _MS
        onset = max(min(_voicing_onset(onset, earliest, openings, marks), latest), earliest)
        edges[phone], edges[phone + 1] = (
            _moved(edges[phone], start, onset),
            _moved(edges[phone + 1], onset, max(edges[phone + 1, -1], onset + 1)),
        )
        if consonant.closure_ms:
            edges[phone, :BURST_KNOT] = start + _CLOSURE_PLACES * (burst - _BURST_RISE - start)
            edges[phone, BURST_KNOT:-1] = burst + _RELEASE_PLACES * (onset - burst)
    return np.maximum.accumulate(edges.ravel()).reshape(edges.shape), ~is_paused[firsts]


def _treble_rises(samples: Floats) -> Floats:
    """Return by step the log ratio of the treble's power in the next 3 ms to that in the last 8."""
    power = np.diff(samples, 2, prepend=[0, 0]) ** 2
    steps = np.pad(
        np.add.reduceat(power, np.arange(0, len(power), _BURST_STEP)) / _BURST_STEP, (16, 5), "edge"
    )
    windows = sliding_window_view(steps + _BURST_FLOOR_POWER, 22)
    return np.log(windows[:, 16:].mean(axis=1) / windows[:, :16].mean(axis=1))


def _burst(rises: Floats, first: float, last: float) -> float:
    begin = min(int(np.ceil(first / _BURST_STEP)), len(rises) - 1)
    own = rises[begin : max(int(last / _BURST_STEP), begin) + 1]
    clear = int(np.argmax(own >= min(_CLEAR_RISE * own.max(), own.max())))
    return float(_BURST_STEP * (begin + clear + own[clear : clear + 8].argmax()))


def _click(samples: Floats, rise: float) -> float:
    """Return the sample at which the sound sets in, within the window that showed the rise."""
    steps = np.abs(np.diff(samples[int(rise) :][: _CLICK_REACH + 1], append=0))[:_CLICK_REACH]
    return rise + (np.argmax(steps >= _CLICK_SHARE * steps.max()) if len(steps) else 0)


def _voicing_onset(aligned: float, earliest: float, openings: Floats, marks: Floats) -> float:
    """Return the first mark of a voiced run nearby, or else any mark nearby."""
    for candidates in (openings, marks):
        distances = np.abs(candidates - aligned) + 1e9 * (candidates < earliest)
        if len(distances) and distances.min() < _ONSET_REACH_MS * _MS:
            return float(candidates[distances.argmin()])
    return aligned


def _moved(edges: Floats, start: float, end: float) -> Floats:
    return np.interp(edges, edges[[0, -1]], [start, end])
