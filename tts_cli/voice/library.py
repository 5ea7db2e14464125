"""The user's voices: finding, opening and, when it is first needed, installing one."""

from dataclasses import dataclass
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.paths import data_dir
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voice.description import FILE_NAME, Description, check_name, read_description
from tts_cli.voice.index import Index, read_index

RECORDED_DEFAULTS = ("gcin", "chen")


@dataclass(frozen=True)
class Voice:
    name: str
    description: Description
    index: Index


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


def unknown_voice(name: str) -> TtsError:
    from tts_cli.voice.recipes import known_recipes

    if name in known_recipes():
        return TtsError(
            f"the voice {name} is not installed; run: mandarin-tts voice install {name}"
        )
    names = sorted({*installed_names(), *known_recipes()})
    return TtsError(f"there is no voice named {name!r}; choose one of: {', '.join(names)}")


def installed_default() -> str | None:
    return next(filter(is_installed, RECORDED_DEFAULTS), None)


def default_name() -> str:
    """The installed default, else the one that the first `say` would try to install."""
    if name := installed_default():
        return name
    from tts_cli.voice.install import obtainable_defaults

    return obtainable_defaults()[0]


def describe_voice(name: str | None) -> Description:
    """A voice's description, without installing anything; None is the default voice."""
    name = default_name() if name is None else name
    if is_installed(name):
        return read_description(voice_dir(name))
    from tts_cli.voice.recipes import known_recipes

    if name not in known_recipes():
        raise unknown_voice(name)
    return known_recipes()[name].description


def open_voice(name: str | None = None, reporter: Reporter = QUIET) -> Voice:
    """Open a voice, installing a known one and rebuilding a stale index if need be."""
    name = name or installed_default()
    if name is None or not is_installed(name):
        from tts_cli.voice.install import install_default, install_known

        if name is None:
            name = install_default(reporter)
        else:
            install_known(name, reporter=reporter)
    folder = voice_dir(name)
    description = read_description(folder)
    index = read_index(folder)
    if index is None:
        from tts_cli.voice.rebuild import refresh_index

        index = refresh_index(folder, reporter)
    return Voice(name, description, index)
