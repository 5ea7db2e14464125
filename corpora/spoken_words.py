"""The words of audio-cmn's `64k/hsk` (Yue Tan, the Shtooka project; CC BY-SA), from its folder."""

import re
import zlib
from pathlib import Path


def all_words(folder: Path) -> dict[str, Path]:
    """By word, in an order that looks random. Patterns with gaps, such as 越_越_, are left out."""
    paths = {path.stem.removeprefix("cmn-"): path for path in folder.glob("cmn-*.mp3")}
    return {
        word: paths[word] for word in sorted(paths, key=_draw) if re.fullmatch("[一-鿿]+", word)
    }


def recorded_words(folder: Path, *, lengths: range, held_out: bool) -> dict[str, Path]:
    """Half are held out of all fitting and tuning."""
    return {
        word: path
        for word, path in all_words(folder).items()
        if len(word) in lengths and (_draw(word) % 2 == 0) == held_out
    }


def _draw(word: str) -> int:
    return zlib.crc32(word.encode()) >> 3
