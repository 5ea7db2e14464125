"""What came of building a voice."""

from typing import NamedTuple

from tts_cli.language.pinyin import SYLLABLES
from tts_cli.options import NEUTRAL
from tts_cli.voices.interface import Voice
from tts_cli.voices.kinds import KINDS


class ModelReport(NamedTuple):
    """The report on a voice that speaks from a trained model."""

    coverage: str
    problems: tuple[str, ...] = ()


def checked_models(voice: Voice) -> ModelReport:
    """Return the voice's kind and emotions, after reading all its models."""
    voice.check()
    title, emotions = KINDS[voice.description.kind].title, voice.emotions
    if set(emotions) <= {NEUTRAL}:
        return ModelReport(title)
    return ModelReport(f"{title}, trained for these emotions: {', '.join(emotions)}")


class Report(NamedTuple):
    names: list[str]  # of the usable units, those cut from words too
    newly_marked: int
    corrected: int  # recordings whose marks or cuts a person made or changed
    problems: list[str]
    words: int = 0

    @property
    def coverage(self) -> str:
        missing = sorted(SYLLABLES - {name[:-1] for name in self.names})
        listed = " ".join(missing[:30]) + (" ..." if len(missing) > 30 else "")
        return (
            f"{len(self.names)} units{f' from {self.words} words' if self.words else ''} "
            f"cover {len(SYLLABLES) - len(missing)} of "
            f"{len(SYLLABLES)} syllables" + (f"; assembled from parts: {listed}" if missing else "")
        )
