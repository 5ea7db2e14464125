"""Speaks one message, in ever plainer ways if need be: its user may have no other way to know."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.annotation.spans import bookmark_times, timed_sentence
from tts_cli.configuration import configured_defaults
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.pipeline import Chunk, Pipeline
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.reporting import Reporter
from tts_cli.speechd.events import Ended, Events
from tts_cli.speechd.messages import (
    Settings,
    mark_names,
    repaired,
    share,
    speech_options,
    text_and_reading,
)
from tts_cli.speechd.voices import Voices
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.models import AVERAGE

_LAST_PAUSE_MS = 40  # the next message may be waiting
_BLANK = "空白"
_PLAIN = ReadingOptions(own_dictionary=False)
_WARM_UP = {"SPEAK": "你好，2点见 OK 😀 lazy 3.5kg<mark name='a'/>", "CHAR": "张", "KEY": "tab"}
_BEEP_HZ = 660
_KEYS = ("space", "enter", "return", "backspace", "tab", "up", "down", "left", "right")
_KEYS_KEPT = 128


class _Order(NamedTuple):
    text: str
    reading: ReadingOptions
    options: SpeechOptions
    voice: str
    range_scale: float


class Speaker:
    def __init__(self, configuration: Path | None, reporter: Reporter) -> None:
        self._reporter = reporter
        try:
            defaults = configured_defaults()
        except TtsError as error:
            reporter.note(str(error))
            defaults = {}
        self.voices = Voices(configuration, defaults.pop("voice", None), reporter)
        self._usual = replace(SpeechOptions(**defaults), sample_rate_hz=SAMPLE_RATE_HZ)
        self._key_chunks = lru_cache(_KEYS_KEPT)(lambda order: list(self._chunks(order)))

    def warm_up(self) -> None:
        """Load the voice, the lexicon and the rules now, and not on the first key."""
        try:
            for kind, message in _WARM_UP.items():
                list(self._chunks(self._order(kind, message, {})))
        except Exception as error:
            self._note(error)

    def speak(self, kind: str, message: str, settings: Settings, events: Events) -> None:
        is_key = kind != "SPEAK" and message.isascii() and (len(message) == 1 or message in _KEYS)
        for order in _ever_plainer(self._order(kind, message, settings)):
            has_words, unsent = False, mark_names(order.text)
            try:
                for chunk in self._key_chunks(order) if is_key else self._chunks(order):
                    del unsent[: _send(chunk, events)]
                    has_words = has_words or bool(chunk.plan.syllable_rows)
                if not has_words:
                    for chunk in self._chunks(order._replace(text=_BLANK, reading=_PLAIN)):
                        _send(chunk, events)
            except (Ended, BrokenPipeError):
                raise
            except Exception as error:
                self._note(error)
                events.check()
                if has_words:
                    break
            else:
                for name in unsent:
                    events.mark(name)
                return
        events.sound(_beep())

    def _order(self, kind: str, message: str, settings: Settings) -> _Order:
        return _Order(
            *text_and_reading(kind, message, settings),
            speech_options(self._usual, kind, message, settings),
            self.voices.choose(settings),
            2 ** share(settings, "pitch_range"),
        )

    def _chunks(self, order: _Order) -> Iterator[Chunk]:
        pipeline = Pipeline(order.voice, order.options, order.reading, self._reporter, self.voices)
        pipeline.cast.open(None)
        utterances = read_text([order.text], order.reading)
        if order.range_scale != 1:
            utterances = (_widened(each, order.range_scale) for each in utterances)
        return pipeline.performed(_ending_promptly(map(pipeline.plan, utterances)), iter)

    def _note(self, error: Exception) -> None:
        # A fault of ours may quote the text, which may be a password.
        self._reporter.note(str(error) if isinstance(error, TtsError) else type(error).__name__)


def _ever_plainer(order: _Order) -> Iterator[_Order]:
    """For bad markup, a bad dictionary and a damaged voice."""
    yield order
    yield (order := order._replace(text=repaired(order.text)))
    yield (order := order._replace(reading=replace(order.reading, own_dictionary=False)))
    yield order._replace(voice=AVERAGE)


def _beep() -> Floats:
    phases = np.arange(SAMPLE_RATE_HZ // 10) * 2 * np.pi * _BEEP_HZ / SAMPLE_RATE_HZ
    return 0.2 * np.sin(phases) * np.hanning(len(phases))


def _widened(utterance: Utterance, scale: float) -> Utterance:
    words = (
        replace(
            word, delivery=replace(word.delivery, range_scale=scale * word.delivery.range_scale)
        )
        for word in utterance.words
    )
    return replace(utterance, words=tuple(words))


def _ending_promptly(plans: Iterator[Plan]) -> Iterator[Plan]:
    """The pause after a sentence is held back until another comes."""
    held_ms = 0.0
    for plan in plans:
        if not plan.rows:
            continue
        if held_ms:
            yield Plan((Row(PAUSE, held_ms),))
        last, words = plan.rows[-1], plan.utterance.words if plan.utterance else ()
        is_idle = last.syllable == PAUSE and words and words[-1].pause_ms is None
        held_ms = max(0, last.duration_ms - _LAST_PAUSE_MS) if is_idle else 0
        rows = (*plan.rows[:-1], Row(PAUSE, _LAST_PAUSE_MS)) if held_ms else plan.rows
        yield Plan(rows, plan.utterance)


def _send(chunk: Chunk, events: Events) -> int:
    """Returns how many marks it had."""
    utterance, done = chunk.plan.utterance, 0
    marks = (
        bookmark_times(timed_sentence(chunk.plan, 0)) if utterance and utterance.bookmarks else []
    )
    for mark, time_ms in marks:
        end = max(done, round(time_ms * SAMPLE_RATE_HZ / 1000))
        events.sound(chunk.samples[done:end])
        events.mark(mark.name)
        done = end
    events.sound(chunk.samples[done:])
    return len(marks)
