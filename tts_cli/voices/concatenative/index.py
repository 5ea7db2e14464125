"""The index: every unit's samples and grains in one memory-mapped file, which can be rebuilt."""

import json
import mmap
import os
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.files import atomic_writer, folder_stamp

FILE_NAME = "index.bin"
WORDS_FOLDER = "words"
_MAGIC = b"mandarin-tts index 4\n"
_ALIGNMENT = 64
FULL_SCALE = 32768


class WordUnits(NamedTuple):
    """The phonetic context and join features of each unit, in a voice that has words."""

    word: Ints  # its number in `word_files`, or -1
    context: Ints  # its tone; the left and right context classes; the left and right syllables
    is_contiguous: Bools  # it follows the unit before it in one recording
    edges_db: Floats  # coarse spectra at its start and its end
    rise: Floats  # of its pitch, in octaves
    lead: Ints  # the samples before its voice
    level_db: Floats


class Index:
    """Arrays by unit, by grain (one for each pitch mark) and by base (a toneless syllable)."""

    def __init__(
        self,
        names: list[str],
        bases: list[str],
        word_files: list[str],
        arrays: Mapping[str, NDArray[Any]],
    ):
        self.names = names
        self.bases = {base: number for number, base in enumerate(bases)}
        self.word_files = word_files
        self.arrays = arrays
        self.samples = arrays["samples"]  # 16-bit, with silence before the first and after the last
        self.candidates = arrays["candidates"]  # the units, sorted by base
        self.base_first_candidate = arrays["base_first_candidate"]  # and then their number
        self.lacking = {bases[number] for number in arrays["lacking_bases"].tolist()}
        self.unit_first_grain = arrays["unit_first_grain"]
        self.unit_last_grain = arrays["unit_last_grain"]
        self.unit_length = arrays["unit_length"]  # of its voice, in samples
        self.unit_octaves = arrays["unit_octaves"]  # log2 of the median F0
        self.usual_octaves = float(self.unit_octaves.mean())
        self.unit_body = arrays["unit_body"]
        self.unit_penalty = arrays["unit_flaw"]  # its cost, whatever the target
        self.unit_noise = arrays["unit_noise"]  # where its initial starts and stops in `samples`
        self.grain_centre = arrays["grain_centre"]  # in `samples`
        self.grain_period = arrays["grain_period"]
        self.grain_fade = arrays["grain_fade"]  # how far the voice has died away: 0 to 1
        self.grain_progress = arrays["grain_progress"]  # 2 * unit + the share of the warp done

    @cached_property
    def word_units(self) -> WordUnits:
        """The arrays that only an index with `word_files` has."""
        stored = ("word", "setting", "runs_on", "edges_db", "rise", "lead", "level_db")
        return WordUnits._make(self.arrays[f"unit_{name}"] for name in stored)

    def has_changed_words(self, folder: Path, numbers: Iterable[int] | None = None) -> bool:
        """Return whether a file of those words, or of any, was saved since the index was built."""
        return any(
            word_stamp(folder, self.word_files[number]) != self.arrays["word_stamp"][number]
            for number in (range(len(self.word_files)) if numbers is None else numbers)
        )


class Contents(NamedTuple):
    """An index whose samples are still in pieces, which saves a copy of them."""

    names: list[str]
    bases: list[str]
    word_files: list[str]
    tables: dict[str, NDArray[Any]]
    sounds: list[NDArray[np.int16]]

    def in_memory(self) -> Index:
        arrays = {**self.tables, "samples": np.concatenate(self.sounds)}
        return Index(self.names, self.bases, self.word_files, arrays)


def fingerprint(folder: Path) -> int:
    """Return a number that changes whenever a unit or a mark file does, or words come or go."""
    # Words are too many to look at each; see word_stamp.
    words = folder / WORDS_FOLDER
    changed = [str(words.stat().st_mtime_ns)] if words.is_dir() else []
    return folder_stamp(folder / "units", folder / "pitchmarks", others=changed)


def word_stamp(folder: Path, file_name: str) -> int:
    """Return a number that changes whenever that word's recording, cuts or marks do."""
    stem, suffix = os.path.splitext(os.path.join(folder, WORDS_FOLDER, file_name))
    stamps = []
    for each in (suffix, ".TextGrid", ".PointProcess"):
        with suppress(OSError):
            status = os.stat(stem + each)
            stamps.append((status.st_size, status.st_mtime_ns))
    return zlib.crc32(str(stamps).encode())


def write_index(folder: Path, contents: Contents, source_fingerprint: int) -> None:
    layout, offset = {}, 0
    for name, table in contents.tables.items():
        layout[name] = (table.dtype.str, table.shape, offset)
        offset += _aligned(table.nbytes)
    length = sum(map(len, contents.sounds))
    header = {
        "fingerprint": source_fingerprint,
        "names": contents.names,
        "bases": contents.bases,
        "word_files": contents.word_files,
        "arrays": {**layout, "samples": ("<i2", (length,), offset)},
        "bytes": offset + 2 * length,
        "checksum": _checksum(contents.tables),
    }
    head = _MAGIC + json.dumps(header).encode() + b"\n"
    with atomic_writer(folder / FILE_NAME) as file:
        for block in (head, *(table.tobytes() for table in contents.tables.values())):
            file.write(block.ljust(_aligned(len(block)), b"\0"))
        file.writelines(sound.tobytes() for sound in contents.sounds)


def read_index(folder: Path, source_fingerprint: int) -> Index | None:
    """Return the index, or None if it is missing, damaged, of another version, or out of date."""
    try:
        with (folder / FILE_NAME).open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                return None
            header = json.loads(file.readline())
            body = _aligned(file.tell())
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        if len(memory) != body + header["bytes"] or header["fingerprint"] != source_fingerprint:
            return None
        arrays = {
            name: np.ndarray(shape, dtype, memory, body + offset)
            for name, (dtype, shape, offset) in header["arrays"].items()
        }
        index = Index(header["names"], header["bases"], header["word_files"], arrays)
        return index if _checksum(arrays) == header["checksum"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _checksum(arrays: Mapping[str, NDArray[Any]]) -> int:
    """Return the CRC of the tables alone: reading all the samples would slow start-up."""
    checksum = 0
    for name, array in arrays.items():
        if name != "samples":
            checksum = zlib.crc32(array.data, checksum)
    return checksum


def _aligned(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT
