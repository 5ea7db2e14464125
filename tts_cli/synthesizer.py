"""The whole way through, for programs: text to plans, and plans to sound."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import PAUSE, Plan, Row, check_row
from tts_cli.prosody.planner import plan_utterance
from tts_cli.reporting import QUIET, Reporter
from tts_cli.synthesis.render import render
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.library import Voice, describe_voice, open_voice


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

    def speak(self, text: str | Iterable[str]) -> Iterator[Chunk]:
        """One chunk for each sentence, made when it is asked for. Text may come in pieces."""
        return self._chunks(self._plans(text, will_speak=True))

    def save(self, text: str | Iterable[str], path: str | PathLike[str]) -> None:
        """Write a WAV, FLAC, Ogg or MP3 file, by the path's extension."""
        from tts_cli.audio.writing import write_sound

        write_sound(
            Path(path), (chunk.samples for chunk in self.speak(text)), self.options.sample_rate_hz
        )

    def plan(self, text: str | Iterable[str]) -> Iterator[Plan]:
        """One plan for each sentence. This installs nothing."""
        return self._plans(text, will_speak=False)

    def plan_utterance(self, utterance: Utterance) -> Plan:
        return plan_utterance(utterance, self.options, self._range_hz)

    def render(self, plans: Iterable[Plan]) -> Iterator[Chunk]:
        """Speak plans as they are written: of the options, the sample rate and engine apply."""
        return self._chunks(map(_checked, plans))

    def _chunks(self, plans: Iterable[Plan]) -> Iterator[Chunk]:
        rate_hz = self.options.sample_rate_hz
        planned_ms, made = 0.0, 0
        for plan in plans:
            samples = self._samples(plan.rows)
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

    def _plans(self, text: str | Iterable[str], *, will_speak: bool) -> Iterator[Plan]:
        if isinstance(text, bytes):
            raise TtsError("text must be a str; decode it first")
        has_unread = has_words = False
        for utterance in read_text([text] if isinstance(text, str) else text, self.reading):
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

    def _samples(self, rows: tuple[Row, ...]) -> Floats:
        if not any(row.voice for row in rows):
            return self._render(rows, None)
        speaker: str | None = None

        def speaker_of(row: Row) -> str | None:
            nonlocal speaker
            if row.syllable != PAUSE:
                speaker = row.voice
            return speaker

        return np.concatenate(
            [self._render(tuple(run), name) for name, run in groupby(rows, speaker_of)]
        )

    def _render(self, rows: tuple[Row, ...], name: str | None) -> Floats:
        if all(row.syllable == PAUSE for row in rows):
            return np.zeros(round(Plan(rows).duration_ms * SAMPLE_RATE_HZ / 1000), np.float32)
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
        return render(rows, voice.index, self.options.engine)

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
