"""Following a text through a recording of any length, a window at a time."""

from collections.abc import Iterator

import numpy as np

from tts_cli.analysis.alignment.comparing import Comparer, Match
from tts_cli.dsp.arrays import true_runs
from tts_cli.reporting import Reporter

WINDOW_FRAMES = 4000
_SETTLED_SHARE = 0.8  # of a window; the end of its path may yet change
_SYLLABLES_A_FRAME = 0.045  # more than anyone says
_SPARE_SYLLABLES = 20
_ANCHOR_SYLLABLES = 5  # so many in a row are not matched by chance
_FAR_ANCHOR_SYLLABLES = 10  # nor these, among thousands
_PROBE_FRAMES = 1600
_PROBE_STEP_SYLLABLES = 60
_REACH_SYLLABLES = 2000
_LEAST_SPEECH_FRAMES = 300
_LEARNING_PASSES = 2


def matches(comparer: Comparer, reporter: Reporter) -> Iterator[Match]:
    """In order; the syllables between them are not said."""
    length, time, done, misses = len(comparer.frames), 0, 0, 0
    marks = range(0, length, WINDOW_FRAMES)
    for mark in reporter.progress(marks, len(marks), "Aligning") if len(marks) > 2 else marks:
        while time < min(mark + WINDOW_FRAMES, length) and done < comparer.count:
            is_last = length - time < 1.25 * WINDOW_FRAMES
            times = range(time, length if is_last else time + WINDOW_FRAMES)
            found = _settled(comparer, times, done, is_last, is_new=not done or misses > 0)
            # A chapter may come with the text of its whole book.
            is_thorough = not done and misses & (misses + 1) == 0
            reach = comparer.count if is_thorough else _REACH_SYLLABLES
            if _is_lost(comparer, found, times) and (
                first := _sought(comparer, times, done, reach)
            ):
                found = _settled(comparer, times, first, is_last, is_new=True) or found
            if found:
                comparer.learn(found, is_final=True)
                yield found
                time, done, misses = int(found.edges[-1, -1]), found.first + len(found.is_said), 0
            else:
                time, misses = length if is_last else time + WINDOW_FRAMES // 2, misses + 1
            if is_last and not (found and _is_unfinished(comparer, found, times)):
                return


def _settled(
    comparer: Comparer, times: range, first: int, is_last: bool, *, is_new: bool
) -> Match | None:
    """As far as the last syllable that is sure."""
    found = comparer.match(times, _syllables(comparer, times, first))
    for _ in range(_LEARNING_PASSES * is_new):
        if found and found.is_said.any():
            comparer.learn(found, is_final=False)
            found = comparer.match(times, _syllables(comparer, times, first))
    if found is None:
        return None
    is_sure = found.is_said.copy()
    if not is_last:
        is_sure &= comparer.syllable_times(found)[1] < times.start + _SETTLED_SHARE * len(times)
    is_ending = first + len(is_sure) == comparer.count
    stops = [
        stop
        for start, stop in true_runs(is_sure)
        if stop - start >= _ANCHOR_SYLLABLES
        or is_last
        or (is_ending and stop - start == len(is_sure))
    ]
    return comparer.shortened(found, stops[-1]) if stops else None


def _syllables(comparer: Comparer, times: range, first: int) -> range:
    most = round(_SYLLABLES_A_FRAME * len(times)) + _SPARE_SYLLABLES
    return range(first, min(first + most, comparer.count))


def _longest_run(match: Match | None) -> int:
    return (
        max((stop - start for start, stop in true_runs(match.is_said)), default=0) if match else 0
    )


def _is_lost(comparer: Comparer, found: Match | None, times: range) -> bool:
    return (
        _longest_run(found) < _ANCHOR_SYLLABLES
        and comparer.speech_frames(times) > _LEAST_SPEECH_FRAMES
    )


def _is_unfinished(comparer: Comparer, found: Match, times: range) -> bool:
    rest = range(found.edges[-1, -1], times.stop)
    return comparer.speech_frames(rest) > _LEAST_SPEECH_FRAMES


def _sought(comparer: Comparer, times: range, done: int, reach: int) -> int | None:
    """Where further on in the text these times are said."""
    probe = times[:_PROBE_FRAMES]
    for first in range(done, min(done + reach, comparer.count), _PROBE_STEP_SYLLABLES)[1:]:
        found = comparer.match(probe, _syllables(comparer, probe, first))
        if found and _longest_run(found) >= _FAR_ANCHOR_SYLLABLES:
            return max(done + 1, first + int(np.argmax(found.is_said)) - _SPARE_SYLLABLES)
    return None
