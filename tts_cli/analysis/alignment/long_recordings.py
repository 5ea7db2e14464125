"""Long-audio alignment: a sliding window that advances from anchor to anchor."""

from collections.abc import Iterator

from tts_cli.analysis.alignment.aligner import Aligner, Match
from tts_cli.analysis.alignment.confidence import (
    FAR_ANCHOR_SYLLABLES,
    contiguous_runs,
    find_anchors,
)
from tts_cli.dsp.arrays import true_runs
from tts_cli.reporting import Reporter

WINDOW_FRAMES = 4000
_STABLE_SHARE = 0.8  # of a window; the end of its path may yet change
_SYLLABLES_PER_FRAME = 0.045  # faster than anyone speaks
_SPARE_SYLLABLES = 20
_PROBE_FRAMES = 1600
_PROBE_STEP_SYLLABLES = 60
_REACH_SYLLABLES = 2000
_LEAST_SPEECH_FRAMES = 300
_ADAPTATION_PASSES = 2


def align_windows(aligner: Aligner, reporter: Reporter) -> Iterator[Match]:
    """Yield the matched stretches in order. The syllables between them are not said."""
    length, time, done, misses = len(aligner.frames), 0, 0, 0
    marks = range(0, length, WINDOW_FRAMES)
    for mark in reporter.progress(marks, len(marks), "Aligning") if len(marks) > 2 else marks:
        while time < min(mark + WINDOW_FRAMES, length) and done < aligner.count:
            is_last = length - time < 1.25 * WINDOW_FRAMES
            times = range(time, length if is_last else time + WINDOW_FRAMES)
            if not done and len(times) < length and _has_speech(aligner, times):
                aligner.speaker = aligner.initial_speaker(times)  # the rest may be other sound
            known = aligner.speaker
            found = _align_window(aligner, times, done, is_last, is_new=not done or misses > 0)
            # A chapter may come with the text of its whole book.
            is_thorough = not done and misses & (misses + 1) == 0
            reach = aligner.count if is_thorough else _REACH_SYLLABLES
            if not _anchors(aligner, found) and _has_speech(aligner, times):
                aligner.speaker = known
                if first := _search_ahead(aligner, times, done, reach):
                    found = _align_window(aligner, times, first, is_last, is_new=True) or found
            if found:
                aligner.adapt(_confident_part(aligner, found), is_final=True)
                yield found
                time, done, misses = int(found.edges[-1, -1]), found.first + len(found.is_said), 0
            else:
                aligner.speaker = known
                time, misses = length if is_last else time + WINDOW_FRAMES // 2, misses + 1
            if is_last and not _has_speech(aligner, range(time, length)):
                return


def _align_window(
    aligner: Aligner, times: range, first: int, is_last: bool, *, is_new: bool
) -> Match | None:
    """Return the window's match, cut after its last reliable syllable."""
    found = aligner.match(times, _syllables(aligner, times, first))
    if found and is_new:
        found = _adapt_and_realign(aligner, times, found)
    if found is None:
        return None
    is_sure, _, ends = timed = aligner.syllable_times(found)
    if not is_last:
        is_sure = is_sure & (ends < times.start + _STABLE_SHARE * len(times))
    stops = [run.stop for run in find_anchors(timed._replace(is_said=is_sure), aligner.is_loud)]
    goes_on = stops and _has_speech(aligner, range(ends[stops[-1] - 1], times.stop))
    if (is_last and not goes_on) or (is_sure.all() and first + len(is_sure) == aligner.count):
        stops = [stop for _, stop in true_runs(is_sure)]
    return aligner.truncate(found, stops[-1]) if stops else None


def _adapt_and_realign(aligner: Aligner, times: range, found: Match) -> Match:
    for _ in range(_ADAPTATION_PASSES):
        if (confident := _confident_part(aligner, found)).is_said.any():
            aligner.adapt(confident, is_final=False)
            found = aligner.match(times, _syllables(aligner, times, found.first)) or found
    return found


def _confident_part(aligner: Aligner, found: Match) -> Match:
    """Return the match without chance fits, which would corrupt the transform and the pace."""
    return aligner.keep_runs(found, contiguous_runs(aligner.syllable_times(found), aligner.is_loud))


def _syllables(aligner: Aligner, times: range, first: int) -> range:
    most = round(_SYLLABLES_PER_FRAME * len(times)) + _SPARE_SYLLABLES
    return range(first, min(first + most, aligner.count))


def _anchors(aligner: Aligner, found: Match | None) -> list[range]:
    return find_anchors(aligner.syllable_times(found), aligner.is_loud) if found else []


def _has_speech(aligner: Aligner, times: range) -> bool:
    return aligner.speech_frames(times) > _LEAST_SPEECH_FRAMES


def _search_ahead(aligner: Aligner, times: range, done: int, reach: int) -> int | None:
    """Return the syllable further on in the text at which these frames are said, if any."""
    probe = times[:_PROBE_FRAMES]
    for first in range(done, min(done + reach, aligner.count), _PROBE_STEP_SYLLABLES)[1:]:
        found = aligner.match(probe, _syllables(aligner, probe, first))
        for run in _anchors(aligner, found):
            if len(run) >= FAR_ANCHOR_SYLLABLES:
                return max(done + 1, first + run.start - _SPARE_SYLLABLES)
    return None
