"""Comparing any stretch of a recording with any stretch of its text."""

from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tts_cli.analysis.alignment.confidence import Heard
from tts_cli.analysis.alignment.landmarks import (
    loudly_voiced,
    with_glides,
    with_landmarks,
    without_echoes,
)
from tts_cli.analysis.alignment.likelihoods import HEARD, frame_terms, heard_spectra
from tts_cli.analysis.alignment.state_chains import chain_of, doubted_path, pause_costs
from tts_cli.analysis.alignment.viterbi import Chain, Path, best_path
from tts_cli.analysis.alignment.vtln import first_transform, mean_voiced_frame
from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.dsp.cmllr import estimate_transform, shift, transformed
from tts_cli.text.utterance import Utterance
from tts_cli.voices.hsmm.context.fields import Phones, phones_of
from tts_cli.voices.hsmm.model import STATES, VOICED, Model

FEW_SYLLABLES = 12  # so few may be drawled or sung, and are too few to tell a wrong text by
_REMEMBERED_MATCHES = 3  # few, so that a second speaker is soon learned too
_PRIOR_ROWS = 200.0
_PRIOR_FRAMES = 100.0
_SPEECH_BY_VOICE = 1.5  # frames of speech for each voiced one
_FIRST_PACE_LIMITS = (0.7, 1.6)
_LONGEST_STATE_FRAMES = 100  # of voice
_SPARED_FRAMES = 20  # at either end of such a state, where the speech may be
_BARRING_PASSES = 4


class Match(NamedTuple):
    """Of some syllables. Times are the recording's frames; an unsaid phone's are all the same."""

    first: int
    is_said: Bools
    edges: Ints  # by phone: where its states start, and its end
    score: float  # a log likelihood, against other matches of the same frames


class Speaker(NamedTuple):
    """How a voice differs from the model's."""

    first_guess: Floats  # two transforms of its spectra, in turn
    transform: Floats
    pace: float


