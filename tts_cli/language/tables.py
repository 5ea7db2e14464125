"""The tables of linguistic knowledge in `data/`, each read when it is first needed.

A row is `key: item item …`. Rows with one key add up, and `#` starts a comment line.
"""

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
def fitted_rows(name: str) -> dict[str, bytes]:
    """Of a large table, of which a sentence needs little."""
    with open(table_path(name), "rb") as file:
        parts = [line.partition(b": ") for line in file if line[:1] != b"#"]
    return {key.decode(): items for key, _, items in parts}


def weights_in(items: list[str]) -> dict[str, float]:
    """Each name is followed by its weight."""
    return dict(zip(items[::2], map(float, items[1::2]), strict=True))


@cache
def word_list(key: str) -> tuple[str, ...]:
    """A class of words from `classes.txt`, in the form that `str.startswith` takes."""
    return tuple(items_of("classes", key))


@cache
def word_set(key: str) -> frozenset[str]:
    return frozenset(word_list(key))
