"""Where the user's data, settings and caches live."""

import os
import sys
from pathlib import Path

_APP = "mandarin-tts"


def data_dir() -> Path:
    """Return the folder of the voices, the user dictionary and the configuration file."""
    return _user_dir("XDG_DATA_HOME", ".local/share", "Application Support", subfolder="")


def cache_dir() -> Path:
    """Return the folder for files that can be made again."""
    return _user_dir("XDG_CACHE_HOME", ".cache", "Caches", subfolder="cache")


def shipped_dir(name: str) -> Path:
    """Return a data folder that is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def _user_dir(xdg_variable: str, xdg_default: str, mac_folder: str, subfolder: str) -> Path:
    if home := os.environ.get("MANDARIN_TTS_HOME"):
        return Path(home).expanduser().absolute() / subfolder
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / _APP / subfolder
    if sys.platform == "darwin":
        return Path.home() / "Library" / mac_folder / _APP
    return Path(os.environ.get(xdg_variable) or Path.home() / xdg_default) / _APP
