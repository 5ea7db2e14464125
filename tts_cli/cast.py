"""The voices of one text, of either kind: how each would say it, and what makes its sound."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from tts_cli.dsp.arrays import Floats
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import Row
from tts_cli.prosody.planner import Manner
from tts_cli.reporting import Reporter
from tts_cli.synthesis.render import perform, score_rows
from tts_cli.voice.catalog import default_name, describe_voice, models_of
from tts_cli.voice.description import Description
from tts_cli.voice.opening import AnyVoice, StatisticalVoice, Voice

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
            self._manners[name] = (
                self._learned_manner(about, models_of(own_name))
                if about.is_statistical
                else Manner(about.low_hz, about.high_hz)
            )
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
        return partial(perform, score_rows(rows, voice.index), self._options.engine)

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
