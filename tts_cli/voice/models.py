"""The files of a statistical voice: one model for each emotion that it has learned."""

from pathlib import Path
from typing import NamedTuple

from tts_cli.errors import TtsError
from tts_cli.options import EMOTIONS
from tts_cli.paths import shipped_dir

FOLDER_NAME = "models"
AVERAGE = "average"
NEUTRAL = "neutral"


class Learned(NamedTuple):
    """What there is to report of a statistical voice."""

    emotions: list[str]
    problems: list[str]

    @property
    def coverage(self) -> str:
        return f"a statistical voice, with the manners: {', '.join(self.emotions)}"


def model_path(folder: Path, emotion: str) -> Path:
    return folder / FOLDER_NAME / f"{emotion}.npz"


def model_paths(folder: Path) -> dict[str, Path]:
    """By emotion. The first is how the voice speaks unless another is asked for."""
    paths = {each: path for each in EMOTIONS if (path := model_path(folder, each)).is_file()}
    if not paths:
        raise TtsError(
            f"{model_path(folder, NEUTRAL)} is missing; install or train the voice again"
        )
    return paths


def shipped_model_path() -> Path:
    return shipped_dir("voicebank") / f"{AVERAGE}.npz"
