"""Lexicon loading: compiled on first use, then memory-mapped from the cache."""

import mmap
import os
import struct
import sys
import threading
import time
import zlib
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.language.tables import table_path
from tts_cli.language.trie import HEADER, Lexicon
from tts_cli.paths import cache_dir

_COMPILED_TABLES = ("readings", "terms", "neutral", "vocabulary")
_SOURCES = {
    "words": ("jieba", "dict.txt"),
    "characters": ("pypinyin", "pinyin_dict.json"),
    "phrases": ("pypinyin", "phrases_dict.json"),
    "traditional": ("opencc", "dictionary/TSCharacters.txt"),
}
_VERSIONS_KEPT = 3  # several installs may share one cache


_lock = threading.Lock()
_loaded: list[Lexicon] = []


def lexicon() -> Lexicon:
    if not _loaded:
        with _lock:
            if not _loaded:
                _loaded.append(load_lexicon(cache_dir()))
    return _loaded[0]


def load_lexicon(folder: Path) -> Lexicon:
    """Map the compiled lexicon in `folder`, compiling it first if it is missing or damaged."""
    sources = {role: package_file(*place) for role, place in _SOURCES.items()}
    path = folder / f"lexicon-{_source_checksum(sources):08x}.bin"
    content = _map_if_valid(path) or _compile(path, sources)
    return Lexicon(content)


def package_file(package: str, name: str) -> str:
    # Importing these packages takes a second, and only their data is wanted.
    spec = PathFinder.find_spec(package)
    path = os.path.join(os.path.dirname(spec.origin), name) if spec and spec.origin else ""
    if not os.path.isfile(path):
        raise TtsError(f"{name} of the {package} package is missing; reinstall mandarin-tts")
    return path


def _source_checksum(sources: dict[str, str]) -> int:
    version = zlib.crc32(f"{sys.byteorder}{[*map(os.path.getsize, sources.values())]}".encode())
    compiler = os.path.join(os.path.dirname(__file__), "compiler.py")
    for path in (compiler, *map(table_path, _COMPILED_TABLES)):
        with open(path, "rb") as file:
            version = zlib.crc32(file.read(), version)
    return version


def _map_if_valid(path: Path) -> mmap.mmap | None:
    try:
        with path.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            modified = os.fstat(file.fileno()).st_mtime
        stamp, checksum, *sizes = HEADER.unpack_from(content)
    except (OSError, ValueError, struct.error):
        return None
    if HEADER.size + sum(sizes) != len(content):
        return None
    # The checksum would double the start-up time, so only a changed file is checked.
    if modified == stamp or zlib.crc32(content[HEADER.size :]) == checksum:
        return content
    return None


def _compile(path: Path, sources: dict[str, str]) -> bytes | mmap.mmap:
    from tts_cli.files import write_atomically
    from tts_cli.language.compiler import compile_sections

    sections = compile_sections(**{role: Path(source) for role, source in sources.items()})
    body = b"".join(sections)
    stamp = int(time.time()) // 2 * 2 - 2  # FAT keeps even seconds only
    content = HEADER.pack(stamp, zlib.crc32(body), *map(len, sections)) + body
    with suppress(OSError, TtsError):  # without a cache, each run compiles for itself
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
        os.utime(path, (stamp, stamp))
        versions = sorted(path.parent.glob("lexicon-*.bin"), key=os.path.getmtime)
        for old in versions[:-_VERSIONS_KEPT]:
            old.unlink()
    return _map_if_valid(path) or content
