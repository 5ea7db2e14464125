"""The voices of one text: the main one, those that SSML names, and their fallbacks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import Plan, Row
from tts_cli.prosody.planner import plan_utterance
from tts_cli.reporting import Reporter
from tts_cli.text.utterance import Utterance
from tts_cli.voices.cache import VoiceCache
from tts_cli.voices.catalog import describe_voice
from tts_cli.voices.interface import Renderer, StaleIndexError, Voice

Result = TypeVar("Result")


class VoiceSet:
    """Each voice is opened when it first speaks. None names the main one."""

    def __init__(self, main: str | None, cache: VoiceCache, reporter: Reporter) -> None:
        self._main, self._cache, self._reporter = main, cache, reporter
        self._can_speak: dict[str, bool] = {}

    def open(self, name: str | None = None) -> Voice:
        return self._cache(name or self._main, self._reporter)

    def reporting_to(self, reporter: Reporter) -> "VoiceSet":
        """Return the same voices for a worker, which is spared the search for the default."""
        return VoiceSet(self.open().name, self._cache, reporter)

    def plan(self, utterance: Utterance, options: SpeechOptions, *, opens: bool) -> Plan:
        """Return the plan. Unless it `opens` them, a voice that is merely known counts as able."""
        utterance = self._with_fallbacks(utterance, opens) if utterance.is_ssml else utterance
        return self._retrying(
            lambda: plan_utterance(
                utterance,
                options,
                lambda name: self._cache.find(name or self._main).prosody(options.emotion),
            )
        )

    def prepare(self, name: str | None, rows: Sequence[Row], options: SpeechOptions) -> Renderer:
        return self._retrying(lambda: self.open(name).prepare(rows, options, self._reporter))

    def _retrying(self, work: Callable[[], Result]) -> Result:
        """Return the result of `work`, once no voice that it uses has a stale index."""
        while True:
            try:
                return work()
            except StaleIndexError as error:
                self._cache.reindex(error.voice, self._reporter)

    def _with_fallbacks(self, utterance: Utterance, opens: bool) -> Utterance:
        """Return it with each voice that cannot speak replaced by the first fallback that can."""
        words = list(utterance.words)
        for index, word in enumerate(words):
            if wanted := word.delivery.voice:
                names = (wanted, *word.delivery.fallbacks)
                found = next((name for name in names if self._is_able(name, opens)), None)
                if found != wanted:
                    words[index] = replace(word, delivery=replace(word.delivery, voice=found))
        return replace(utterance, words=tuple(words))

    def _is_able(self, name: str, opens: bool) -> bool:
        if name not in self._can_speak:
            try:
                describe_voice(name)
                if opens:
                    self.open(name)
            except TtsError as error:
                self._reporter.note(f"another voice stands in: {error}")
                self._can_speak[name] = False
        return self._can_speak.setdefault(name, True)
