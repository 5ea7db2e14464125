"""The index: every unit's samples and grains in one memory-mapped file, which can be rebuilt."""

import json
import mmap
import os
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.files import atomic_writer

FILE_NAME = "index.bin"
_MAGIC = b"mandarin-tts index 2\n"
_ALIGNMENT = 64
FULL_SCALE = 32768


class Index:
    """Arrays by unit, by grain (one for each pitch mark) and by base (a toneless syllable)."""

    def __init__(self, names: list[str], bases: list[str], arrays: Mapping[str, NDArray[Any]]):
        self.names = names
        self.bases = {base: number for number, base in enumerate(bases)}
        self.arrays = arrays
        self.samples = arrays["samples"]  # 16-bit, with silence before the first and after the last
        self.candidates = arrays["candidates"]  # by base: its units, the last one repeated to fill
        self.lacking = {bases[number] for number in arrays["lacking_bases"].tolist()}
        self.unit_first_grain = arrays["unit_first_grain"]
        self.unit_last_grain = arrays["unit_last_grain"]
        self.unit_octaves = arrays["unit_octaves"]  # log2 of the median F0
        self.unit_body = arrays["unit_body"]
        self.unit_flaw = arrays["unit_flaw"]  # the cost of choosing it, whatever the target
        self.unit_noise = arrays["unit_noise"]  # where its initial starts and stops in `samples`
        self.grain_centre = arrays["grain_centre"]  # in `samples`
        self.grain_period = arrays["grain_period"]
        self.grain_fade = arrays["grain_fade"]  # how far the voice has died away: 0 to 1
        self.grain_progress = arrays["grain_progress"]  # 2 * unit + the share of the warp done


def fingerprint(folder: Path, parts: Iterable[str] = ("units", "pitchmarks")) -> int:
    """A number that changes whenever a file in those parts does."""
    stamps = []
    for part in parts:
        try:
            with os.scandir(folder / part) as entries:
                for entry in entries:
                    status = entry.stat(follow_symlinks=not entry.is_symlink() or entry.is_file())
                    stamps.append(f"{entry.name} {status.st_size} {status.st_mtime_ns}")
        except FileNotFoundError:
            continue
    return zlib.crc32("\n".join(sorted(stamps)).encode(errors="replace"))


def write_index(folder: Path, index: Index, source_fingerprint: int) -> None:
    layout, offset = {}, 0
    for name, array in index.arrays.items():
        layout[name] = (array.dtype.str, array.shape, offset)
        offset += _aligned(array.nbytes)
    header = {
        "fingerprint": source_fingerprint,
        "names": index.names,
        "bases": list(index.bases),
        "arrays": layout,
        "bytes": offset,
        "checksum": _checksum(index),
    }
    head = _MAGIC + json.dumps(header).encode() + b"\n"
    with atomic_writer(folder / FILE_NAME) as file:
        for block in (head, *(array.tobytes() for array in index.arrays.values())):
            file.write(block.ljust(_aligned(len(block)), b"\0"))


def read_index(folder: Path) -> Index | None:
    """None when the index is missing, damaged, of another version, or older than its sources."""
    try:
        with (folder / FILE_NAME).open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                return None
            header = json.loads(file.readline())
            body = _aligned(file.tell())
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        if len(memory) != body + header["bytes"] or header["fingerprint"] != fingerprint(folder):
            return None
        arrays = {
            name: np.ndarray(shape, dtype, memory, body + offset)
            for name, (dtype, shape, offset) in header["arrays"].items()
        }
        index = Index(header["names"], header["bases"], arrays)
        return index if _checksum(index) == header["checksum"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _checksum(index: Index) -> int:
    """Covers the tables, which steer the engine; reading all the samples would slow start-up."""
    checksum = 0
    for name, array in index.arrays.items():
        if name != "samples":
            checksum = zlib.crc32(array.data, checksum)
    return checksum


def _aligned(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT
