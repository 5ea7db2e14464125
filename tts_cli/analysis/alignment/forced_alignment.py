"""The times of a text's phones, and the places where text and recording disagree."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from tts_cli.analysis.alignment.confidence import Heard, unbroken_runs, without_strays
from tts_cli.analysis.alignment.long_recordings import WINDOW_FRAMES, matches
from tts_cli.analysis.alignment.matching import FEW_SYLLABLES, Comparer, Match
from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.errors import TtsError
from tts_cli.reporting import QUIET, Reporter
from tts_cli.text.utterance import Utterance
from tts_cli.voices.hsmm.model import FRAME_MS, VOICED
from tts_cli.voices.hsmm.voice import average_model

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
    longest_run: int  # of matched syllables

    @property
    def is_believable(self) -> bool:
        """Whether the recording is of this text at all."""
        is_short = len(self.is_timed) <= FEW_SYLLABLES and self.is_timed.all()
        return bool(is_short or self.longest_run >= _SURE_SYLLABLES or self.is_matched.mean() > 0.4)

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
    comparer = Comparer(average_model(), frames, utterances)
    firsts = comparer.firsts
    times = np.zeros((firsts[-1], 2), int)
    is_matched = np.zeros(comparer.count, bool)
    for first, is_said, edges, _ in matches(comparer, reporter):
        is_matched[first:][: len(is_said)] = is_said
        times[firsts[first] :][: len(edges)] = edges[:, [0, -1]]

    heard = Heard(is_matched, times[firsts[:-1], 0], times[firsts[1:] - 1, 1])
    longest_run = max(map(len, unbroken_runs(heard, comparer.is_loud)), default=0)
    is_matched = without_strays(heard, comparer.is_loud)
    is_timed, disagreements = is_matched.copy(), []
    word_edges = np.cumsum([0, *(len(w.syllables) for each in utterances for w in each.words)])

    def place(match: Match) -> None:
        times[firsts[match.first] :][: len(match.edges)] = match.edges[:, [0, -1]]
        is_timed[match.first :][: len(match.is_said)] = True

    for before, after in pairwise([-1, *np.flatnonzero(is_matched).tolist(), comparer.count]):
        syllables = range(before + 1, after)
        start = int(times[firsts[before + 1] - 1, 1]) if before >= 0 else 0
        gap = range(start, times[firsts[after], 0] if after < comparer.count else len(frames))
        if forced := _forced(comparer, gap, syllables):
            place(forced)
            disagreements.append(_noted("said otherwise", forced.edges, syllables))
            continue
        # Readers skip whole words, so a voice beside a word that is half matched is its other half.
        whole = _whole_words(syllables, word_edges)
        if whole and (rest := _forced(comparer, gap, range(whole.stop, after))):
            place(rest)
            syllables, gap = range(before + 1, whole.stop), range(start, rest.edges.min())
        elif whole and (rest := _forced(comparer, gap, range(before + 1, whole.start))):
            place(rest)
            syllables, gap = range(whole.start, after), range(rest.edges.max(), gap.stop)
        if syllables:
            times[firsts[syllables.start] : firsts[syllables.stop]] = gap.start
            disagreements.append(_noted("not said", np.array(gap.start), syllables))
        if len(voiced := _extra_voice(comparer.is_loud, gap)) >= _LEAST_EXTRA_FRAMES:
            disagreements.append(_noted("not in the text", voiced, syllables[:0]))
    times_ms = FRAME_MS * times.astype(float)
    return Alignment(
        comparer.phones.names, times_ms, firsts, is_matched, is_timed, disagreements, longest_run
    )


def _noted(kind: Kind, times: Ints, syllables: range) -> Disagreement:
    return Disagreement(kind, FRAME_MS * int(times.min()), FRAME_MS * int(times.max()), syllables)


def _extra_voice(is_loud: Bools, gap: range) -> Ints:
    """Its frames, but for a little that only trails on from the syllable before."""
    voiced = gap.start + np.flatnonzero(is_loud[gap.start : gap.stop])
    trailing = np.count_nonzero(voiced < gap.start + _LEAST_EXTRA_FRAMES)
    is_parted = (
        0 < trailing < len(voiced) and voiced[trailing] - gap.start > 2 * _LEAST_EXTRA_FRAMES
    )
    return voiced[trailing:] if is_parted else voiced


def _whole_words(syllables: range, word_edges: Ints) -> range:
    first = word_edges[word_edges.searchsorted(syllables.start)]
    return range(first, word_edges[word_edges.searchsorted(syllables.stop, "right") - 1])


def _forced(comparer: Comparer, gap: range, syllables: range) -> Match | None:
    """Their times, if the gap has about as much speech as they would take."""
    if not syllables or len(gap) > 1.5 * WINDOW_FRAMES:
        return None
    pace = comparer.speech_frames(gap) / comparer.expected_frames(syllables)
    is_believable = _BELIEVABLE_PACES[0] < pace < _BELIEVABLE_PACES[1]
    return comparer.match(gap, syllables, doubting=False) if is_believable else None
