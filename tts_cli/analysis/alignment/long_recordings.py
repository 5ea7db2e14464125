"""Following a text through a recording of any length, a window at a time."""

from collections.abc import Iterator

from tts_cli.analysis.alignment.confidence import (
    FAR_ANCHOR_SYLLABLES,
    Heard,
    anchors,
    unbroken_runs,
)
from tts_cli.analysis.alignment.matching import Comparer, Match
from tts_cli.dsp.arrays import true_runs
from tts_cli.reporting import Reporter

WINDOW_FRAMES = 4000
_SETTLED_SHARE = 0.8  # of a window; the end of its path may yet change
_SYLLABLES_A_FRAME = 0.045  # more than anyone says
_SPARE_SYLLABLES = 20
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
            if not done and len(times) < length and _has_speech(comparer, times):
                comparer.speaker = comparer.stranger(times)  # the rest may be music, or others
            known = comparer.speaker
            found = _settled(comparer, times, done, is_last, is_new=not done or misses > 0)
            # A chapter may come with the text of its whole book.
            is_thorough = not done and misses & (misses + 1) == 0
            reach = comparer.count if is_thorough else _REACH_SYLLABLES
            if not _anchors(comparer, found) and _has_speech(comparer, times):
                comparer.speaker = known
                if first := _sought(comparer, times, done, reach):
                    found = _settled(comparer, times, first, is_last, is_new=True) or found
            if found:
                comparer.learn(_lesson(comparer, found), is_final=True)
                yield found
                time, done, misses = int(found.edges[-1, -1]), found.first + len(found.is_said), 0
            else:
                comparer.speaker = known
                time, misses = length if is_last else time + WINDOW_FRAMES // 2, misses + 1
            if is_last and not _has_speech(comparer, range(time, length)):
                return


def _settled(
    comparer: Comparer, times: range, first: int, is_last: bool, *, is_new: bool
) -> Match | None:
    """As far as the last syllable that is sure."""
    found = comparer.match(times, _syllables(comparer, times, first))
    if found and is_new:
        found = _with_speaker_learned(comparer, times, found)
    if found is None:
        return None
    is_sure, starts, ends = comparer.heard(found)
    if not is_last:
        is_sure = is_sure & (ends < times.start + _SETTLED_SHARE * len(times))
    stops = [run.stop for run in anchors(Heard(is_sure, starts, ends), comparer.is_loud)]
    is_over = is_last and not (
        stops and _has_speech(comparer, range(ends[stops[-1] - 1], times.stop))
    )
    if is_over or (is_sure.all() and first + len(is_sure) == comparer.count):
        stops = [stop for _, stop in true_runs(is_sure)]
    return comparer.shortened(found, stops[-1]) if stops else None


def _with_speaker_learned(comparer: Comparer, times: range, found: Match) -> Match:
    for _ in range(_LEARNING_PASSES):
        if (lesson := _lesson(comparer, found)).is_said.any():
            comparer.learn(lesson, is_final=False)
            found = comparer.match(times, _syllables(comparer, times, found.first)) or found
    return found


def _lesson(comparer: Comparer, found: Match) -> Match:
    """What is matched by chance would teach a wrong voice, and a pace that runs away."""
    return comparer.narrowed(found, unbroken_runs(comparer.heard(found), comparer.is_loud))


def _syllables(comparer: Comparer, times: range, first: int) -> range:
    most = round(_SYLLABLES_A_FRAME * len(times)) + _SPARE_SYLLABLES
    return range(first, min(first + most, comparer.count))


def _anchors(comparer: Comparer, found: Match | None) -> list[range]:
    return anchors(comparer.heard(found), comparer.is_loud) if found else []


def _has_speech(comparer: Comparer, times: range) -> bool:
    return comparer.speech_frames(times) > _LEAST_SPEECH_FRAMES


def _sought(comparer: Comparer, times: range, done: int, reach: int) -> int | None:
    """Where further on in the text these times are said."""
    probe = times[:_PROBE_FRAMES]
    for first in range(done, min(done + reach, comparer.count), _PROBE_STEP_SYLLABLES)[1:]:
        found = comparer.match(probe, _syllables(comparer, probe, first))
        for run in _anchors(comparer, found):
            if len(run) >= FAR_ANCHOR_SYLLABLES:
                return max(done + 1, first + run.start - _SPARE_SYLLABLES)
    return None
