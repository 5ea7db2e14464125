"""The stages from pieces of text to chunks of sound, for one voice and one set of options."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tts_cli.cast import Cast, Opener, Performance
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.parting import in_parts
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.prosody.planner import plan_utterance
from tts_cli.reporting import Reporter
from tts_cli.text.frontend import Piece, ReadingOptions, pieces_of, read_pieces
from tts_cli.text.utterance import Utterance
from tts_cli.voice import SAMPLE_RATE_HZ

Item = TypeVar("Item")
Ahead = Callable[[Iterator[Any]], Iterator[Any]]  # `iter`, or `in_bursts`
_LONGEST_BURST = 64


@dataclass(frozen=True)
class Chunk:
    """One sentence of sound, or a part of one that has long pauses."""

    samples: Floats  # mono, 32-bit, between -1 and 1
    sample_rate_hz: int
    plan: Plan


@dataclass
class Legibility:
    """What was met in a text."""

    has_words: bool = False
    has_unread: bool = False

    def add(self, other: "Legibility") -> None:
        self.has_words |= other.has_words
        self.has_unread |= other.has_unread

    def checked(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        yield from chunks
        if self.has_unread and not self.has_words:
            raise TtsError("nothing in the text can be read; give Chinese, pinyin or English")


class _Scored(NamedTuple):
    plan: Plan
    parts: list[Performance]  # one for each voice that speaks


class Pipeline:
    def __init__(
        self,
        voice: str | None,
        options: SpeechOptions,
        reading: ReadingOptions,
        reporter: Reporter,
        opener: Opener,
    ) -> None:
        self.options, self.reading, self.reporter = options, reading, reporter
        self.cast = Cast(voice, options, opener, reporter)

    def pieces(self, text: str | Iterable[str]) -> Iterator[Piece]:
        if isinstance(text, bytes):
            raise TtsError("text must be a str; decode it first")
        pieces = pieces_of([text] if isinstance(text, str) else text, self.reading)
        return self._noting_unmatched(pieces) if self.options.emphasize else pieces

    def spoken(self, pieces: Iterable[Piece], ahead: Ahead, met: Legibility) -> Iterator[Chunk]:
        utterances = self._to_be_spoken(ahead(read_pieces(pieces, self.reading)), met)
        return self.performed(ahead(self.plans(utterances, installs=True)), ahead)

    def plans(self, utterances: Iterable[Utterance], *, installs: bool = False) -> Iterator[Plan]:
        for utterance in utterances:
            if utterance.unread:
                self.reporter.unread(utterance.unread)
            plan = self.plan(utterance, installs=installs)
            if plan.rows:
                yield plan

    def plan(self, utterance: Utterance, *, installs: bool = False) -> Plan:
        recast = self.cast.recast(utterance, installs=installs)
        return plan_utterance(recast, self.options, self.cast.manner)

    def performed(self, plans: Iterable[Plan], ahead: Ahead) -> Iterator[Chunk]:
        """Each is as long as its own plan; see `in_step`."""
        rate_hz = self.options.sample_rate_hz
        for plan, parts in ahead(self._scored(part) for each in plans for part in in_parts(each)):
            sounds = [perform() for perform in parts]
            samples = sounds[0] if len(sounds) == 1 else np.concatenate(sounds)
            if rate_hz != SAMPLE_RATE_HZ and plan.syllable_rows:
                from tts_cli.dsp.filtering.resample import resample

                samples = resample(samples, SAMPLE_RATE_HZ, rate_hz).clip(-1, 1)
            yield Chunk(samples, rate_hz, plan)

    def _noting_unmatched(self, pieces: Iterable[Piece]) -> Iterator[Piece]:
        unmatched = list(self.options.emphasize)
        for piece in pieces:
            unmatched = [word for word in unmatched if word not in piece.text]
            yield piece
        if unmatched:
            self.reporter.unmatched(unmatched)

    def _to_be_spoken(
        self, utterances: Iterable[Utterance], met: Legibility
    ) -> Iterator[Utterance]:
        for utterance in utterances:
            met.has_unread |= bool(utterance.unread)
            if utterance.words:
                met.has_words = True
                # Which voice is the default, and so its range, is known once one is installed.
                self.cast.open(None)
            yield utterance

    def _scored(self, plan: Plan) -> _Scored:
        return _Scored(plan, [self._scored_turn(*turn) for turn in _turns(plan.rows)])

    def _scored_turn(self, voice: str | None, rows: Sequence[Row]) -> Performance:
        if all(row.syllable == PAUSE for row in rows):
            length = round(sum(row.duration_ms for row in rows) * SAMPLE_RATE_HZ / 1000)
            return partial(np.zeros, length, np.float32)
        return self.cast.performance(voice, rows)


def in_step(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Rounding each sentence by itself would let the whole drift from the plan."""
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
    """The runs of rows that one voice speaks. A pause goes with the syllable before it."""
    if not any(row.voice for row in rows):
        return [(None, rows)]
    turns: list[tuple[str | None, list[Row]]] = []
    for row in rows:
        if not turns or (row.syllable != PAUSE and row.voice != turns[-1][0]):
            turns.append((None if row.syllable == PAUSE else row.voice, []))
        turns[-1][1].append(row)
    return list(turns)
