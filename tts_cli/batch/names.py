"""Names for the files of a batch."""

import re
import unicodedata

MANIFEST_NAME = "manifest.tsv"
JOURNAL_NAME = ".journal"
PLAYLIST_NAME = "playlist.m3u8"
ANKI_NAME = "anki-import.txt"
_LONGEST_NAME_BYTES = 200
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """A name that every file system takes, and that stays inside its folder."""
    name = re.sub(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*]', "_", unicodedata.normalize("NFC", name))
    name = name.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(" .")
    return f"_{name}" if not name or name[0] in "-=+@" or _WINDOWS_DEVICES.match(name) else name


def folded(name: str) -> str:
    """Names that differ only in case are one file on macOS and Windows."""
    return unicodedata.normalize("NFC", name).casefold()


def unused(name: str, taken: dict[str, int]) -> str:
    """`taken` has the last copy's number of each folded name."""
    candidate, key = name, folded(name)
    while folded(candidate) in taken:
        taken[key] += 1
        candidate = f"{name}-{taken[key]}"
    taken[folded(candidate)] = 1
    return candidate
