"""Choosing a table's text, name and pinyin columns: by option, by heading or by content."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tts_cli.batch.tables.cells import SAMPLE_ROWS, is_pinyin, mostly, sample_column
from tts_cli.batch.tables.column_names import HEADINGS, OPTIONS, find_column, heading_role
from tts_cli.batch.tables.header_row import detect_layout
from tts_cli.documents.delimited import NAME_HEADINGS, Rows, Table, cell_at, column_named
from tts_cli.errors import TtsError
from tts_cli.language.hanzi import has_chinese

_LONGEST_CHINESE_NAME = 4
_MOST_LISTED = 12


class ColumnChoice(NamedTuple):
    """The columns that the user named, each by a heading or a number from 1."""

    text: str | None = None
    name: str | None = None


class Columns(NamedTuple):
    headings: list[str]
    rows: Rows  # under them
    text: int
    name: int | None
    pinyin: int | None
    options: dict[str, int]
    is_plain: bool  # its text is in the column `text`, or in the only one


def detect_columns(
    table: Table, source: str, choice: ColumnChoice, note: Callable[[str], None]
) -> Columns:
    asked = [each for each in choice if each and not each.isdecimal()]
    headings, rows, passed_lines = detect_layout(table, asked)
    width = max([len(headings), 1, *(len(cells) for _, cells in rows)])
    cells = [sample_column(rows, column) for column in range(width)]
    text, name = (_resolve_column(each, headings, width, source) for each in choice)
    if name is None and (name := _name_column(headings, rows)) == text:
        name = None
    listed = _text_column(headings, cells, name)
    is_plain = (listed is not None and text in (None, listed)) or sum(map(bool, cells)) <= 1
    if text is None and (text := listed) is None:
        may_have_names = name is None and not (table.anki_notes or any(map(heading_role, headings)))
        if may_have_names and _are_names_and_texts(rows, cells, table.may_split_sentences):
            name, text = 0, 1
            is_evident = not any(map(has_chinese, cells[name]))
        else:
            text, is_evident = _chinese_column(headings, cells, name, source), is_plain
        if not is_evident:
            named = f", named by {_label(headings, name)}" if name is not None else ""
            note(
                f"{source}: speaking {_label(headings, text)}{named}; --text-column chooses another"
            )
    if passed_lines:
        lines = ", ".join(map(str, passed_lines[:_MOST_LISTED]))
        more = ", …" * (len(passed_lines) > _MOST_LISTED)
        note(f"{source}: taken for a title or a heading, and not spoken: line {lines}{more}")
    pinyin = find_column(headings, HEADINGS["pinyin"])
    if pinyin is None:
        others = (i for i in range(width) if i not in (text, name))
        pinyin = next((i for i in others if mostly(is_pinyin, cells[i])), None)
    found = {option: find_column(headings, HEADINGS[option]) for option in OPTIONS}
    options = {option: i for option, i in found.items() if i is not None and i != text}
    return Columns(
        headings, rows, text, name, None if pinyin == text else pinyin, options, is_plain
    )


def _name_column(headings: list[str], rows: Rows) -> int | None:
    """Return the column of names. A loose match ("Prompt ID") needs distinct cells."""
    if (named := column_named(headings, NAME_HEADINGS)) is not None:
        return named
    found = find_column(headings, HEADINGS["name"], is_loose=True)
    count = len(rows[:SAMPLE_ROWS])
    return found if found is not None and len(set(sample_column(rows, found))) == count else None


def _text_column(headings: list[str], cells: list[list[str]], name: int | None) -> int | None:
    """Return the column headed as text, unless it holds translations or example sentences."""
    listed = find_column(headings, HEADINGS["text"])
    if listed is None:
        return None
    chinese = [i for i, own in enumerate(cells) if i != name and mostly(has_chinese, own)]
    others = {heading_role(headings[i]) for i in chinese if i != listed and i < len(headings)}
    if listed in chinese:
        is_example = find_column([headings[listed]], ("sentence", "句子")) is not None
        return None if is_example and "chinese" in others else listed
    return listed if others.isdisjoint(("text", "chinese", "translation")) else None


def _resolve_column(asked: str | None, headings: list[str], width: int, source: str) -> int | None:
    if asked is None:
        return None
    if asked.isdecimal() and 1 <= int(asked) <= width:
        return int(asked) - 1
    if (found := find_column(headings, [asked])) is not None:
        return found
    listed = ", ".join(filter(None, headings[:_MOST_LISTED]))
    known = f"one of {listed}, or " if listed else ""
    raise TtsError(f"{source} has no column {asked}; give {known}a number from 1 to {width}")


def _are_names_and_texts(rows: Rows, cells: list[list[str]], may_split_sentences: bool) -> bool:
    if len(cells) < 2 or any(cells[2:]) or not cells[1]:
        return False
    names, texts = cells[:2]
    if not mostly(has_chinese, names):
        return any(re.search(r"[^\0-\x7f]|\d", each) for each in texts)
    if not mostly(has_chinese, texts):
        return mostly(lambda each: not re.search("[A-Za-z]", each), texts)  # 电话,10086
    # 今天天气很好,我们走吧 is one sentence.
    return not may_split_sentences or all(
        len(own) > 1
        and (
            len(own[0]) <= _LONGEST_CHINESE_NAME
            or re.search(r"\w", own[0], re.ASCII)
            or 2 * len(own[0]) <= len(own[1])
        )
        for _, own in rows[:SAMPLE_ROWS]
    )


def _chinese_column(
    headings: list[str], cells: list[list[str]], name: int | None, source: str
) -> int:
    filled = [i for i, own in enumerate(cells) if own]
    if len(filled) <= 1:
        return filled[0] if filled else 0
    chinese = [i for i in filled if mostly(has_chinese, cells[i])]
    chinese = [i for i in chinese if i != name] or chinese
    headed = [each if i in chinese else "" for i, each in enumerate(headings)]
    for role in ("chinese", "text"):
        if (found := find_column(headed, HEADINGS[role], is_loose=role == "text")) is not None:
            return found
    options = {find_column(headings, HEADINGS[option]) for option in OPTIONS}
    if len(chinese := [i for i in chinese if i not in options]) == 1:
        return chinese[0]
    cause = " and in ".join(_label(headings, i) for i in chinese[:4]) or "no column"
    advice = ", or save whole sentences as .txt" * (bool(chinese) and not headings)
    raise TtsError(f"{source} has Chinese in {cause}; choose one with --text-column{advice}")


def _label(headings: list[str], column: int) -> str:
    heading = cell_at(headings, column)
    return f"column {column + 1}" + f" ({heading[:30]})" * bool(heading)
