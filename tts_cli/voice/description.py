"""voice.toml: who a voice is, its licence, and its pitch range."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from tts_cli.documents.decoding import decode_bytes
from tts_cli.documents.toml_file import read_toml
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically

FILE_NAME = "voice.toml"
_FORMATS = _SYLLABLE_FORMAT, _STATISTICAL_FORMAT, _WORD_FORMAT = 1, 2, 3
_RANGE_LIMITS_HZ = (40, 800)
_PACE_LIMITS = (0.5, 2)


@dataclass(frozen=True)
class Description:
    low_hz: float  # level 1 of running speech
    high_hz: float  # level 5
    summary: str = ""
    credit: str = ""
    licence: str = ""
    is_statistical: bool = False  # made of models, not of syllables
    has_words: bool = False
    pace: float = 1.0  # of its running speech, against the usual


def check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,63}", name) or name.endswith("."):
        raise TtsError(f"{name!r} cannot name a voice; use up to 64 letters, digits, - and _")
    return name


def read_description(folder: Path) -> Description:
    return description_from(read_toml(folder / FILE_NAME), folder / FILE_NAME)


def description_from(table: dict[str, Any], path: Path) -> Description:
    if table.get("format", _SYLLABLE_FORMAT) not in _FORMATS:
        raise TtsError(f"{path} has format {table['format']!r}; upgrade mandarin-tts to open it")
    low, high = table.get("low_hz"), table.get("high_hz")
    least, most = _RANGE_LIMITS_HZ
    if not (
        isinstance(low, int | float)
        and isinstance(high, int | float)
        and least <= low < high <= most
    ):
        raise TtsError(f"{path} needs numbers {least} <= low_hz < high_hz <= {most}; correct it")
    summary, credit, licence = (str(table.get(key, "")) for key in ("summary", "credit", "licence"))
    pace, (slowest, fastest) = table.get("pace", 1.0), _PACE_LIMITS
    if not (isinstance(pace, int | float) and slowest <= pace <= fastest):
        raise TtsError(f"{path} needs a pace from {slowest} to {fastest}; correct it")
    is_statistical, has_words = (table.get("format") == each for each in _FORMATS[1:])
    return Description(low, high, summary, credit, licence, is_statistical, has_words, pace)


def write_description(folder: Path, description: Description) -> None:
    values = asdict(description)
    version = _WORD_FORMAT if values.pop("has_words") else _SYLLABLE_FORMAT
    version = _STATISTICAL_FORMAT if values.pop("is_statistical") else version
    if description.pace == 1:
        del values["pace"]
    # A JSON string is a TOML string too, but for the delete character.
    lines = [
        f"{key} = {json.dumps(value, ensure_ascii=False)}\n".replace("\x7f", "")
        for key, value in {"format": version, **values}.items()
    ]
    write_atomically(folder / FILE_NAME, "".join(lines).encode(errors="replace"))


def declare_words(folder: Path) -> None:
    """Raise the format, so that an older release does not drop the words. All else stays."""
    if not read_description(folder).has_words:
        text = decode_bytes((folder / FILE_NAME).read_bytes(), name=FILE_NAME)
        rest = re.sub(r"""(?m)^[ \t]*["']?format["']?[ \t]*=.*\n?""", "", text, count=1)
        write_atomically(folder / FILE_NAME, f"format = {_WORD_FORMAT}\n{rest}")
