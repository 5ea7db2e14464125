"""Speaking one message, with fallbacks, since a screen reader must never fall silent."""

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
from tts_cli.pipeline.stages import Chunk
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.reporting import Reporter
from tts_cli.speechd.events import Events, MessageEnded
from tts_cli.speechd.messages import (
    Settings,
    mark_names,
    repair_ssml,
    scaled_setting,
    speech_options,
    text_and_reading,
)
from tts_cli.speechd.voices import Voices
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import fallback_name

_LAST_PAUSE_MS = 40  # the next message may be waiting
_BLANK = "空白"
_PLAIN = ReadingOptions(own_dictionary=False)
_WARM_UP = {"SPEAK": "你好，2点见 OK 😀 lazy 3.5kg<mark name='a'/>", "CHAR": "张", "KEY": "tab"}
_BEEP_HZ = 660
_KEYS = ("space", "enter", "return", "backspace", "tab", "up", "down", "left", "right")
_KEYS_KEPT = 128


class _Request(NamedTuple):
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
        self.voices = Voices(configuration, defaults.pop("voice", None))
        self._defaults = replace(SpeechOptions(**defaults), sample_rate_hz=SAMPLE_RATE_HZ)
        self._key_chunks = lru_cache(_KEYS_KEPT)(lambda request: list(self._chunks(request)))

    def warm_up(self) -> None:
        """Load the voice, the lexicon and the rules now, and not on the first key."""
        try:
            for kind, message in _WARM_UP.items():
                list(self._chunks(self._request(kind, message, {})))
        except Exception as error:
            self._note(error)

    def speak(self, kind: str, message: str, settings: Settings, events: Events) -> None:
        is_key = kind != "SPEAK" and message.isascii() and (len(message) == 1 or message in _KEYS)
        for request in _with_fallbacks(self._request(kind, message, settings)):
            has_words, unsent = False, mark_names(request.text)
            try:
                for chunk in self._key_chunks(request) if is_key else self._chunks(request):
                    del unsent[: _send(chunk, events)]
                    has_words = has_words or bool(chunk.plan.syllable_rows)
                if not has_words:
                    for chunk in self._chunks(request._replace(text=_BLANK, reading=_PLAIN)):
                        _send(chunk, events)
            except (MessageEnded, BrokenPipeError):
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

    def _request(self, kind: str, message: str, settings: Settings) -> _Request:
        return _Request(
            *text_and_reading(kind, message, settings),
            speech_options(self._defaults, kind, message, settings),
            self.voices.choose(settings),
            2 ** scaled_setting(settings, "pitch_range"),
        )

    def _chunks(self, request: _Request) -> Iterator[Chunk]:
        self.voices.cache(request.voice, self._reporter)
        synthesizer = Synthesizer(request.voice, reporter=self._reporter, opener=self.voices.cache)
        synthesizer.options = request.options
        utterances = read_text([request.text], request.reading)
        if request.range_scale != 1:
            utterances = (_scale_pitch_range(each, request.range_scale) for each in utterances)
        return synthesizer.render(_defer_final_pauses(map(synthesizer.plan_utterance, utterances)))

    def _note(self, error: Exception) -> None:
        # An unexpected error may quote the text, which may be a password.
        self._reporter.note(str(error) if isinstance(error, TtsError) else type(error).__name__)


def _with_fallbacks(request: _Request) -> Iterator[_Request]:
    """Yield the request, then fallbacks for bad markup, a bad dictionary and a damaged voice."""
    yield request
    yield (request := request._replace(text=repair_ssml(request.text)))
    yield (request := request._replace(reading=replace(request.reading, own_dictionary=False)))
    yield request._replace(voice=fallback_name())


def _beep() -> Floats:
    phases = np.arange(SAMPLE_RATE_HZ // 10) * 2 * np.pi * _BEEP_HZ / SAMPLE_RATE_HZ
    return 0.2 * np.sin(phases) * np.hanning(len(phases))


def _scale_pitch_range(utterance: Utterance, scale: float) -> Utterance:
    words = (
        replace(w, delivery=replace(w.delivery, range_scale=scale * w.delivery.range_scale))
        for w in utterance.words
    )
    return replace(utterance, words=tuple(words))


def _defer_final_pauses(plans: Iterator[Plan]) -> Iterator[Plan]:
    """Yield the plans, holding back each sentence's final pause until another sentence comes."""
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
    """Send the chunk's audio and marks, and return the number of marks."""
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
