"""The stages from segments of text to chunks of sound, for one set of voices and options."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.pipeline.voice_set import VoiceSet
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.prosody.splitting import split_at_long_pauses
from tts_cli.reporting import Reporter
from tts_cli.text.frontend import ReadingOptions, Segment, read_segments, split_segments
from tts_cli.text.utterance import Utterance
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.interface import Renderer

Item = TypeVar("Item")
Lookahead = Callable[[Iterator[Any]], Iterator[Any]]  # `iter`, or `in_bursts`
_LONGEST_BURST = 64


@dataclass(frozen=True)
class Chunk:
    """One sentence of sound, or a part of one that has long pauses."""

    samples: Floats  # mono, 32-bit, between -1 and 1
    sample_rate_hz: int
    plan: Plan


@dataclass
class Legibility:
    """Whether a text had words to speak, and whether it had any with no reading."""

    has_words: bool = False
    has_unread: bool = False

    def add(self, other: "Legibility") -> None:
        self.has_words |= other.has_words
        self.has_unread |= other.has_unread

    def checked(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        """Yield the chunks, and then raise TtsError if all of the text was unreadable."""
        yield from chunks
        if self.has_unread and not self.has_words:
            raise TtsError("nothing in the text can be read; give Chinese, pinyin or English")


@dataclass
class Pipeline:
    voices: VoiceSet
    options: SpeechOptions
    reading: ReadingOptions
    reporter: Reporter

    def segments(self, text: str | Iterable[str]) -> Iterator[Segment]:
        """Yield the sentences and SSML documents of the text, still unread."""
        if isinstance(text, bytes):
            raise TtsError("text must be a str; decode it first")
        segments = split_segments([text] if isinstance(text, str) else text, self.reading)
        return self._noting_unmatched(segments) if self.options.emphasize else segments

    def synthesize(
        self, segments: Iterable[Segment], ahead: Lookahead, legibility: Legibility
    ) -> Iterator[Chunk]:
        """Yield the sound of the segments: text analysis, prosody and rendering."""
        utterances = self._opening_voice(ahead(read_segments(segments, self.reading)), legibility)
        return self.render(ahead(self.plans(utterances, opens=True)), ahead)

    def plans(self, utterances: Iterable[Utterance], *, opens: bool) -> Iterator[Plan]:
        """Yield the plans that have rows."""
        for utterance in utterances:
            if utterance.unread:
                self.reporter.unread(utterance.unread)
            plan = self.voices.plan(utterance, self.options, opens=opens)
            if plan.rows:
                yield plan

    def render(self, plans: Iterable[Plan], ahead: Lookahead) -> Iterator[Chunk]:
        """Yield chunks that are each as long as their own plan; see `without_drift`."""
        rate_hz = self.options.sample_rate_hz
        parts = (part for plan in plans for part in split_at_long_pauses(plan))
        prepared = ((part, [self._prepare(*turn) for turn in _turns(part.rows)]) for part in parts)
        for plan, renderers in ahead(prepared):
            sounds = [render() for render in renderers]
            samples = sounds[0] if len(sounds) == 1 else np.concatenate(sounds)
            if rate_hz != SAMPLE_RATE_HZ and plan.syllable_rows:
                from tts_cli.dsp.filtering.resample import resample

                samples = resample(samples, SAMPLE_RATE_HZ, rate_hz).clip(-1, 1)
            yield Chunk(samples, rate_hz, plan)

    def _noting_unmatched(self, segments: Iterable[Segment]) -> Iterator[Segment]:
        unmatched = list(self.options.emphasize)
        for segment in segments:
            unmatched = [word for word in unmatched if word not in segment.text]
            yield segment
        if unmatched:
            self.reporter.unmatched(unmatched)

    def _opening_voice(
        self, utterances: Iterable[Utterance], legibility: Legibility
    ) -> Iterator[Utterance]:
        for utterance in utterances:
            legibility.has_unread |= bool(utterance.unread)
            if utterance.words:
                legibility.has_words = True
                # Which voice is the default, and so its range, is known once one is installed.
                self.voices.open()
            yield utterance

    def _prepare(self, voice: str | None, rows: Sequence[Row]) -> Renderer:
        if all(row.syllable == PAUSE for row in rows):
            length = round(sum(row.duration_ms for row in rows) * SAMPLE_RATE_HZ / 1000)
            return partial(np.zeros, length, np.float32)
        return self.voices.prepare(voice, rows, self.options)


def without_drift(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Yield the chunks cut or padded, so that rounding does not add up over the whole."""
    planned_ms, made = 0.0, 0
    for chunk in chunks:
        planned_ms += chunk.plan.duration_ms
        length = round(planned_ms * chunk.sample_rate_hz / 1000) - made
        made += length
        if length == len(chunk.samples):
            yield chunk
        else:
            samples = np.pad(chunk.samples[:length], (0, max(0, length - len(chunk.samples))))
            yield Chunk(samples, chunk.sample_rate_hz, chunk.plan)


def in_bursts(items: Iterator[Item], size: int = 1) -> Iterator[Item]:
    """Run a stage many times in a row, so that it stays in the cache; the first comes alone."""
    while burst := list(islice(items, size)):
        yield from burst
        size = min(2 * size, _LONGEST_BURST)


def _turns(rows: Sequence[Row]) -> list[tuple[str | None, Sequence[Row]]]:
    """Return the runs of rows that one voice speaks. A pause goes with the syllable before it."""
    if not any(row.voice for row in rows):
        return [(None, rows)]
    turns: list[tuple[str | None, list[Row]]] = []
    for row in rows:
        if not turns or (row.syllable != PAUSE and row.voice != turns[-1][0]):
            turns.append((None if row.syllable == PAUSE else row.voice, []))
        turns[-1][1].append(row)
    return list(turns)
