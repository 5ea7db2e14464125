"""voice.toml: a voice's kind, its speaker, its licence, and its pitch range."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from tts_cli.documents.decoding import decode_bytes
from tts_cli.documents.toml_file import read_toml
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.voices.kinds import HSMM, KINDS, SYLLABLES, WORDS

FILE_NAME = "voice.toml"
# Formats 1 to 3 were released with no `kind`, and had one kind each.
_IMPLIED_KINDS = {1: SYLLABLES, 2: HSMM, 3: WORDS}
_RANGE_LIMITS_HZ = (40, 800)
_PACE_LIMITS = (0.5, 2)


@dataclass(frozen=True)
class Description:
    low_hz: float  # level 1 of running speech
    high_hz: float  # level 5
    summary: str = ""
    credit: str = ""
    licence: str = ""
    kind: str = SYLLABLES  # a key of KINDS
    pace: float = 1.0  # of its running speech, against the usual

    # These two are released, in Python and in the server's list of voices.
    @property
    def is_statistical(self) -> bool:
        return not KINDS[self.kind].has_bank

    @property
    def has_words(self) -> bool:
        return self.kind == WORDS


def check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,63}", name) or name.endswith("."):
        raise TtsError(f"{name!r} cannot name a voice; use up to 64 letters, digits, - and _")
    return name


def read_description(folder: Path) -> Description:
    return description_from(read_toml(folder / FILE_NAME), folder / FILE_NAME)


def description_from(table: dict[str, Any], path: Path) -> Description:
    version = table.get("format", 1)
    if version not in [each.format for each in KINDS.values()]:
        raise TtsError(f"{path} has format {version!r}; upgrade mandarin-tts to open it")
    if (kind := str(table.get("kind", _IMPLIED_KINDS.get(version)))) not in KINDS:
        raise TtsError(f"{path} has the kind {kind!r}; upgrade mandarin-tts to open it")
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
    return Description(low, high, summary, credit, licence, kind, pace)


def write_description(folder: Path, description: Description) -> None:
    values = asdict(description)
    if description.pace == 1:
        del values["pace"]
    # A JSON string is a TOML string too, but for the delete character.
    lines = [
        f"{key} = {json.dumps(value, ensure_ascii=False)}\n".replace("\x7f", "")
        for key, value in {"format": KINDS[description.kind].format, **values}.items()
    ]
    write_atomically(folder / FILE_NAME, "".join(lines).encode(errors="replace"))


def change_kind(folder: Path, kind: str) -> None:
    """Rewrite the kind and its format, and leave the user's other lines as they are."""
    text = decode_bytes((folder / FILE_NAME).read_bytes(), name=FILE_NAME)
    for key in ("format", "kind"):
        text = re.sub(rf"""(?m)^[ \t]*["']?{key}["']?[ \t]*=.*\n?""", "", text, count=1)
    write_atomically(folder / FILE_NAME, f'format = {KINDS[kind].format}\nkind = "{kind}"\n{text}')
