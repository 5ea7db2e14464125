"""Lazy loading of the linguistic tables in `data/`.

A row is `key: item item …`. Rows with one key add up, and `#` starts a comment line.
"""

import mmap
import os
from functools import cache

_FOLDER = os.path.join(os.path.dirname(__file__), "data")


def table_path(name: str) -> str:
    return os.path.join(_FOLDER, f"{name}.txt")


def rows(name: str) -> list[tuple[str, str]]:
    with open(table_path(name), "rb") as file:
        lines = file.read().decode().splitlines()
    parts = [line.partition(": ") for line in lines if line and line[:2] not in ("#", "# ")]
    return [(key, items) for key, _, items in parts]


@cache
def grouped_rows(name: str) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, items in rows(name):
        groups.setdefault(key, []).append(items)
    return groups


def items_of(name: str, key: str) -> list[str]:
    return " ".join(grouped_rows(name)[key]).split()


@cache
def mapping(name: str) -> dict[str, str]:
    return dict(rows(name))


@cache
def fitted_rows(name: str) -> dict[str, bytes | memoryview]:
    """Return the rows of a large table by key, as undecoded views of the mapped file."""
    with open(table_path(name), "rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    found: dict[str, bytes | memoryview] = {}
    view, end = memoryview(content), 0
    for line in iter(content.readline, b""):
        start, end, colon = end, end + len(line), line.find(b":")
        if line[:1] != b"#":
            found[line[:colon].decode()] = view[start + colon + 2 : end]
    return found


@cache
def fitted_weights(name: str, key: str) -> dict[str, float]:
    return parse_weights(str(fitted_rows(name).get(key, b""), "utf-8").split())


def parse_weights(items: list[str]) -> dict[str, float]:
    """Return the weights by name, from alternating names and numbers."""
    return dict(zip(items[::2], map(float, items[1::2]), strict=True))


@cache
def word_list(key: str) -> tuple[str, ...]:
    """Return a word class of `classes.txt`, as the tuple that `str.startswith` takes."""
    return tuple(items_of("classes", key))


@cache
def word_set(key: str) -> frozenset[str]:
    return frozenset(word_list(key))
