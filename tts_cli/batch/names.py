"""Portable and unique names for a batch's files."""

import re
import unicodedata

MANIFEST_NAME = "manifest.tsv"
JOURNAL_NAME = ".journal"
PLAYLIST_NAME = "playlist.m3u8"
ANKI_NAME = "anki-import.txt"
_LONGEST_NAME_BYTES = 200
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """Return a name that every file system accepts, and that stays inside its folder."""
    name = re.sub(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*]', "_", unicodedata.normalize("NFC", name))
    name = name.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(" .")
    return f"_{name}" if not name or name[0] in "-=+@" or _WINDOWS_DEVICES.match(name) else name


def fold_name(name: str) -> str:
    """Return the name as macOS and Windows compare it, without case."""
    return unicodedata.normalize("NFC", name).casefold()


def unique_name(name: str, taken: dict[str, int]) -> str:
    """Return the name, numbered if need be. `taken` maps folded names to their last numbers."""
    candidate, key = name, fold_name(name)
    while fold_name(candidate) in taken:
        taken[key] += 1
        candidate = f"{name}-{taken[key]}"
    taken[fold_name(candidate)] = 1
    return candidate
