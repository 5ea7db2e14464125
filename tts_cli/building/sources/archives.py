"""Reading the files of a folder or an archive into memory, within limits.

Nothing is ever unpacked to a path that an archive names.
"""

import io
import lzma
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from tts_cli.errors import TtsError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

MOST_FILES = 50_000
LARGEST_FILE_BYTES = 32 << 20
LARGEST_TOTAL_BYTES = 2 << 30
ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz", ".zst", ".deb", ".voice")

_AR_MAGIC = b"!<arch>\n"
_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_Member = tuple[str, int, Callable[[], IO[bytes] | None]]  # path, size, how to open it


def read_files(
    source: Path, is_wanted: Callable[[PurePosixPath], object]
) -> dict[PurePosixPath, bytes]:
    """Return the content of each wanted regular file, by its path inside `source`."""
    files, total = {}, 0
    try:
        for count, (name, size, open_member) in enumerate(_members(source), 1):
            path = PurePosixPath(name.replace("\\", "/"))
            is_kept = not path.name.startswith("._") and is_wanted(path)
            # An archive's other members must be unpacked too, to get past them.
            total += size if is_kept or not source.is_dir() else 0
            if count > MOST_FILES or total > LARGEST_TOTAL_BYTES:
                raise TtsError(
                    f"{source} holds over {MOST_FILES:,} files or 2 GiB; give only the recordings"
                )
            if is_kept and size > LARGEST_FILE_BYTES:
                raise TtsError(f"{name} in {source} is larger than 32 MiB; leave it out")
            if is_kept and (member := open_member()):
                with member:
                    files[path] = member.read(size)
    except FileNotFoundError as error:
        raise TtsError(f"{error.filename} does not exist; check the path") from error
    except PermissionError as error:
        raise TtsError(f"cannot read {error.filename}; check its permissions") from error
    except (
        OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError,
        tarfile.TarError, zipfile.BadZipFile, zstd.ZstdError,
    ) as error:  # fmt: skip
        raise TtsError(
            f"{source} is damaged, encrypted or no archive; "
            "give a folder, or a zip, tar or deb file"
        ) from error
    return files


def _members(source: Path) -> Iterator[_Member]:
    if source.is_dir():
        for path in source.rglob("*"):
            if path.is_file():
                name = path.relative_to(source).as_posix()
                yield name, path.stat().st_size, partial(io.FileIO, path)
        return
    with source.open("rb") as file:
        magic = file.read(len(_AR_MAGIC))
        if magic == _AR_MAGIC:
            yield from _tar_members(_debian_data(file))
        elif magic.startswith(b"PK"):
            yield from _zip_members(file)
        else:
            file.seek(0)
            yield from _tar_members(file)


def _zip_members(file: IO[bytes]) -> Iterator[_Member]:
    with zipfile.ZipFile(file) as archive:
        for info in archive.infolist():
            is_link = info.external_attr >> 28 == 0xA
            if not info.is_dir() and not is_link:
                yield _zip_name(info), info.file_size, partial(archive.open, info)


def _zip_name(info: zipfile.ZipInfo) -> str:
    """Return a member's name, which many archivers write in UTF-8 or GB18030 without saying so."""
    if not info.flag_bits & 0x800:
        for encoding in ("utf-8", "gb18030"):
            try:
                return info.filename.encode("cp437").decode(encoding)
            except UnicodeError:
                continue
    return info.filename


def _tar_members(file: IO[bytes]) -> Iterator[_Member]:
    is_zstd = file.read(len(_ZSTD_MAGIC)) == _ZSTD_MAGIC  # as Ubuntu's packages are
    file.seek(0)
    stream = zstd.ZstdFile(file) if is_zstd else file
    with tarfile.open(fileobj=stream, mode="r:*", encoding="utf-8") as archive:
        for info in archive:
            open_member = partial(archive.extractfile, info) if info.isfile() else lambda: None
            yield info.name, info.size, open_member


def _debian_data(file: IO[bytes]) -> IO[bytes]:
    """Return the data.tar of a .deb, an ar archive: 60-byte headers, then even-sized members."""
    while header := file.read(60):
        size = int(header[48:58])
        if not 0 <= size <= LARGEST_TOTAL_BYTES:
            break
        if header.startswith(b"data.tar"):
            return io.BytesIO(file.read(size))
        file.seek(size + size % 2, io.SEEK_CUR)
    raise ValueError("no data.tar")
