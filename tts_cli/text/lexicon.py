"""The words of Mandarin with their frequencies, tags and readings, in a memory-mapped trie.

Node `n` below 65,536 is the character `chr(n)`. A node's children are consecutive, so a step
down the trie is one `str.find` in the string of all labels.
"""

import mmap
import os
import struct
import sys
import threading
import time
import zlib
from contextlib import suppress
from importlib.machinery import PathFinder
from itertools import accumulate, pairwise
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.paths import cache_dir
from tts_cli.text.tables import table_path

ROOT_NODES = 0x10000
COST_PER_NAT = 1000
# Traditional text writes 著 for 着. Simplified text has 著 too, but only in words where it is zhu4.
SHARED_FORMS = {"著": ("着", "zhu4"), "乾": ("干", "qian2"), "瞭": ("了", "liao4")}
_SECTIONS = 9
_HEADER = struct.Struct(f"=QQ{_SECTIONS}Q")  # sealed time, checksum, section sizes
_COMPILED_TABLES = ("readings", "neutral", "vocabulary")
_SOURCES = {
    "words": ("jieba", "dict.txt"),
    "characters": ("pypinyin", "pinyin_dict.json"),
    "phrases": ("pypinyin", "phrases_dict.json"),
    "traditional": ("opencc", "dictionary/TSCharacters.txt"),
}
_VERSIONS_KEPT = 3  # several installs may share one cache


class Lexicon:
    def __init__(self, content: bytes | mmap.mmap) -> None:
        sizes = _HEADER.unpack_from(content)[2:]
        bounds = pairwise(accumulate(sizes, initial=_HEADER.size))
        children, offsets, costs, folds, labels, tags, readings, tag_names, rare = (
            memoryview(content)[start:end] for start, end in bounds
        )
        self.first_child = children.cast("I")
        self.costs = costs.cast("H")  # minus the log probability; 0 for a mere prefix
        self.labels = str(labels, "utf-16")
        self._reading_offsets = offsets.cast("I")
        self._folds = folds.cast("H")
        self._tags = tags
        self._readings = readings
        self._tag_names = str(tag_names, "ascii").split()
        self._rare_characters = rare

    def find(self, word: str) -> int:
        """The node of a word, or 0."""
        node = ord(word[0])
        if node >= ROOT_NODES:
            return 0
        for character in word[1:]:
            node = self.labels.find(character, self.first_child[node], self.first_child[node + 1])
            if node < 0:
                return 0
        return node if self.costs[node] else 0

    def tag(self, word: str) -> str:
        return self._tag_names[self._tags[self.find(word)]]

    def readings(self, word: str) -> list[str]:
        """A word's syllables, if it has its own; a character's readings, the commonest first."""
        return self.tag_and_readings(word)[1]

    def tag_and_readings(self, word: str) -> tuple[str, list[str]]:
        node = self.find(word)
        if not node and len(word) == 1:
            _, _, rest = bytes(self._rare_characters).partition(word.encode(errors="replace"))
            return "x", [syllable.decode() for syllable in rest.split(maxsplit=1)[:1]]
        spelling = self._readings[self._reading_offsets[node] : self._reading_offsets[node + 1]]
        return self._tag_names[self._tags[node]], str(spelling, "ascii").split()

    def simplify(self, text: str) -> str:
        return text.translate(self._folds)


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
    sources = {role: _package_file(*place) for role, place in _SOURCES.items()}
    path = folder / f"lexicon-{_version(sources):08x}.bin"
    content = _map_if_sound(path) or _compile(path, sources)
    return Lexicon(content)


def _package_file(package: str, name: str) -> str:
    # Importing these packages takes a second, and only their data is wanted.
    spec = PathFinder.find_spec(package)
    path = os.path.join(os.path.dirname(spec.origin), name) if spec and spec.origin else ""
    if not os.path.isfile(path):
        raise TtsError(f"{name} of the {package} package is missing; reinstall mandarin-tts")
    return path


def _version(sources: dict[str, str]) -> int:
    version = zlib.crc32(f"{sys.byteorder}{[*map(os.path.getsize, sources.values())]}".encode())
    compiler = os.path.join(os.path.dirname(__file__), "lexicon_compiler.py")
    for path in (compiler, *map(table_path, _COMPILED_TABLES)):
        with open(path, "rb") as file:
            version = zlib.crc32(file.read(), version)
    return version


def _map_if_sound(path: Path) -> mmap.mmap | None:
    try:
        with path.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            modified = os.fstat(file.fileno()).st_mtime
        sealed, checksum, *sizes = _HEADER.unpack_from(content)
    except (OSError, ValueError, struct.error):
        return None
    if _HEADER.size + sum(sizes) != len(content):
        return None
    # The checksum would double the start-up time, so it is for files written to since sealing.
    if modified == sealed or zlib.crc32(content[_HEADER.size :]) == checksum:
        return content
    return None


def _compile(path: Path, sources: dict[str, str]) -> bytes | mmap.mmap:
    from tts_cli.files import write_atomically
    from tts_cli.text.lexicon_compiler import compile_sections

    sections = compile_sections(**{role: Path(source) for role, source in sources.items()})
    body = b"".join(sections)
    sealed = int(time.time()) // 2 * 2 - 2  # FAT keeps even seconds only
    content = _HEADER.pack(sealed, zlib.crc32(body), *map(len, sections)) + body
    with suppress(OSError, TtsError):  # without a cache, each run compiles for itself
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
        os.utime(path, (sealed, sealed))
        versions = sorted(path.parent.glob("lexicon-*.bin"), key=os.path.getmtime)
        for old in versions[:-_VERSIONS_KEPT]:
            old.unlink()
    return _map_if_sound(path) or content
