"""A voice that is ready to speak."""

from dataclasses import dataclass, field
from pathlib import Path

from tts_cli.dsp.arrays import Ints
from tts_cli.voice.bank.index import Index
from tts_cli.voice.catalog import voice_dir
from tts_cli.voice.description import Description


@dataclass(frozen=True)
class Voice:
    """One of recorded syllables or words."""

    name: str
    description: Description
    index: Index
    _checked_words: set[int] = field(default_factory=lambda: {-1}, init=False, repr=False)

    def has_changed_words(self, units: Ints) -> bool:
        """Each word's files are looked at when it is first used, so that opening stays quick."""
        if not self.index.settings:
            return False
        words = set(self.index.settings.word[units].tolist()) - self._checked_words
        if words and self.index.has_changed_words(voice_dir(self.name), words):
            return True
        self._checked_words.update(words)
        return False


@dataclass(frozen=True)
class StatisticalVoice:
    name: str
    description: Description
    models: dict[str, Path]  # by emotion, the usual one first


AnyVoice = Voice | StatisticalVoice
