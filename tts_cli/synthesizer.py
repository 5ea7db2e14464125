"""The whole way through, for programs: text to plans, and plans to sound."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby, islice
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import PAUSE, Plan, Row, check_row
from tts_cli.prosody.planner import plan_utterance
from tts_cli.reporting import QUIET, Reporter
from tts_cli.synthesis.render import prepare
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.library import Voice, describe_voice, open_voice

Item = TypeVar("Item")
_Prepared = tuple[Plan, list[Callable[[], Floats]]]  # one part for each voice that speaks
_LONGEST_BURST = 64


@dataclass(frozen=True)
class Chunk:
    """One sentence of sound."""

    samples: Floats  # mono, 32-bit, between -1 and 1
    sample_rate_hz: int
    plan: Plan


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
        opener: Callable[[str | None, Reporter], Voice] = open_voice,
        **options: Any,
    ) -> None:
        self.options = SpeechOptions(**options)
        self.reading = reading or ReadingOptions()
        self._opener = opener
        self._name = voice
        self._named_lacking: set[str] = set()
        self._reporter = reporter
        self._voices: dict[str | None, Voice] = {}
        self._ranges_hz: dict[str | None, tuple[float, float]] = {}

    @property
    def voice(self) -> Voice:
        return self._open(None)

    def speak(self, text: str | Iterable[str], *, is_live: bool = True) -> Iterator[Chunk]:
        """One chunk for each sentence. Text may come in pieces.

        Unless they may keep us waiting (`is_live`), sentences are planned ahead, which is faster.
        """
        paced = iter if is_live and not isinstance(text, str) else _in_bursts
        plans = paced(self._plans(paced(self._read(text)), will_speak=True))
        return self._chunks(paced(map(self._prepare, plans)))

    def save(self, text: str | Iterable[str], path: str | PathLike[str]) -> None:
        """Write a WAV, FLAC, Ogg or MP3 file, by the path's extension."""
        from tts_cli.audio.writing import write_sound

        write_sound(
            Path(path), (chunk.samples for chunk in self.speak(text)), self.options.sample_rate_hz
        )

    def plan(self, text: str | Iterable[str]) -> Iterator[Plan]:
        """One plan for each sentence. This installs nothing."""
        return self._plans(self._read(text), will_speak=False)

    def plan_utterance(self, utterance: Utterance) -> Plan:
        return plan_utterance(utterance, self.options, self._range_hz)

    def render(self, plans: Iterable[Plan]) -> Iterator[Chunk]:
        """Speak plans as they are written: of the options, the sample rate and engine apply."""
        return self._chunks(map(self._prepare, map(_checked, plans)))

    def _chunks(self, prepared: Iterable[_Prepared]) -> Iterator[Chunk]:
        rate_hz = self.options.sample_rate_hz
        planned_ms, made = 0.0, 0
        for plan, parts in prepared:
            samples = parts[0]() if len(parts) == 1 else np.concatenate([part() for part in parts])
            if rate_hz != SAMPLE_RATE_HZ:
                from tts_cli.dsp.resample import resample

                samples = resample(samples, SAMPLE_RATE_HZ, rate_hz).clip(-1, 1)
            # Rounding each sentence by itself would let the whole drift from the plan.
            planned_ms += plan.duration_ms
            length = round(planned_ms * rate_hz / 1000) - made
            if length != len(samples):
                samples = np.pad(samples[:length], (0, max(0, length - len(samples))))
            made += length
            yield Chunk(samples, rate_hz, plan)

    def _read(self, text: str | Iterable[str]) -> Iterator[Utterance]:
        if isinstance(text, bytes):
            raise TtsError("text must be a str; decode it first")
        return read_text([text] if isinstance(text, str) else text, self.reading)

    def _plans(self, utterances: Iterable[Utterance], *, will_speak: bool) -> Iterator[Plan]:
        has_unread = has_words = False
        for utterance in utterances:
            has_words |= bool(utterance.words)
            if utterance.unread:
                has_unread = True
                self._reporter.unread(utterance.unread)
            if will_speak and utterance.words:
                # Which voice is the default is known only once one is installed.
                self._open(None)
            plan = self.plan_utterance(utterance)
            if plan.rows:
                yield plan
        if will_speak and has_unread and not has_words:
            raise TtsError("nothing in the text can be read; give Chinese, pinyin or English")

    def _prepare(self, plan: Plan) -> _Prepared:
        rows = plan.rows
        if not any(row.voice for row in rows):
            return plan, [self._prepare_part(rows, None)]
        speaker: str | None = None

        def speaker_of(row: Row) -> str | None:
            nonlocal speaker
            if row.syllable != PAUSE:
                speaker = row.voice
            return speaker

        return plan, [
            self._prepare_part(tuple(run), name) for name, run in groupby(rows, speaker_of)
        ]

    def _prepare_part(self, rows: tuple[Row, ...], name: str | None) -> Callable[[], Floats]:
        if all(row.syllable == PAUSE for row in rows):
            return partial(
                np.zeros, round(Plan(rows).duration_ms * SAMPLE_RATE_HZ / 1000), np.float32
            )
        voice = self._open(name)
        if voice.index.lacking:
            lacking = {
                row.syllable[:-1] for row in rows
            } & voice.index.lacking - self._named_lacking
            if lacking:
                self._named_lacking |= lacking
                self._reporter.note(
                    f"{voice.name} lacks the sounds of {' '.join(sorted(lacking))}, "
                    "so others stand in; record them"
                )
        return prepare(rows, voice.index, self.options.engine)

    def _open(self, name: str | None) -> Voice:
        if name not in self._voices:
            voice = self._voices[name] = self._opener(name or self._name, self._reporter)
            self._ranges_hz[name] = voice.description.low_hz, voice.description.high_hz
        return self._voices[name]

    def _range_hz(self, name: str | None) -> tuple[float, float]:
        if name not in self._ranges_hz:
            description = describe_voice(name or self._name)
            self._ranges_hz[name] = description.low_hz, description.high_hz
        return self._ranges_hz[name]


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
