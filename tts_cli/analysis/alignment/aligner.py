"""Viterbi alignment of any frames with any syllables, with online VTLN and CMLLR adaptation."""

from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tts_cli.analysis.alignment.confidence import SyllableTimes
from tts_cli.analysis.alignment.landmarks import (
    detect_loud_voicing,
    refine_glides,
    refine_initials,
    trim_reverberation,
)
from tts_cli.analysis.alignment.likelihoods import ALIGNMENT_CEPSTRA, frame_terms, normalize_spectra
from tts_cli.analysis.alignment.state_chains import build_chain, path_with_garbage, pause_costs
from tts_cli.analysis.alignment.viterbi import Chain, Path, best_path
from tts_cli.analysis.alignment.vtln import mean_voiced_frame, vtln_transform
from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.dsp.cmllr import apply_transform, bias_transform, estimate_transform
from tts_cli.text.utterance import Utterance
from tts_cli.voices.hsmm.context.fields import Phones, phones_of
from tts_cli.voices.hsmm.model import STATES, VOICED, Model

FEW_SYLLABLES = 12  # a text this short may be drawled or sung, and cannot be verified
_REMEMBERED_MATCHES = 3  # few, so that adaptation soon follows a change of speaker
_PRIOR_ROWS = 200.0
_PRIOR_FRAMES = 100.0
_SPEECH_PER_VOICED = 1.5  # frames of speech for each voiced one
_FIRST_PACE_LIMITS = (0.7, 1.6)
_LONGEST_STATE_FRAMES = 100  # of voice
_SPARED_FRAMES = 20  # at either end of such a state, where the speech may be
_MASKING_PASSES = 4


class Match(NamedTuple):
    """The alignment of a run of syllables, in frames. A phone that is not said has no length."""

    first: int  # syllable
    is_said: Bools
    edges: Ints  # by phone: where its states start, and its end
    score: float  # log likelihood, comparable between matches of the same frames


class Speaker(NamedTuple):
    """How a speaker differs from the model."""

    vtln: Floats  # applied to the spectra first
    cmllr: Floats  # applied second
    pace: float  # durations, relative to the model's


