"""Header detection: separating a table's data rows from headers, titles and captions."""

import re
from itertools import zip_longest
from statistics import median_high
from typing import NamedTuple

from tts_cli.batch.tables.cells import SAMPLE_ROWS, is_pinyin, mostly, sample_column
from tts_cli.batch.tables.column_names import find_column, heading_role
from tts_cli.documents.delimited import HEADER_SEARCH_ROWS, TEXT_HEADINGS, Rows, Table, column_named
from tts_cli.language.hanzi import has_chinese

_CAPTION = re.compile(
    r"(?i)(?:lesson|unit|chapter|week|part|hsk) ?\d|第.{1,4}(?:[课課章周]|单元|單元)"
    r"|.+(?:生词|生詞|词汇|詞彙|单词|單詞|词表|詞表)"
)


class Layout(NamedTuple):
    headings: list[str]
    rows: Rows
    passed_lines: list[int]  # those that someone might have meant to be spoken


def detect_layout(table: Table, asked: list[str]) -> Layout:
    """Return the headings and data rows. `asked` are the headings that the user named."""
    rows = table.rows
    if table.headings:
        return Layout(table.headings, rows, [])
    if table.anki_notes is not None:  # Anki itself writes no header
        first = list(filter(None, rows[0][1]))
        has_header = all(map(heading_role, first)) and _is_surely_header(first)
        return Layout(rows[0][1], rows[1:], []) if has_header else Layout([], rows, [])
    place = _header_index(rows, asked)
    header, below = (rows[place : place + 1], rows[place + 1 :]) if place >= 0 else ([], rows)
    if header and below[1:] and _is_second_header(below[0][1]):
        header, below = [*header, below[0]], below[1:]
    headers = [cells for _, cells in header]
    headings = [" / ".join(filter(None, each)) for each in zip_longest(*headers)]
    is_wide = bool(below) and median_high(_width(cells) for _, cells in below[:SAMPLE_ROWS]) > 1
    own = [
        (line, cells)
        for line, cells in below
        if not (is_wide and (cells in headers or _is_caption(cells, is_top=line == rows[0][0])))
    ]
    plain = {line for line, _ in own} | {
        line for line, cells in header[:1] if is_wide or "".join(cells).isascii()
    }
    return Layout(headings, own, [line for line, _ in rows if line not in plain])


def opens_with_header(text: str) -> bool:
    """Return whether plain text starts with a header row, as a sheet saved as .txt does."""
    first, second, *_ = [*text[:2000].lstrip().split("\n"), ""]
    cells = re.split("[\t,;]", first)
    has_text = not {"text", "chinese"}.isdisjoint(map(heading_role, cells))
    return has_text and _is_surely_header(cells) and bool(re.search("[\t,;]", second))


def _header_index(rows: Rows, asked: list[str]) -> int:
    """Return the index of the header row, or -1."""
    for place, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if asked and all(find_column(cells, [each]) is not None for each in asked):
            return place
        roles = {heading_role(cell) for cell in cells} - {None}
        below = rows[place + 1 : place + 1 + SAMPLE_ROWS]
        is_under_titles = all(_width(above) < _width(cells) for _, above in rows[:place])
        if (
            {"name", "text"} <= roles
            or (len(roles) > 2 and _is_surely_header(cells))
            or (is_under_titles and _is_header(cells, below))
        ):
            return place
    return -1


def _is_header(cells: list[str], below: Rows) -> bool:
    own = list(filter(None, cells))
    if not own or _is_card(own):
        return False
    if _is_surely_header(own) or column_named(own, TEXT_HEADINGS) is not None:
        return True
    is_over_chinese = any(
        heading_role(cell) == "chinese" and mostly(has_chinese, sample_column(below, column))
        for column, cell in enumerate(cells)
    )
    if len(own) == 1:  # a title, unless the whole table is one column
        return is_over_chinese and all(_width(each) == 1 for _, each in below)
    if is_over_chinese:
        return True
    if any(heading_role(cell, is_loose=True) for cell in own) and below[1:]:
        # 提示音编号 over IVR_001
        columns = (sample_column(below, i) for i, cell in enumerate(cells) if has_chinese(cell))
        if any(column and not any(map(has_chinese, column)) for column in columns):
            return True
    has_cards_below = mostly(has_chinese, ["".join(each) for _, each in below])
    return (
        has_cards_below and own[0].isascii() and not re.search(r"[^\0-\x7f]|\d", "".join(own[1:]))
    )


def _is_second_header(cells: list[str]) -> bool:
    """Return whether the row translates the header, or subdivides its merged cells."""
    own = list(filter(None, cells))
    return _is_surely_header(own) and mostly(heading_role, own)


def _is_surely_header(cells: list[str]) -> bool:
    return sum(bool(heading_role(cell)) for cell in cells) > 1 and not _is_card(cells)


def _is_card(cells: list[str]) -> bool:
    """Return whether the row is a flash card of heading-like words, such as 名字, "name"."""
    own = [cell for cell in cells if cell and not cell.isdecimal()]
    if any(map(is_pinyin, own)):
        return True
    if len(own) != 2 or own[0].isascii() == own[1].isascii():
        return False
    return heading_role(own[0]) is not None and heading_role(own[0]) == heading_role(own[1])


def _is_caption(cells: list[str], *, is_top: bool) -> bool:
    text = "".join(cells)
    return _width(cells) == 1 and bool(
        _CAPTION.match(text) or (is_top and " " in text and text.isascii())
    )


def _width(cells: list[str]) -> int:
    return sum(map(bool, cells))
