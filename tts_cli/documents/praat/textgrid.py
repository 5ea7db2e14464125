"""Praat's TextGrids: interval tiers, read from the long, short or binary form."""

import re
import struct
from collections.abc import Callable
from io import BytesIO
from typing import NamedTuple

from tts_cli.documents.decoding import decode_bytes
from tts_cli.documents.praat.objects import BINARY_MARK, NUMBER, text_head

_BINARY_HEAD = BINARY_MARK + b"\x08TextGrid"
_TOKEN = re.compile(rf'"((?:[^"]|"")*)"|![^\n]*|\[[^\]\n]*\]|({NUMBER.pattern})')


class Interval(NamedTuple):
    start_s: float
    end_s: float
    text: str


class _Reader(NamedTuple):
    """Functions that each read the next value of one type."""

    time_s: Callable[[], float]
    size: Callable[[], int]
    class_name: Callable[[], str]
    text: Callable[[], str]


def read_interval_tiers(content: bytes, *, name: str) -> dict[str, list[Interval]] | None:
    """Return the interval tiers by name, or None if it is no valid TextGrid."""
    try:
        is_binary = content.startswith(BINARY_MARK)
        read = (
            _binary_reader(content) if is_binary else _text_reader(decode_bytes(content, name=name))
        )
        tiers: dict[str, list[Interval]] = {}
        for _ in range(read.size()):
            kind, tier, _, _ = read.class_name(), read.text(), read.time_s(), read.time_s()
            if kind == "IntervalTier":
                found = [
                    Interval(read.time_s(), read.time_s(), read.text()) for _ in range(read.size())
                ]
                tiers.setdefault(tier, found)
            else:
                for _ in range(read.size()):
                    read.time_s(), read.text()
    except (ValueError, OverflowError, struct.error):
        return None
    return tiers


def grid_head(end_s: float, tier_count: int) -> str:
    lines = [*text_head("TextGrid", end_s), "tiers? <exists>", f"size = {tier_count}", "item []:\n"]
    return "\n".join(lines)


def tier_head(number: int, name: str, end_s: float, count: int, *, of_points: bool = False) -> str:
    kind, items = ("TextTier", "points") if of_points else ("IntervalTier", "intervals")
    return (
        f'    item [{number}]:\n        class = "{kind}"\n        name = "{name}"\n'
        f"        xmin = 0\n        xmax = {end_s:.7f}\n"
        f"        {items}: size = {count}\n"
    )


def point_lines(number: int, time_s: float, text: str) -> str:
    quoted = text.replace('"', '""')
    return (
        f"        points [{number}]:\n"
        f"            number = {time_s:.7f}\n"
        f'            mark = "{quoted}"\n'
    )


def interval_lines(number: int, interval: Interval) -> str:
    quoted = interval.text.replace('"', '""')
    return (
        f"        intervals [{number}]:\n"
        f"            xmin = {interval.start_s:.7f}\n"
        f"            xmax = {interval.end_s:.7f}\n"
        f'            text = "{quoted}"\n'
    )


def _text_reader(text: str) -> _Reader:
    tokens = (match for match in _TOKEN.finditer(text) if match.lastindex)

    def following(group: int) -> str:
        match = next(tokens, None)
        if match is None or match[group] is None:
            raise ValueError("a value is missing")
        return match[group]

    def string() -> str:
        return following(1).replace('""', '"')

    if not string().startswith("ooTextFile") or string() != "TextGrid":
        raise ValueError("another class")
    following(2), following(2)
    return _Reader(lambda: float(following(2)), lambda: int(following(2)), string, string)


def _binary_reader(content: bytes) -> _Reader:
    if not content.startswith(_BINARY_HEAD):
        raise ValueError("another class")
    stream = BytesIO(content[len(_BINARY_HEAD) + struct.calcsize(">dd?") :])

    def value(form: str) -> float:
        return struct.unpack(form, stream.read(struct.calcsize(form)))[0]

    def string() -> str:
        # The largest length announces UTF-16, whose length counts a surrogate pair once.
        if (length := int(value(">H"))) < 0xFFFF:
            return stream.read(length).decode("latin-1")
        units = b""
        for _ in range(int(value(">H"))):
            unit = stream.read(2)
            units += unit + stream.read(2 * (b"\xd8" <= unit < b"\xdc"))
        return units.decode("utf-16-be")

    return _Reader(
        lambda: value(">d"),
        lambda: int(value(">i")),
        lambda: stream.read(int(value("B"))).decode("latin-1"),
        string,
    )
