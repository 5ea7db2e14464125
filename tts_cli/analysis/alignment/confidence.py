"""Alignment confidence: telling real matches from chance fits of other speech or music."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Ints, true_runs

ANCHOR_SYLLABLES = 5  # a run this long is no chance match, where the text is expected
FAR_ANCHOR_SYLLABLES = 10  # the same, when searching thousands of syllables
_LONGEST_SYLLABLE_FRAMES = 200
_LONGEST_GAP_FRAMES = 30  # of voice between two syllables
_SKIP_SYLLABLES = 6  # fewer may be an alignment error


class SyllableTimes(NamedTuple):
    """Whether each syllable is said, and its start and end in frames."""

    is_said: Bools
    starts: Ints
    ends: Ints


def contiguous_runs(times: SyllableTimes, is_loud: Bools) -> list[range]:
    """Return runs of said syllables of plausible length, with no other speech between them."""
    is_said, starts, ends = times
    runs = []
    for first, stop in true_runs(is_said & (ends - starts <= _LONGEST_SYLLABLE_FRAMES)):
        for number in range(first + 1, stop):
            if is_loud[ends[number - 1] : starts[number]].sum() > _LONGEST_GAP_FRAMES:
                runs.append(range(first, number))
                first = number
        runs.append(range(first, stop))
    return runs


def find_anchors(times: SyllableTimes, is_loud: Bools) -> list[range]:
    """Return the runs that are reliable anchors. The more text is skipped, the longer they are."""
    return [
        run
        for run in contiguous_runs(times, is_loud)
        if len(run) >= ANCHOR_SYLLABLES
        and times.is_said[: run.stop][-2 * FAR_ANCHOR_SYLLABLES :].mean() >= 0.5
    ]


def drop_chance_matches(times: SyllableTimes, is_loud: Bools) -> Bools:
    """Return `is_said` without the isolated syllables amid skipped text and other speech."""
    is_said, starts, ends = times
    kept, said = is_said.copy(), np.flatnonzero(is_said)
    since, until = np.append(0, ends[said]), np.append(starts[said], len(is_loud))
    skips = np.flatnonzero(np.diff([-1, *said, len(is_said)]) > _SKIP_SYLLABLES)
    for first, stop in pairwise(skips):
        other = sum(is_loud[since[gap] : until[gap]].sum() for gap in (first, stop))
        count = stop - first
        if count == 1 or (count < FAR_ANCHOR_SYLLABLES and other > _LONGEST_GAP_FRAMES):
            kept[said[first:stop]] = False
    return kept
