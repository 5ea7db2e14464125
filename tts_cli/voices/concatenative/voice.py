"""The two concatenative kinds of voice: a bank of isolated syllables, and a bank of words."""

from collections.abc import Sequence
from functools import cached_property, partial

from tts_cli.dsp.arrays import Ints
from tts_cli.options import SpeechOptions
from tts_cli.prosody.model import Targets
from tts_cli.prosody.plan import Row
from tts_cli.prosody.planner import SpeakerProsody
from tts_cli.reporting import Reporter
from tts_cli.voices.concatenative.index import Index, fingerprint, read_index
from tts_cli.voices.concatenative.synthesis.layout import Layout, lay_out
from tts_cli.voices.concatenative.synthesis.render import make_renderer
from tts_cli.voices.concatenative.synthesis.unit_selection import select_syllables
from tts_cli.voices.interface import Renderer, StaleIndexError, Voice


class SyllableVoice(Voice):
    """Units are selected by target cost alone, and a filter simulates coarticulation."""

    @cached_property
    def index(self) -> Index:
        if not (index := read_index(self.folder, self.stamp)):
            raise StaleIndexError(self)
        return index

    def prepare(self, rows: Sequence[Row], options: SpeechOptions, reporter: Reporter) -> Renderer:
        lacking = self._unreported and self._unreported & {row.syllable[:-1] for row in rows}
        if lacking:
            self._unreported -= lacking
            reporter.note(
                f"{self.name} lacks the sounds of {' '.join(sorted(lacking))}, "
                "so others are used; record them"
            )
        return make_renderer(self.lay_out(rows), self.index, options.engine)

    def lay_out(self, rows: Sequence[Row]) -> Layout:
        """Return the time and the selected unit of each syllable."""
        return lay_out(rows, partial(select_syllables, self.index))

    def load(self) -> None:
        _ = self.index

    def read_stamp(self) -> int:
        return fingerprint(self.folder)

    @cached_property
    def _unreported(self) -> set[str]:
        """The syllables that the bank lacks sounds for, less those that had their one note."""
        return set(self.index.lacking)


class WordVoice(SyllableVoice):
    """Unit selection by target and join costs. A lone word follows its recording's prosody."""

    @cached_property
    def index(self) -> Index:
        if not (index := super().index).word_files:  # the user has deleted them all
            raise StaleIndexError(self)
        return index

    def lay_out(self, rows: Sequence[Row]) -> Layout:
        from tts_cli.voices.concatenative.synthesis.word_selection import select_from_words

        layout = lay_out(rows, partial(select_from_words, self.index))
        self._check_words(layout.units)
        return layout

    def prosody(self, emotion: str) -> SpeakerProsody:
        recorded = self._recorded_targets if self.folder.is_dir() else None
        return super().prosody(emotion)._replace(lone_word=recorded)

    def read_stamp(self) -> int:
        self._checked_words = {-1}  # so each word is looked at again when it is next used
        return super().read_stamp()

    def _recorded_targets(self, syllables: list[str], planned: Targets) -> Targets:
        from tts_cli.voices.concatenative.synthesis.recorded_prosody import recorded_targets

        low_hz, high_hz = self.description.low_hz, self.description.high_hz
        targets, units = recorded_targets(self.index, low_hz, high_hz, syllables, planned)
        self._check_words(units)
        return targets

    def _check_words(self, units: Ints) -> None:
        """Raise if a word of these units has changed. There are too many to check on opening."""
        words = set(self.index.word_units.word[units].tolist()) - self._checked_words
        if words and self.index.has_changed_words(self.folder, words):
            raise StaleIndexError(self)
        self._checked_words |= words
