"""`Voice`: all that the pipeline knows of a voice, whatever its kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

from tts_cli.dsp.arrays import Floats
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import Row
from tts_cli.prosody.planner import SpeakerProsody
from tts_cli.reporting import Reporter
from tts_cli.voices.description import Description

Renderer = Callable[[], Floats]  # small, so that many can wait where samples could not


class StaleIndexError(Exception):
    """A voice's index is older than its files. The cache of voices has it rebuilt."""

    def __init__(self, voice: "Voice") -> None:
        self.voice = voice


class Voice(ABC):
    """Making one reads nothing, and a known voice's `folder` need not exist yet."""

    def __init__(self, name: str, description: Description, folder: Path) -> None:
        self.name, self.description, self.folder = name, description, folder

    @abstractmethod
    def prepare(self, rows: Sequence[Row], options: SpeechOptions, reporter: Reporter) -> Renderer:
        """Return what makes the float32 samples of `rows`, at SAMPLE_RATE_HZ and exactly as long.

        At least one of the rows is a syllable.
        """

    def prosody(self, emotion: str) -> SpeakerProsody:
        """Return the voice's pitch range and prosody model, without installing it."""
        about = self.description
        return SpeakerProsody(about.low_hz, about.high_hz, pace=about.pace)

    @property
    def emotions(self) -> list[str]:
        """The emotions that have a timbre of their own, the usual one first."""
        return []

    def load(self) -> None:  # noqa: B027
        """Read what speaking needs now, and raise TtsError or StaleIndexError if that fails."""

    def check(self) -> None:
        """Read all of the voice, and raise TtsError if a part is damaged."""
        self.load()

    def read_stamp(self) -> int:
        """Return a number that changes whenever the voice's recordings or models do."""
        return 0

    @cached_property
    def stamp(self) -> int:
        """`read_stamp()` from when the voice was opened."""
        return self.read_stamp()
