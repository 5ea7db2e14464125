"""Telling the syllables that are said from those that other speech, or music, fits by chance."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Ints, true_runs

ANCHOR_SYLLABLES = 5  # so many in a row are not matched by chance, where the text is expected
FAR_ANCHOR_SYLLABLES = 10  # nor these, among thousands
_LONGEST_SYLLABLE_FRAMES = 200
_BREAKING_FRAMES = 30  # of voice between two syllables
_SKIP_SYLLABLES = 6  # fewer may be misheard


class Heard(NamedTuple):
    """By syllable. Times are frames."""

    is_said: Bools
    starts: Ints
    ends: Ints


def unbroken_runs(heard: Heard, is_loud: Bools) -> list[range]:
    """Of syllables with a likely length and no other voice between them. `is_loud` is by frame."""
    is_said, starts, ends = heard
    runs = []
    for first, stop in true_runs(is_said & (ends - starts <= _LONGEST_SYLLABLE_FRAMES)):
        for number in range(first + 1, stop):
            if is_loud[ends[number - 1] : starts[number]].sum() > _BREAKING_FRAMES:
                runs.append(range(first, number))
                first = number
        runs.append(range(first, stop))
    return runs


def anchors(heard: Heard, is_loud: Bools) -> list[range]:
    """The runs that the text may be followed to. The more is skipped, the longer they must be."""
    return [
        run
        for run in unbroken_runs(heard, is_loud)
        if len(run) >= ANCHOR_SYLLABLES
        and heard.is_said[: run.stop][-2 * FAR_ANCHOR_SYLLABLES :].mean() >= 0.5
    ]


def without_strays(heard: Heard, is_loud: Bools) -> Bools:
    """`is_said`, but for a few syllables amid skipped text and other voice."""
    is_said, starts, ends = heard
    kept, said = is_said.copy(), np.flatnonzero(is_said)
    since, until = np.append(0, ends[said]), np.append(starts[said], len(is_loud))
    skips = np.flatnonzero(np.diff([-1, *said, len(is_said)]) > _SKIP_SYLLABLES)
    for first, stop in pairwise(skips):
        other = sum(is_loud[since[gap] : until[gap]].sum() for gap in (first, stop))
        if stop - first == 1 or (stop - first < FAR_ANCHOR_SYLLABLES and other > _BREAKING_FRAMES):
            kept[said[first:stop]] = False
    return kept
