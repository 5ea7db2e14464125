"""Which voices there are, installed or known, and where each lives."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from tts_cli.errors import TtsError
from tts_cli.paths import data_dir
from tts_cli.voices.description import FILE_NAME, Description, check_name, read_description
from tts_cli.voices.kinds import KINDS

if TYPE_CHECKING:
    from tts_cli.voices.interface import Voice

RECORDED_DEFAULTS = ("gcin", "chen")
FORMANT = "formant"
AVERAGE = "average"
NEURAL_VOICE = "neural"
# Their models are in the package, so they speak without being installed.
SHIPPED = (NEURAL_VOICE, AVERAGE)


def voices_dir() -> Path:
    return data_dir() / "voices"


def voice_dir(name: str) -> Path:
    return voices_dir() / check_name(name)


def is_installed(name: str) -> bool:
    return (voice_dir(name) / FILE_NAME).is_file()


def is_present(name: str) -> bool:
    """Return whether the voice can speak without a download."""
    return name in SHIPPED or is_installed(name)


def installed_names() -> list[str]:
    return sorted(path.parent.name for path in voices_dir().glob(f"[!.]*/{FILE_NAME}"))


def present_names() -> list[str]:
    return sorted({*installed_names(), *SHIPPED})


def installed_dir(name: str) -> Path:
    if not is_installed(name):
        raise unknown_voice(name)
    return voice_dir(name)


def bank_dir(name: str) -> Path:
    """Return the folder of an installed concatenative voice, and refuse any other kind."""
    if not (kind := KINDS[describe_voice(name).kind]).has_bank:
        raise TtsError(f"{name} is {kind.title}, with no syllables or marks; name another")
    return installed_dir(name)


def unknown_voice(name: str) -> TtsError:
    from tts_cli.voices.recipes import known_recipes

    if name in known_recipes():
        return TtsError(
            f"the voice {name} is not installed; run: mandarin-tts voice install {name}"
        )
    names = sorted({*installed_names(), *known_recipes()})
    return TtsError(f"there is no voice named {name!r}; choose one of: {', '.join(names)}")


def installed_default() -> str | None:
    return next(filter(is_installed, RECORDED_DEFAULTS), None)


def obtainable_defaults() -> list[str]:
    from tts_cli.voices.recipes import known_recipes

    return [name for name in RECORDED_DEFAULTS if known_recipes()[name].is_obtainable]


def default_name() -> str:
    """Return the installed default, else the one that the first `say` would try to install."""
    return installed_default() or obtainable_defaults()[0]


def fallback_name() -> str:
    """Return the voice that speaks when no other can: `neural`, unless a user's has that name."""
    from tts_cli.voices.recipes import known_recipes

    with suppress(TtsError):
        if describe_voice(NEURAL_VOICE).credit == known_recipes()[NEURAL_VOICE].description.credit:
            return NEURAL_VOICE
    return AVERAGE


def describe_voice(name: str | None) -> Description:
    """Return a voice's description, without installing it. None is the default voice."""
    name = default_name() if name is None else name
    if is_installed(name):
        return read_description(voice_dir(name))
    from tts_cli.voices.recipes import known_recipes

    if name not in known_recipes():
        raise unknown_voice(name)
    return known_recipes()[name].description


def find_voice(name: str | None) -> "Voice":
    """Return an installed or known voice, without installing or loading it."""
    name = name or default_name()
    return voice_in(voice_dir(name), name, describe_voice(name))


def voice_in(folder: Path, name: str, description: Description) -> "Voice":
    """Return an instance of the class that the table of kinds names."""
    module, _, class_name = KINDS[description.kind].voice_class.partition(":")
    return getattr(import_module(module), class_name)(name, description, folder)
