"""Sampling and classifying a table's cells."""

import re
from collections.abc import Callable

from tts_cli.documents.delimited import Rows
from tts_cli.language.orthography import parse_pinyin

SAMPLE_ROWS = 200


def sample_column(rows: Rows, column: int) -> list[str]:
    """Return the column's first cells, without the empty ones."""
    return [own[column] for _, own in rows[:SAMPLE_ROWS] if own[column:] and own[column]]


def is_pinyin(cell: str) -> bool:
    return bool(parse_pinyin(re.sub(r"[^\w'’:\u0300-\u036f]+|:(?<![uU]:)", " ", cell)))


def mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)
