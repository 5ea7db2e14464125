"""TOML files, in whichever encoding an editor saved them."""

import tomllib
from pathlib import Path
from typing import Any

from tts_cli.documents.decoding import read_text_file
from tts_cli.errors import TtsError

_LARGEST_BYTES = 1 << 20


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text_file(path, max_bytes=_LARGEST_BYTES))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise TtsError(f"{path} is not valid TOML: {error}; correct it") from error
