"""Which voices there are, installed or known, and where each lives."""

from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.paths import data_dir
from tts_cli.voice.description import FILE_NAME, Description, check_name, read_description
from tts_cli.voice.models import NEUTRAL, model_paths, shipped_model_path

RECORDED_DEFAULTS = ("gcin", "chen")
FORMANT = "formant"


def voices_dir() -> Path:
    return data_dir() / "voices"


def voice_dir(name: str) -> Path:
    return voices_dir() / check_name(name)


def is_installed(name: str) -> bool:
    return (voice_dir(name) / FILE_NAME).is_file()


def installed_names() -> list[str]:
    return sorted(path.parent.name for path in voices_dir().glob(f"[!.]*/{FILE_NAME}"))


def installed_dir(name: str) -> Path:
    if not is_installed(name):
        raise unknown_voice(name)
    return voice_dir(name)


def syllables_dir(name: str) -> Path:
    """For the work that only a voice of recordings can take."""
    folder = installed_dir(name)
    if read_description(folder).is_statistical:
        raise TtsError(f"{name} is a statistical voice, with no syllables or marks; name another")
    return folder


def models_of(name: str) -> dict[str, Path]:
    """A statistical voice's models by emotion, without installing anything."""
    return model_paths(voice_dir(name)) if is_installed(name) else {NEUTRAL: shipped_model_path()}


def unknown_voice(name: str) -> TtsError:
    from tts_cli.voice.recordings.recipes import known_recipes

    if name in known_recipes():
        return TtsError(
            f"the voice {name} is not installed; run: mandarin-tts voice install {name}"
        )
    names = sorted({*installed_names(), *known_recipes()})
    return TtsError(f"there is no voice named {name!r}; choose one of: {', '.join(names)}")


def installed_default() -> str | None:
    return next(filter(is_installed, RECORDED_DEFAULTS), None)


def obtainable_defaults() -> list[str]:
    from tts_cli.voice.recordings.recipes import known_recipes
    from tts_cli.voice.recordings.sources import is_obtainable

    return [name for name in RECORDED_DEFAULTS if is_obtainable(known_recipes()[name])]


def default_name() -> str:
    """The installed default, else the one that the first `say` would try to install."""
    if name := installed_default():
        return name
    return obtainable_defaults()[0]


def describe_voice(name: str | None) -> Description:
    """A voice's description, without installing anything; None is the default voice."""
    name = default_name() if name is None else name
    if is_installed(name):
        return read_description(voice_dir(name))
    from tts_cli.voice.recordings.recipes import known_recipes

    if name not in known_recipes():
        raise unknown_voice(name)
    return known_recipes()[name].description