class Aligner:
    """Aligns stretches of one recording and text, and adapts to the speaker's voice and pace."""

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
        self.phones, self._silences = whole.select(~whole.is_silent), whole.select([0, -1])
        self.count = len(self._costs)
        # Each syllable's first phone, and then the number of phones.
        self.firsts = self.phones.syllables.searchsorted(np.arange(self.count + 1))
        self._mean_frames = model.durations(self.phones.contexts)[0].sum(axis=1)

        pace = self.speech_frames(range(len(frames))) / self._mean_frames.sum()
        pace = float(np.clip(pace, *_FIRST_PACE_LIMITS))
        self.speaker = speaker or self.initial_speaker(range(len(frames)), pace)
        self._history: deque[Match] = deque(maxlen=_REMEMBERED_MATCHES)

    @cached_property
    def is_loud(self) -> Bools:
        """Return whether each frame is loud and voiced."""
        return detect_loud_voicing(self.frames)

    def initial_speaker(self, times: range, pace: float = 1.0) -> Speaker:
        """Return a VTLN-only estimate of the speaker in these frames, of which some are voiced."""
        mean_frame = mean_voiced_frame(self.frames[times.start : times.stop])
        identity = bias_transform(np.zeros((3, ALIGNMENT_CEPSTRA)))
        return Speaker(vtln_transform(self._model, mean_frame), identity, pace)

    def match(self, times: range, syllables: range, *, use_garbage: bool = True) -> Match | None:
        """Return the syllables' alignment with these frames, or None if the frames are too few."""
        frames, (vtln, cmllr, pace) = self.frames[times.start : times.stop], self.speaker
        terms = frame_terms(apply_transform(normalize_spectra(frames, vtln), cmllr), frames)
        own = slice(self.firsts[syllables.start], self.firsts[syllables.stop])
        phones = Phones(
            np.vstack([self.phones.contexts[own], self._silences.contexts]),
            np.append(self.phones.syllables[own] - syllables.start, self._silences.syllables),
        )
        costs = self._costs[syllables.start : syllables.stop]
        chain = build_chain(self._model, phones, costs, frames, terms, pace)
        path = self._search_with_garbage(chain, frames, terms) if use_garbage else best_path(chain)
        if path is None:
            return None
        edges = refine_initials(path.phone_edges, phones.names, frames)
        finals = self.firsts[syllables.start + 1 : syllables.stop + 1] - own.start - 1
        edges = refine_glides(trim_reverberation(edges, finals, frames), phones.names, finals)
        return Match(syllables.start, path.is_said, times.start + edges, path.score)

    def _search_with_garbage(self, chain: Chain, frames: Floats, terms: Floats) -> Path | None:
        """Return the best path, masking frames where one state lasts too long, as in music."""
        path = path_with_garbage(self._model, chain, frames, terms)
        voiced = np.append(0, np.cumsum(frames[:, VOICED] > 0))
        for _ in range(_MASKING_PASSES * (self.count > FEW_SYLLABLES)):
            if not path:
                break
            is_held = voiced[path.ends] - voiced[path.starts] > _LONGEST_STATE_FRAMES
            if not is_held.any():
                break
            for start, end in zip(path.starts[is_held], path.ends[is_held], strict=True):
                chain.scores[:, start + _SPARED_FRAMES : end - _SPARED_FRAMES] = -np.inf
            path = path_with_garbage(self._model, chain, frames, terms)
        return path

    def adapt(self, match: Match, *, is_final: bool) -> None:
        """Re-estimate CMLLR and pace from recent matches. Only a final match is remembered."""
        spectra: list[Floats] = [np.zeros((0, 3, ALIGNMENT_CEPSTRA), np.float32)]
        leaves, actual, usual = [], _PRIOR_FRAMES * self.speaker.pace, _PRIOR_FRAMES
        for first, _, edges, _ in (*self._history, match):
            own = slice(self.firsts[first], self.firsts[first] + len(edges))
            lengths = np.diff(edges).ravel()
            starts = edges[:, :STATES].ravel() - (np.cumsum(lengths) - lengths)
            times = np.repeat(starts, lengths) + np.arange(lengths.sum())
            stretch = self.frames[edges.min() : edges.max() + 1]
            if len(times):
                spectra.append(normalize_spectra(stretch, self.speaker.vtln)[times - edges.min()])
            state_leaves = self._model.leaves("spectrum", self.phones.contexts[own])
            leaves.append(np.repeat(state_leaves, lengths))
            actual += lengths.sum()
            usual += self._mean_frames[own][edges[:, -1] > edges[:, 0]].sum()
        stream, used = self._model.streams["spectrum"], np.concatenate(leaves)[::2]
        transform = estimate_transform(
            np.concatenate(spectra)[::2],
            stream.means[used, :, :ALIGNMENT_CEPSTRA],
            stream.variances[used, :, :ALIGNMENT_CEPSTRA],
            prior_rows=_PRIOR_ROWS,
        )
        self.speaker = self.speaker._replace(cmllr=transform, pace=float(actual / usual))
        if is_final:
            self._history.append(match)

    def syllable_times(self, match: Match) -> SyllableTimes:
        firsts = self.firsts[match.first :][: len(match.is_said) + 1] - self.firsts[match.first]
        starts, ends = match.edges[firsts[:-1], 0], match.edges[firsts[1:] - 1, -1]
        return SyllableTimes(match.is_said, starts, ends)

    def keep_runs(self, match: Match, runs: Sequence[range]) -> Match:
        """Return the match with only the syllables in `runs` marked as said."""
        is_said = np.isin(np.arange(len(match.is_said)), [each for run in runs for each in run])
        is_kept = np.repeat(is_said, np.diff(self.firsts[match.first :][: len(is_said) + 1]))
        edges = np.where(is_kept[:, None], match.edges, match.edges[:, :1])
        return match._replace(is_said=is_said, edges=edges)

    def truncate(self, match: Match, count: int) -> Match:
        phones = self.firsts[match.first + count] - self.firsts[match.first]
        return match._replace(is_said=match.is_said[:count], edges=match.edges[:phones])

    def expected_frames(self, syllables: range) -> float:
        own = slice(self.firsts[syllables.start], self.firsts[syllables.stop])
        return self.speaker.pace * float(self._mean_frames[own].sum())

    def speech_frames(self, times: range) -> float:
        """Return an estimate of the number of speech frames, from the voiced ones."""
        return _SPEECH_PER_VOICED * np.count_nonzero(self.frames[times.start : times.stop, VOICED])
