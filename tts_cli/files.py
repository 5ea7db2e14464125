"""Writing files so that a reader sees the old one or the whole new one, never a part."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tts_cli.errors import TtsError


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that replaces `path` when the block ends without an error."""
    try:
        old_mode = _mode(path)
        if old_mode is not None and not stat.S_ISREG(old_mode):
            # A device or a named pipe must be written to, not replaced.
            with path.open("wb") as device:
                yield device
            return
        if old_mode is not None and not os.access(path, os.W_OK):
            raise PermissionError(13, "Permission denied")
        target = path.resolve() if path.is_symlink() else path
        partial = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
        try:
            with partial.open("x+b") as file:
                yield file
            if old_mode is not None:
                partial.chmod(stat.S_IMODE(old_mode))
            partial.replace(target)
        except BaseException:
            with suppress(OSError):
                partial.unlink()
            raise
    except BrokenPipeError:
        raise
    except OSError as error:
        raise TtsError(
            f"cannot write {path}: {error.strerror or error}; "
            "choose a file in a folder that exists, is writable and has room"
        ) from error


def write_atomically(path: Path, content: bytes | str) -> None:
    with atomic_writer(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def _mode(path: Path) -> int | None:
    try:
        return path.stat().st_mode
    except FileNotFoundError:
        return None
