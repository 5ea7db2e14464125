"""The whole way through, for programs: text to plans, and plans to sound."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tts_cli.cast import Cast, Opener, Performance
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import PAUSE, Plan, Row, check_row
from tts_cli.prosody.planner import plan_utterance
from tts_cli.reporting import QUIET, Reporter
from tts_cli.studio.opening import open_voice
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.opened import AnyVoice

Item = TypeVar("Item")
_LONGEST_BURST = 64


@dataclass(frozen=True)
class Chunk:
    """One sentence of sound."""

    samples: Floats  # mono, 32-bit, between -1 and 1
    sample_rate_hz: int
    plan: Plan


class _Scored(NamedTuple):
    plan: Plan
    parts: list[Performance]  # one for each voice that speaks


class Synthesizer:
    """Speaks text in one voice.

    `voice` is a name, or None for the default; a known voice is installed when first spoken.
    `options` are the fields of SpeechOptions, such as rate=1.5 or emotion="joyful".
    `opener` may hand out voices that are open already.
    """

    def __init__(
        self,
        voice: str | None = None,
        *,
        reading: ReadingOptions | None = None,
        reporter: Reporter = QUIET,
        opener: Opener = open_voice,
        **options: Any,
    ) -> None:
        self.options = SpeechOptions(**options)
        self.reading = reading or ReadingOptions()
        self._reporter = reporter
        self._cast = Cast(voice, self.options, opener, reporter)

    @property
    def voice(self) -> AnyVoice:
        return self._cast.open(None)

    def speak(self, text: str | Iterable[str], *, is_live: bool = True) -> Iterator[Chunk]:
        """One chunk for each sentence. Text may come in pieces.

        Unless they may keep us waiting (`is_live`), sentences are planned ahead, which is faster.
        """
        ahead = iter if is_live and not isinstance(text, str) else _in_bursts
        utterances = self._read(text)
        plans = self._plans(self._to_be_spoken(ahead(utterances)))
        scores = map(self._score, ahead(plans))
        return self._chunks(ahead(scores))

    def save(self, text: str | Iterable[str], path: str | PathLike[str]) -> None:
        """Write a WAV, FLAC, Ogg or MP3 file, by the path's extension."""
        from tts_cli.audio.writing import write_sound

        write_sound(
            Path(path), (chunk.samples for chunk in self.speak(text)), self.options.sample_rate_hz
        )

    def plan(self, text: str | Iterable[str]) -> Iterator[Plan]:
        """One plan for each sentence. This installs nothing."""
        return self._plans(self._read(text))

    def plan_utterance(self, utterance: Utterance) -> Plan:
        return plan_utterance(utterance, self.options, self._cast.manner)

    def render(self, plans: Iterable[Plan]) -> Iterator[Chunk]:
        """Speak plans as they are written: of the options, the sample rate and engine apply.

        So does the timbre of an emotion that a statistical voice has learned.
        """
        return self._chunks(map(self._score, map(_checked, plans)))

    def _read(self, text: str | Iterable[str]) -> Iterator[Utterance]:
        if isinstance(text, bytes):
            raise TtsError("text must be a str; decode it first")
        return read_text([text] if isinstance(text, str) else text, self.reading)

    def _to_be_spoken(self, utterances: Iterable[Utterance]) -> Iterator[Utterance]:
        has_unread = has_words = False
        for utterance in utterances:
            has_unread |= bool(utterance.unread)
            if utterance.words:
                has_words = True
                # Which voice is the default, and so its range, is known once one is installed.
                self._cast.open(None)
            yield utterance
        if has_unread and not has_words:
            raise TtsError("nothing in the text can be read; give Chinese, pinyin or English")

    def _plans(self, utterances: Iterable[Utterance]) -> Iterator[Plan]:
        for utterance in utterances:
            if utterance.unread:
                self._reporter.unread(utterance.unread)
            plan = self.plan_utterance(utterance)
            if plan.rows:
                yield plan

    def _score(self, plan: Plan) -> _Scored:
        return _Scored(plan, [self._score_turn(*turn) for turn in _turns(plan.rows)])

    def _score_turn(self, voice: str | None, rows: Sequence[Row]) -> Performance:
        if all(row.syllable == PAUSE for row in rows):
            length = round(sum(row.duration_ms for row in rows) * SAMPLE_RATE_HZ / 1000)
            return partial(np.zeros, length, np.float32)
        return self._cast.performance(voice, rows)

    def _chunks(self, scored: Iterable[_Scored]) -> Iterator[Chunk]:
        rate_hz = self.options.sample_rate_hz
        planned_ms, made = 0.0, 0
        for plan, parts in scored:
            sounds = [perform() for perform in parts]
            samples = sounds[0] if len(sounds) == 1 else np.concatenate(sounds)
            if rate_hz != SAMPLE_RATE_HZ:
                from tts_cli.dsp.filtering.resample import resample

                samples = resample(samples, SAMPLE_RATE_HZ, rate_hz).clip(-1, 1)
            # Rounding each sentence by itself would let the whole drift from the plan.
            planned_ms += plan.duration_ms
            length = round(planned_ms * rate_hz / 1000) - made
            if length != len(samples):
                samples = np.pad(samples[:length], (0, max(0, length - len(samples))))
            made += length
            yield Chunk(samples, rate_hz, plan)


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


def _checked(plan: Plan) -> Plan:
    for row in plan.rows:
        check_row(row)
    return plan


def _in_bursts(items: Iterator[Item]) -> Iterator[Item]:
    """Run a stage many times in a row, so that it stays in the cache; the first comes alone."""
    size = 1
    while burst := list(islice(items, size)):
        yield from burst
        size = min(2 * size, _LONGEST_BURST)
