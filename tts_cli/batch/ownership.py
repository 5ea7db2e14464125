"""Which files of an output folder a batch made itself. Any other is set aside, not overwritten."""

import filecmp
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from tts_cli.reporting import Reporter

_BLOCK_BYTES = 1 << 20
_TOGETHER_NS = 50_000_000  # files that were written within this time belong together


class Record(NamedTuple):
    """A file as a batch left it. Releases that keep no records skip these lines of the journal."""

    file: str
    stamp: str  # its size and time
    checksum: str = ""  # by which it is still known in a copy of the folder

    @property
    def journal_line(self) -> str:
        return "\t".join(self) + "\n"


Records = Mapping[str, Record]  # by file


def file_stamp(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size}:{status.st_mtime_ns}"


def record_of(folder: Path, file: str) -> Record:
    return Record(file, file_stamp(folder / file), _checksum(folder / file))


def written_with(folder: Path, files: Iterable[str], stamp: str) -> Iterator[Record]:
    """Yield records of the files that are as old as the one that had `stamp`.

    Earlier releases noted only their sound files, and this is how their other files are known.
    """
    with suppress(ValueError):
        time_ns = int(stamp.partition(":")[2])
        for file in files:
            own = file_stamp(folder / file)
            if own and abs(int(own.partition(":")[2]) - time_ns) < _TOGETHER_NS:
                yield Record(file, own)


@contextmanager
def making_room(
    folder: Path, files: Iterable[str], records: Records, reporter: Reporter
) -> Iterator[None]:
    """Move away those of `files` that are not as recorded, for the block to write them anew."""
    moved: dict[Path, Path] = {}
    try:
        for file in files:
            if (path := folder / file).is_file() and not _is_as_recorded(path, records.get(file)):
                names = (path.with_suffix(f".old{number or ''}{path.suffix}") for number in count())
                moved[path] = path.rename(next(name for name in names if not name.exists()))
        yield
    finally:
        for path, aside in moved.items():
            if not path.exists():
                aside.rename(path)
            elif filecmp.cmp(path, aside, shallow=False) and not aside.is_symlink():
                aside.unlink()
            else:
                cause = "is not as a batch left it"
                reporter.note(f"{path.name} {cause}, so it is kept as {aside.name}")


def _is_as_recorded(path: Path, record: Record | None) -> bool:
    return record is not None and (
        record.stamp == file_stamp(path) or record.checksum == _checksum(path)
    )


def _checksum(path: Path) -> str:
    checksum = size = 0
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            checksum, size = zlib.crc32(block, checksum), size + len(block)
    return f"{size}:{checksum:08x}"