class Comparer:
    """It learns the speaker's voice and pace from the matches that it is shown."""

    def __init__(
        self,
        model: Model,
        frames: Floats,
        utterances: Sequence[Utterance],
        speaker: Speaker | None = None,
    ) -> None:
        self.frames, self._model = frames, model
        self._costs: list[float] = []
        parts = []
        for utterance in utterances:
            costs = pause_costs(utterance)
            own = phones_of(utterance, [*(cost == 0 for cost in costs[:-1]), True])
            parts.append((own.contexts, own.syllables + len(self._costs)))
            self._costs += costs
        whole = Phones(*map(np.concatenate, zip(*parts, strict=True)))
        self.phones = Phones(*(each[~whole.is_silent] for each in whole))
        self._silences = Phones(*(each[[0, -1]] for each in whole))
        self.count = len(self._costs)
        self.firsts = self.phones.syllables.searchsorted(np.arange(self.count + 1))  # phones
        self._usual_frames = model.durations(self.phones.contexts)[0].sum(axis=1)

        pace = self.speech_frames(range(len(frames))) / self._usual_frames.sum()
        self.speaker = speaker or self.stranger(
            range(len(frames)), float(np.clip(pace, *_FIRST_PACE_LIMITS))
        )
        self._lessons: deque[Match] = deque(maxlen=_REMEMBERED_MATCHES)

    @cached_property
    def is_loud(self) -> Bools:
        """By frame: whether a voice is heard."""
        return loudly_voiced(self.frames)

    def stranger(self, times: range, pace: float = 1.0) -> Speaker:
        """A first guess at whoever speaks in these frames, some of which are voiced."""
        mean_frame = mean_voiced_frame(self.frames[times.start : times.stop])
        return Speaker(first_transform(self._model, mean_frame), shift(np.zeros((3, HEARD))), pace)

    def match(self, times: range, syllables: range, *, doubting: bool = True) -> Match | None:
        """None if there is no room for them."""
        frames, (first_guess, transform, pace) = self.frames[times.start : times.stop], self.speaker
        terms = frame_terms(transformed(heard_spectra(frames, first_guess), transform), frames)
        own = slice(self.firsts[syllables.start], self.firsts[syllables.stop])
        phones = Phones(
            np.vstack([self.phones.contexts[own], self._silences.contexts]),
            np.append(self.phones.syllables[own] - syllables.start, self._silences.syllables),
        )
        costs = self._costs[syllables.start : syllables.stop]
        chain = chain_of(self._model, phones, costs, frames, terms, pace)
        path = self._doubted(chain, frames, terms) if doubting else best_path(chain)
        if path is None:
            return None
        edges = with_landmarks(path.phone_edges, phones.names, frames)
        finals = self.firsts[syllables.start + 1 : syllables.stop + 1] - own.start - 1
        edges = with_glides(without_echoes(edges, finals, frames), phones.names, finals)
        return Match(syllables.start, path.is_said, times.start + edges, path.score)

    def _doubted(self, chain: Chain, frames: Floats, terms: Floats) -> Path | None:
        """A state may fit music for as long as that plays, so what it holds too long is barred."""
        path = doubted_path(self._model, chain, frames, terms)
        voiced = np.append(0, np.cumsum(frames[:, VOICED] > 0))
        for _ in range(_BARRING_PASSES * (self.count > FEW_SYLLABLES)):
            if not path:
                break
            is_held = voiced[path.ends] - voiced[path.starts] > _LONGEST_STATE_FRAMES
            if not is_held.any():
                break
            for start, end in zip(path.starts[is_held], path.ends[is_held], strict=True):
                chain.scores[:, start + _SPARED_FRAMES : end - _SPARED_FRAMES] = -np.inf
            path = doubted_path(self._model, chain, frames, terms)
        return path

    def learn(self, match: Match, *, is_final: bool) -> None:
        """A match that is not final counts only until the next."""
        spectra, leaves, heard, usual = [], [], _PRIOR_FRAMES * self.speaker.pace, _PRIOR_FRAMES
        for first, _, edges, _ in (*self._lessons, match):
            own = slice(self.firsts[first], self.firsts[first] + len(edges))
            lengths = np.diff(edges).ravel()
            starts = edges[:, :STATES].ravel() - (np.cumsum(lengths) - lengths)
            times = np.repeat(starts, lengths) + np.arange(lengths.sum())
            stretch = self.frames[edges.min() : edges.max() + 1]
            spectra.append(
                heard_spectra(stretch, self.speaker.first_guess)[times - edges.min()]
                if len(times)
                else np.zeros((0, 3, HEARD), np.float32)
            )
            leaves.append(
                np.repeat(self._model.leaves("spectrum", self.phones.contexts[own]), lengths)
            )
            heard += lengths.sum()
            usual += self._usual_frames[own][edges[:, -1] > edges[:, 0]].sum()
        stream, used = self._model.streams["spectrum"], np.concatenate(leaves)[::2]
        transform = estimate_transform(
            np.concatenate(spectra)[::2],
            stream.means[used, :, :HEARD],
            stream.variances[used, :, :HEARD],
            prior_rows=_PRIOR_ROWS,
        )
        self.speaker = self.speaker._replace(transform=transform, pace=float(heard / usual))
        if is_final:
            self._lessons.append(match)

    def syllable_times(self, match: Match) -> tuple[Ints, Ints]:
        """Starts and ends."""
        firsts = self.firsts[match.first :][: len(match.is_said) + 1] - self.firsts[match.first]
        return match.edges[firsts[:-1], 0], match.edges[firsts[1:] - 1, -1]

    def heard(self, match: Match) -> Heard:
        return Heard(match.is_said, *self.syllable_times(match))

    def narrowed(self, match: Match, runs: Sequence[range]) -> Match:
        """As if only those of its syllables were said."""
        is_said = np.isin(np.arange(len(match.is_said)), [each for run in runs for each in run])
        is_kept = np.repeat(is_said, np.diff(self.firsts[match.first :][: len(is_said) + 1]))
        edges = np.where(is_kept[:, None], match.edges, match.edges[:, :1])
        return match._replace(is_said=is_said, edges=edges)

    def shortened(self, match: Match, count: int) -> Match:
        phones = self.firsts[match.first + count] - self.firsts[match.first]
        return match._replace(is_said=match.is_said[:count], edges=match.edges[:phones])

    def expected_frames(self, syllables: range) -> float:
        own = slice(self.firsts[syllables.start], self.firsts[syllables.stop])
        return self.speaker.pace * float(self._usual_frames[own].sum())

    def speech_frames(self, times: range) -> float:
        """About how many there are."""
        return _SPEECH_BY_VOICE * np.count_nonzero(self.frames[times.start : times.stop, VOICED])
