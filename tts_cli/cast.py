"""The voices of one text, of either kind: how each would say it, and what makes its sound."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.model import Targets
from tts_cli.prosody.plan import Row
from tts_cli.prosody.planner import Manner
from tts_cli.reporting import Reporter
from tts_cli.studio.opening import open_voice, refreshed
from tts_cli.synthesis.render import perform, score_rows
from tts_cli.text.utterance import Utterance
from tts_cli.voice.catalog import default_name, describe_voice, is_installed, models_of
from tts_cli.voice.description import Description
from tts_cli.voice.opened import AnyVoice, StatisticalVoice, Voice

Opener = Callable[[str | None, Reporter], AnyVoice]
Performance = Callable[[], Floats]  # small, so that many can wait where samples could not


class Cast:
    """Each voice is opened when it first speaks. None names the main one."""

    def __init__(
        self, main: str | None, options: SpeechOptions, opener: Opener, reporter: Reporter
    ) -> None:
        self._main, self._options, self._opener, self._reporter = main, options, opener, reporter
        self._voices: dict[str | None, AnyVoice] = {}
        self._manners: dict[str | None, Manner] = {}
        self._named_lacking: set[str] = set()
        self._can_speak: dict[str, bool] = {}

    def recast(self, utterance: Utterance, *, installs: bool) -> Utterance:
        """Where markup names a voice that cannot speak, the next in line does."""
        if not utterance.is_ssml:
            return utterance
        words = list(utterance.words)
        for index, word in enumerate(words):
            if wanted := word.delivery.voice:
                names = (wanted, *word.delivery.understudies)
                found = next((name for name in names if self._is_able(name, installs)), None)
                if found != wanted:
                    words[index] = replace(word, delivery=replace(word.delivery, voice=found))
        return replace(utterance, words=tuple(words))

    def open(self, name: str | None) -> AnyVoice:
        if name not in self._voices:
            self._voices[name] = self._opener(name or self._main, self._reporter)
            self._manners.pop(name, None)
        return self._voices[name]

    def manner(self, name: str | None) -> Manner:
        """This installs nothing."""
        if name not in self._manners:
            voice = self._voices.get(name)
            own_name = voice.name if voice else name or self._main or default_name()
            about = voice.description if voice else describe_voice(own_name)
            manner = Manner(about.low_hz, about.high_hz)
            if about.is_statistical:
                manner = self._learned_manner(about, models_of(own_name))
            elif about.has_words and (voice or is_installed(own_name)):
                manner = manner._replace(followed=partial(self._followed, name))
            self._manners[name] = manner._replace(pace=about.pace)
        return self._manners[name]

    def performance(self, name: str | None, rows: Sequence[Row]) -> Performance:
        voice = self.open(name)
        if isinstance(voice, StatisticalVoice):
            from tts_cli.statistical.model_file import read_model
            from tts_cli.statistical.speaking.rendering import render_rows

            usual = next(iter(voice.models.values()))
            return partial(
                render_rows, rows, read_model(voice.models.get(self._options.emotion, usual))
            )
        self._name_what_is_lacking(voice, rows)
        score = score_rows(rows, voice.index)
        if mended := self._mended(name, voice, score.layout.units):
            score = score_rows(rows, mended.index)
        return partial(perform, score, self._options.engine)

    def _is_able(self, name: str, installs: bool) -> bool:
        if name not in self._can_speak:
            try:
                describe_voice(name)
                # Another opener decides for itself what it hands out.
                if installs or self._opener is not open_voice:
                    self.open(name)
            except TtsError as error:
                self._reporter.note(f"another voice stands in: {error}")
                self._can_speak[name] = False
        return self._can_speak.setdefault(name, True)

    def _followed(self, name: str | None, syllables: list[str], planned: Targets) -> Targets:
        from tts_cli.synthesis.following import followed_targets

        if not isinstance(voice := self.open(name), Voice):
            return planned
        span_hz = voice.description.low_hz, voice.description.high_hz
        targets, units = followed_targets(voice.index, *span_hz, syllables, planned)
        if mended := self._mended(name, voice, units):
            return followed_targets(mended.index, *span_hz, syllables, planned)[0]
        return targets

    def _mended(self, name: str | None, voice: Voice, units: Ints) -> Voice | None:
        """The voice with a new index, if the files of those units' words have changed."""
        if not voice.has_changed_words(units):
            return None
        mended = self._voices[name] = refreshed(voice, self._reporter)
        return mended

    def _learned_manner(self, about: Description, models: dict[str, Path]) -> Manner:
        from tts_cli.statistical.model_file import read_model
        from tts_cli.statistical.speaking.planning import learned_manner

        own = models.get(self._options.emotion)
        usual = read_model(next(iter(models.values())))
        return learned_manner(about.low_hz, about.high_hz, usual, read_model(own) if own else None)

    def _name_what_is_lacking(self, voice: Voice, rows: Sequence[Row]) -> None:
        """Each syllable gets one note."""
        unnamed = voice.index.lacking - self._named_lacking
        if unnamed and (lacking := unnamed & {row.syllable[:-1] for row in rows}):
            self._named_lacking |= lacking
            self._reporter.note(
                f"{voice.name} lacks the sounds of {' '.join(sorted(lacking))}, "
                "so others stand in; record them"
            )
