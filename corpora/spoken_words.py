"""The words of audio-cmn's `64k/hsk` (Yue Tan, the Shtooka project; CC BY-SA), from its folder."""

import re
import zlib
from pathlib import Path


def recorded_words(folder: Path, *, lengths: range, held_out: bool) -> dict[str, Path]:
    """By word, in an order that looks random. Half are held out of all fitting and tuning."""
    paths = {path.stem.removeprefix("cmn-"): path for path in folder.glob("cmn-*.mp3")}
    return {
        word: paths[word]
        for word in sorted(paths, key=_draw)
        if len(word) in lengths
        and re.fullmatch("[一-鿿]+", word)
        and (_draw(word) % 2 == 0) == held_out
    }


def _draw(word: str) -> int:
    return zlib.crc32(word.encode()) >> 3
