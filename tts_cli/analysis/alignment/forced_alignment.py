"""Forced alignment: phone times, and the deletions, insertions and substitutions of a reading."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from tts_cli.analysis.alignment.aligner import FEW_SYLLABLES, Aligner, Match
from tts_cli.analysis.alignment.confidence import (
    SyllableTimes,
    contiguous_runs,
    drop_chance_matches,
)
from tts_cli.analysis.alignment.long_recordings import WINDOW_FRAMES, align_windows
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
_PLAUSIBLE_PACES = (0.4, 3.0)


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
    is_timed: Bools  # by syllable: matched, or substituted by other speech
    disagreements: list[Disagreement]
    longest_run: int  # of matched syllables

    @property
    def is_plausible(self) -> bool:
        """Return whether enough is matched for the recording to be of this text."""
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
    """Return the alignment of acoustic frames with utterances, each of which must have words."""
    if np.count_nonzero(frames[:, VOICED]) < _FEWEST_VOICED_FRAMES:
        raise TtsError(
            "no voice is heard in the recording, so it cannot be this text; give one of speech"
        )
    aligner = Aligner(average_model(), frames, utterances)
    firsts = aligner.firsts
    times = np.zeros((firsts[-1], 2), int)
    is_matched = np.zeros(aligner.count, bool)
    for first, is_said, edges, _ in align_windows(aligner, reporter):
        is_matched[first:][: len(is_said)] = is_said
        times[firsts[first] :][: len(edges)] = edges[:, [0, -1]]

    found = SyllableTimes(is_matched, times[firsts[:-1], 0], times[firsts[1:] - 1, 1])
    longest_run = max(map(len, contiguous_runs(found, aligner.is_loud)), default=0)
    is_matched = drop_chance_matches(found, aligner.is_loud)
    is_timed, disagreements = is_matched.copy(), []
    word_edges = np.cumsum([0, *(len(w.syllables) for each in utterances for w in each.words)])

    def place(match: Match) -> None:
        times[firsts[match.first] :][: len(match.edges)] = match.edges[:, [0, -1]]
        is_timed[match.first :][: len(match.is_said)] = True

    for before, after in pairwise([-1, *np.flatnonzero(is_matched).tolist(), aligner.count]):
        syllables = range(before + 1, after)
        start = int(times[firsts[before + 1] - 1, 1]) if before >= 0 else 0
        gap = range(start, times[firsts[after], 0] if after < aligner.count else len(frames))
        if forced := _force_align(aligner, gap, syllables):
            place(forced)
            disagreements.append(_disagreement("said otherwise", forced.edges, syllables))
            continue
        # Readers skip whole words, so speech beside a half-matched word is its other half.
        whole = _whole_words(syllables, word_edges)
        if whole and (rest := _force_align(aligner, gap, range(whole.stop, after))):
            place(rest)
            syllables, gap = range(before + 1, whole.stop), range(start, rest.edges.min())
        elif whole and (rest := _force_align(aligner, gap, range(before + 1, whole.start))):
            place(rest)
            syllables, gap = range(whole.start, after), range(rest.edges.max(), gap.stop)
        if syllables:
            times[firsts[syllables.start] : firsts[syllables.stop]] = gap.start
            disagreements.append(_disagreement("not said", np.array(gap.start), syllables))
        if len(voiced := _inserted_frames(aligner.is_loud, gap)) >= _LEAST_EXTRA_FRAMES:
            disagreements.append(_disagreement("not in the text", voiced, syllables[:0]))
    times_ms = FRAME_MS * times.astype(float)
    return Alignment(
        aligner.phones.names, times_ms, firsts, is_matched, is_timed, disagreements, longest_run
    )


def _disagreement(kind: Kind, times: Ints, syllables: range) -> Disagreement:
    return Disagreement(kind, FRAME_MS * int(times.min()), FRAME_MS * int(times.max()), syllables)


def _inserted_frames(is_loud: Bools, gap: range) -> Ints:
    """Return the gap's loud frames, without a short tail of the syllable before."""
    voiced = gap.start + np.flatnonzero(is_loud[gap.start : gap.stop])
    trailing = np.count_nonzero(voiced < gap.start + _LEAST_EXTRA_FRAMES)
    has_tail = 0 < trailing < len(voiced) and voiced[trailing] > gap.start + 2 * _LEAST_EXTRA_FRAMES
    return voiced[trailing:] if has_tail else voiced


def _whole_words(syllables: range, word_edges: Ints) -> range:
    first = word_edges[word_edges.searchsorted(syllables.start)]
    return range(first, word_edges[word_edges.searchsorted(syllables.stop, "right") - 1])


def _force_align(aligner: Aligner, gap: range, syllables: range) -> Match | None:
    """Align without the garbage model; return None if the gap's amount of speech is implausible."""
    if not syllables or len(gap) > 1.5 * WINDOW_FRAMES:
        return None
    pace = aligner.speech_frames(gap) / aligner.expected_frames(syllables)
    least, most = _PLAUSIBLE_PACES
    return aligner.match(gap, syllables, use_garbage=False) if least < pace < most else None
