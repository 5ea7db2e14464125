"""The times of a text's phones, and the places where text and recording disagree."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from tts_cli.analysis.alignment.comparing import Comparer, Match
from tts_cli.analysis.alignment.following import WINDOW_FRAMES, matches
from tts_cli.dsp.arrays import Bools, Floats, Ints, true_runs
from tts_cli.errors import TtsError
from tts_cli.reporting import QUIET, Reporter
from tts_cli.statistical.listening.landmarks import loudly_voiced
from tts_cli.statistical.model import FRAME_MS, VOICED
from tts_cli.statistical.model_file import read_model
from tts_cli.text.utterance import Utterance
from tts_cli.voice.models import shipped_model_path

MOST_SYLLABLES = 100_000
_FEWEST_VOICED_FRAMES = 8
_LEAST_EXTRA_FRAMES = 16  # of voice
_SURE_SYLLABLES = 12
_BELIEVABLE_PACES = (0.4, 3.0)


Kind = Literal["not said", "not in the text", "said otherwise"]


class Disagreement(NamedTuple):
    kind: Kind
    start_ms: float
    end_ms: float
    syllables: range


class Alignment(NamedTuple):
    phone_names: list[str]
    phone_times_ms: Floats  # the start and the end of each
    firsts: Ints  # each syllable's first phone, and then the number of phones
    is_matched: Bools  # by syllable
    is_timed: Bools  # so too are those in whose place something else is said
    disagreements: list[Disagreement]

    @property
    def is_believable(self) -> bool:
        """Whether the recording is of this text at all. A few words are too few to tell."""
        longest = max((stop - start for start, stop in true_runs(self.is_matched)), default=0)
        is_short = len(self.is_timed) <= _SURE_SYLLABLES and self.is_timed.all()
        return bool(is_short or longest >= _SURE_SYLLABLES or self.is_matched.mean() > 0.4)

    @property
    def syllable_times_ms(self) -> Floats:
        times = self.phone_times_ms
        return np.column_stack([times[self.firsts[:-1], 0], times[self.firsts[1:] - 1, 1]])


def sentences_to_align(utterances: Iterable[Utterance]) -> list[Utterance]:
    kept, count = [], 0
    for utterance in (each for each in utterances if each.words):
        kept.append(utterance)
        if (count := count + len(utterance.syllables)) > MOST_SYLLABLES:
            raise TtsError(
                f"the text has over {MOST_SYLLABLES:,} syllables; give the part that is recorded"
            )
    if not kept:
        raise TtsError("the text that the recording says is needed; give it too")
    return kept


def align(frames: Floats, utterances: Sequence[Utterance], reporter: Reporter = QUIET) -> Alignment:
    """Each utterance has words."""
    if np.count_nonzero(frames[:, VOICED]) < _FEWEST_VOICED_FRAMES:
        raise TtsError(
            "no voice is heard in the recording, so it cannot be this text; give one of speech"
        )
    comparer = Comparer(read_model(shipped_model_path()), frames, utterances)
    firsts = comparer.firsts
    times = np.zeros((firsts[-1], 2), int)
    is_matched = np.zeros(comparer.count, bool)
    for first, is_said, edges in matches(comparer, reporter):
        is_matched[first:][: len(is_said)] = is_said
        times[firsts[first] :][: len(edges)] = edges[:, [0, -1]]

    is_timed, disagreements, is_loud = is_matched.copy(), [], loudly_voiced(frames)
    for before, after in pairwise([-1, *np.flatnonzero(is_matched).tolist(), comparer.count]):
        syllables, phones = range(before + 1, after), slice(firsts[before + 1], firsts[after])
        start = int(times[phones.start - 1, 1]) if before >= 0 else 0
        gap = range(start, times[phones.stop, 0] if after < comparer.count else len(frames))
        if forced := _forced(comparer, gap, syllables):
            times[phones], is_timed[before + 1 : after] = forced.edges[:, [0, -1]], True
            disagreements.append(_noted("said otherwise", forced.edges, syllables))
            continue
        if syllables:
            times[phones] = start
            disagreements.append(_noted("not said", np.array(start), syllables))
        voiced = start + np.flatnonzero(is_loud[start : gap.stop])
        if len(voiced) >= _LEAST_EXTRA_FRAMES:
            disagreements.append(_noted("not in the text", voiced, syllables[:0]))
    times_ms = FRAME_MS * times.astype(float)
    return Alignment(comparer.phones.names, times_ms, firsts, is_matched, is_timed, disagreements)


def _noted(kind: Kind, times: Ints, syllables: range) -> Disagreement:
    return Disagreement(kind, FRAME_MS * int(times.min()), FRAME_MS * int(times.max()), syllables)


def _forced(comparer: Comparer, gap: range, syllables: range) -> Match | None:
    """Their times, if the gap has about as much speech as they would take."""
    if not syllables or len(gap) > 1.5 * WINDOW_FRAMES:
        return None
    pace = comparer.speech_frames(gap) / comparer.expected_frames(syllables)
    is_believable = _BELIEVABLE_PACES[0] < pace < _BELIEVABLE_PACES[1]
    return comparer.match(gap, syllables, doubting=False) if is_believable else None
