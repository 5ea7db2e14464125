"""Model files of any kind: .npz archives, which are checked since voices are passed around."""

import zipfile
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer

Model = TypeVar("Model")
Parser = Callable[[Mapping[str, Any]], Model]
_LARGEST_BYTES = 128 << 20


def write_arrays(path: Path, version: int, arrays: Mapping[str, Any]) -> None:
    with atomic_writer(path) as file:
        np.savez(file, format=version, **arrays)


def read_arrays(path: Path, version: int, parse: Parser[Model]) -> Model:
    """Return what `parse` makes of the arrays. It is kept in memory until the file changes."""
    try:
        status = path.stat()
        return _read(path, version, parse, status.st_size, status.st_mtime_ns)
    except TtsError:
        raise
    # An array's header is Python text, so a changed byte there can raise nearly anything.
    except Exception as error:
        raise TtsError(
            f"{path} is missing or damaged; install, train or adapt the voice again"
        ) from error


def require(*conditions: Any) -> None:
    """Have a parser refuse the file unless each condition holds throughout."""
    if not all(map(np.all, conditions)):
        raise ValueError


@lru_cache(maxsize=8)
def _read(path: Path, version: int, parse: Parser[Any], size: int, changed_ns: int) -> Any:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_BYTES:
            raise TtsError(f"{path} unpacks to over 128 MiB, which no model does; do not trust it")
    with np.load(path, allow_pickle=False) as arrays:
        if arrays["format"] != version:
            raise TtsError(f"{path} has format {arrays['format']}; upgrade mandarin-tts to open it")
        return parse(arrays)
