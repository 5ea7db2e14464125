"""What a request asks to hear, checked, and the plans and voices that answer it."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.options import CHOICES, options_from
from tts_cli.prosody.plan import PAUSE, Plan
from tts_cli.reporting import QUIET, Reporter
from tts_cli.studio.opening import open_voice
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.markup.framing import sniff_ssml
from tts_cli.text.utterance import Syllable, Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.catalog import describe_voice, installed_names, is_installed
from tts_cli.voice.opened import AnyVoice

MOST_CHARACTERS = 20_000
EDITED_MS_LIMITS = (20, 3000)
_RECHECK_AFTER_S = 5.0

# Clients written for OpenAI must name one of its voices; each means our default.
_OPENAI_VOICES = (
    "alloy", "ash", "ballad", "cedar", "coral", "echo", "fable", "marin", "nova", "onyx", "sage",
    "shimmer", "verse", "default",
)  # fmt: skip
_FIELDS = {
    "speed": "rate",
    "pitch": "pitch_semitones",
    "volume": "volume",
    "sample_rate": "sample_rate_hz",
    **{name: name for name in CHOICES},
}


class Voices:
    """The installed voices, kept open. No request can make the server download one."""

    def __init__(self, default: str | None, reporter: Reporter) -> None:
        voice = open_voice(default, reporter)
        self.default = voice.name
        self._open = {voice.name: (voice, time.monotonic())}
        self._lock = threading.Lock()

    def __call__(self, name: str | None, reporter: Reporter) -> AnyVoice:
        name = name or self.default
        if not is_installed(name):
            if name not in _OPENAI_VOICES:
                raise TtsError(
                    f"no voice {name!r} is installed; choose one of: {', '.join(installed_names())}"
                )
            name = self.default
        with self._lock:
            # Opened anew now and then, so that corrected marks are heard without a restart.
            if name not in self._open or time.monotonic() - self._open[name][1] > _RECHECK_AFTER_S:
                self._open[name] = open_voice(name, reporter), time.monotonic()
            return self._open[name][0]


class Request:
    """The body of a speech or plan request."""

    def __init__(
        self,
        body: dict[str, Any],
        defaults: dict[str, Any],
        reading: ReadingOptions,
        voices: Voices,
    ) -> None:
        self.text = body.get("input")
        if not isinstance(self.text, str) or not self.text.strip():
            raise TtsError("input must be the text to speak")
        voice = body.get("voice")
        voice = voice.get("id") if isinstance(voice, dict) else voice
        if not isinstance(voice, str | None):
            raise TtsError("voice must be a voice's name")
        voice = voices(voice, QUIET).name
        given = options_from(body, _FIELDS)
        if body.get("response_format") in ("pcm", "opus"):
            # Raw samples cannot tell their rate, and Opus has few.
            given.setdefault("sample_rate_hz", SAMPLE_RATE_HZ)
        self.synthesizer = Synthesizer(
            **{**defaults, **given, "voice": voice}, reading=reading, opener=voices
        )
        self._readings, self._lengths_ms = _edits(body.get("edits") or [])
        self.unread: list[str] = []
        if sniff_ssml([self.text])[0]:
            # Markup can fail anywhere, and once sound has been sent it is too late for a 400.
            for utterance in read_text([self.text], reading):
                for name in {word.delivery.voice for word in utterance.words} - {None}:
                    describe_voice(name)
                    voices(name, QUIET)

    def plans(self) -> Iterator[Plan]:
        done = 0
        text = str(self.text).replace("\r\n", "\n").replace("\r", "\n")
        for utterance in read_text([text], self.synthesizer.reading):
            self.unread += utterance.unread
            plan = self.synthesizer.plan_utterance(self._reread(utterance, done))
            if plan.rows:
                yield self._retimed(plan, done)
            done += len(utterance.syllables)
        if self.unread and not done:
            raise TtsError("nothing in input can be read; give Chinese, pinyin or English")

    def _reread(self, utterance: Utterance, first: int) -> Utterance:
        if not self._readings:
            return utterance
        numbers = iter(range(first, first + len(utterance.syllables)))

        def reread(syllable: Syllable) -> Syllable:
            return replace(syllable, spoken=self._readings.get(next(numbers), syllable.spoken))

        words = (
            replace(word, syllables=tuple(map(reread, word.syllables))) for word in utterance.words
        )
        return replace(utterance, words=tuple(words))

    def _retimed(self, plan: Plan, first: int) -> Plan:
        if not self._lengths_ms:
            return plan
        numbers = iter(range(first, first + len(plan.rows)))
        rows = (
            replace(row, duration_ms=length_ms, initial_share=None)
            if row.syllable != PAUSE and (length_ms := self._lengths_ms.get(next(numbers)))
            else row
            for row in plan.rows
        )
        return Plan(tuple(rows), plan.utterance)


def _edits(edits: object) -> tuple[dict[int, str], dict[int, float]]:
    """New readings and new lengths, by the syllable's number from 0."""
    if not isinstance(edits, list) or not all(
        isinstance(edit, dict) and isinstance(edit.get("index"), int) for edit in edits
    ):
        raise TtsError("edits must be a list of objects, each with a syllable's index")
    readings, lengths_ms = {}, {}
    least, most = EDITED_MS_LIMITS
    for edit in edits:
        if (written := edit.get("spoken")) is not None:
            if not (spoken := parse_syllable(str(written)[:20])):
                raise TtsError(f"{str(written)[:20]!r} is no syllable; write pinyin such as hang2")
            readings[edit["index"]] = spoken
        if (length_ms := edit.get("duration_ms")) is not None:
            if not isinstance(length_ms, int | float) or not least <= length_ms <= most:
                raise TtsError(f"duration_ms must be a number from {least} to {most}")
            lengths_ms[edit["index"]] = length_ms
    return readings, lengths_ms
