"""What the kinds that speak from a trained model share: one model file for each emotion."""

from abc import abstractmethod
from functools import cached_property
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.files import folder_stamp
from tts_cli.options import EMOTIONS, NEUTRAL
from tts_cli.paths import shipped_dir
from tts_cli.voices.description import FILE_NAME
from tts_cli.voices.interface import Voice

FOLDER_NAME = "models"


class ModelVoice(Voice):
    @staticmethod
    @abstractmethod
    def read_model(path: Path) -> object:
        """Return the model in a file, and raise TtsError if it is damaged."""

    @cached_property
    def models(self) -> dict[str, Path]:
        """The model files by emotion, the usual one first."""
        if not (self.folder / FILE_NAME).is_file():
            return {NEUTRAL: shipped_model_path(self.name)}
        paths = {e: path for e in EMOTIONS if (path := model_path(self.folder, e)).is_file()}
        if not paths:
            raise TtsError(
                f"{model_path(self.folder, NEUTRAL)} is missing; install or train the voice again"
            )
        return paths

    @property
    def emotions(self) -> list[str]:
        return list(self.models)

    def model_for(self, emotion: str | None) -> Path:
        """Return the emotion's own model file if it has one, and else the usual one."""
        return self.models.get(emotion or "", next(iter(self.models.values())))

    def load(self) -> None:
        self.read_model(self.model_for(None))

    def check(self) -> None:
        for path in self.models.values():
            self.read_model(path)

    def read_stamp(self) -> int:
        return folder_stamp(self.folder / FOLDER_NAME)


def model_path(folder: Path, emotion: str) -> Path:
    return folder / FOLDER_NAME / f"{emotion}.npz"


def shipped_model_path(name: str) -> Path:
    return shipped_dir("voicebank") / f"{name}.npz"
