"""Atomic file writes: a reader sees the old file or the whole new one, never a part."""

import os
import re
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import IO, BinaryIO

from tts_cli.errors import TtsError


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that replaces `path` when the block ends without an error."""
    with explain_write_errors(path):
        old_mode = _mode(path)
        if old_mode is not None and not stat.S_ISREG(old_mode):
            # A device or a named pipe must be written to, not replaced.
            with _closing(path.open("wb")) as device:
                yield device
            return
        if old_mode is not None and not os.access(path, os.W_OK):
            raise PermissionError(13, "Permission denied")
        target = path.resolve() if path.is_symlink() else path
        _remove_stale_parts(os.path.abspath(target.parent))
        with _partial_file(target) as (partial, opened):
            with _closing(opened) as file:
                yield file
            if old_mode is not None:
                partial.chmod(stat.S_IMODE(old_mode))
            partial.replace(target)


@contextmanager
def explain_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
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


def folder_stamp(*folders: Path, others: Iterable[str] = ()) -> int:
    """Return a number that changes with the name, size or time of any file in the folders."""
    stamps = list(others)
    for folder in folders:
        with suppress(FileNotFoundError), os.scandir(folder) as entries:
            for entry in entries:
                status = entry.stat(follow_symlinks=not entry.is_symlink() or entry.is_file())
                stamps.append(f"{entry.name} {status.st_size} {status.st_mtime_ns}")
    return zlib.crc32("\n".join(sorted(stamps)).encode(errors="replace"))


def write_all(stream: IO[bytes], data: bytes) -> None:
    """Write all the data. A signal, such as Ctrl-Z, can cut an unbuffered write short."""
    rest = memoryview(data)
    while rest:
        rest = rest[stream.write(rest) or 0 :]
    stream.flush()


@contextmanager
def _closing(file: BinaryIO) -> Iterator[BinaryIO]:
    """Yield the file and close it; a failure to close does not hide an earlier error."""
    try:
        yield file
    except BaseException:
        with suppress(OSError):
            file.close()
        raise
    file.close()


@contextmanager
def _partial_file(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """Yield a temporary file beside `target`, locked so that no other run removes it."""
    with ExitStack() as stack:
        while True:
            partial = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
            stack.callback(_remove, partial)
            file = partial.open("x+b")
            if sys.platform != "win32":  # where an open file cannot be removed anyway
                import fcntl

                stack.callback(os.close, holder := os.dup(file.fileno()))
                with suppress(OSError):
                    fcntl.flock(holder, fcntl.LOCK_EX)
            if partial.exists():
                break
            file.close()
        yield partial, file


@lru_cache(maxsize=256)
def _remove_stale_parts(folder: str) -> None:
    """Remove the .part files that killed runs left in the folder."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            is_ours = entry.name[-5:] == ".part" and re.fullmatch(
                r"\..+\.[0-9a-f]{8}\.part", entry.name
            )
            if is_ours and entry.is_file(follow_symlinks=False):
                _remove_unless_locked(entry.path)


def _remove_unless_locked(path: str) -> None:
    with suppress(OSError), ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(stack.enter_context(open(path, "r+b")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        os.unlink(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _mode(path: Path) -> int | None:
    try:
        return path.stat().st_mode
    except FileNotFoundError:
        return None
