"""Changing a voice under a lock, and making a new one appear whole or not at all."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter


@contextmanager
def locked(folder: Path, reporter: Reporter) -> Iterator[None]:
    """The system frees this lock when its holder dies, however it dies."""
    lock = FileLock(folder.with_name(f".{folder.name}.lock"))
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            reporter.note(f"Waiting for another process that is working on the voice {folder.name}")
            lock.acquire()
    except OSError as error:
        raise _unwritable(folder, error) from error
    try:
        yield
    finally:
        lock.release()


@contextmanager
def staged(folder: Path, parts: Iterable[str] = ("units", "pitchmarks")) -> Iterator[Path]:
    """Yield a folder of empty `parts` that then becomes `folder`. The caller holds the lock."""
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise TtsError(f"{folder} already exists; choose another name, or move it away")
    staging = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(staging, ignore_errors=True)
    try:
        staging.mkdir(parents=True)
        for part in parts:
            (staging / part).mkdir()
        yield staging
        if folder.exists():
            folder.rmdir()
        staging.rename(folder)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(folder, error) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _unwritable(folder: Path, error: OSError) -> TtsError:
    return TtsError(
        f"cannot write {folder}: {error.strerror}; "
        "set MANDARIN_TTS_HOME to a writable folder with room"
    )
