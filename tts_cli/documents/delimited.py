"""Delimited text (CSV, TSV): delimiter detection, rows and headings."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tts_cli.errors import TtsError

Rows = list[tuple[int, list[str]]]

NAME_HEADINGS = (
    "name", "file", "filename", "file name", "id", "名称", "名字", "文件名", "编号", "名稱", "檔名",
)  # fmt: skip
TEXT_HEADINGS = ("text", "sentence", "prompt", "文本", "文字", "内容", "句子", "內容")
HEADER_SEARCH_ROWS = 10  # a sheet may have a title above its header
_LARGEST_CELL = 1 << 24
_DELIMITER_HINT = re.compile(r'\A"?sep=(.)"?\n')


class Table(NamedTuple):
    rows: Rows
    headings: list[str] | None = None  # if the format states them
    anki_notes: dict[int, list[str]] | None = None  # by row, as they go back into Anki
    anki_settings: dict[str, str] | None = None
    may_split_sentences: bool = False  # its delimiter is a mark that prose has too


def guess_delimiter(
    text: str,
    *,
    prefers_tab: bool = False,
    votes: Sequence[str] = (),
    order: Sequence[str] = "\t;,|",
) -> str:
    """Return the delimiter that a `sep=` line names, or else the one with the most votes.

    Unless `votes` are given, each of the first lines votes for the marks that it has outside
    quotes. A tie goes to the first in `order`. With `prefers_tab`, any tab in the text wins.
    """
    if hint := _DELIMITER_HINT.match(text):
        return hint[1]
    if prefers_tab and "\t" in text:
        return "\t"
    head = (re.sub(r'"[^"]*"', "", line) for line in text[:20_000].split("\n")[:20])
    votes = votes or [mark for line in head for mark in order if mark in line]
    return max(order, key=votes.count)


def table_rows(text: str, source: str, delimiter: str) -> Rows:
    """Return the rows that are not blank, each with the number of its first line."""
    text = _DELIMITER_HINT.sub("\n", text, count=1)
    csv.field_size_limit(_LARGEST_CELL)

    def parse(*, has_quotes: bool) -> Rows:
        reader = csv.reader(
            io.StringIO(text),
            delimiter=delimiter,
            skipinitialspace=delimiter != " ",
            strict=True,
            quoting=csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
        )
        rows, number = [], 1
        try:
            for cells in reader:
                if any(stripped := [cell.strip() for cell in cells]):
                    rows.append((number, stripped))
                number = reader.line_num + 1
        except csv.Error as error:
            raise TtsError(
                f"{source}, line {number}: {error}; check its quotation marks"
            ) from error
        return rows

    try:
        return parse(has_quotes=True)
    except TtsError:
        # Lists that were not saved by a spreadsheet treat quotes as text.
        if delimiter not in "\t|":
            raise
        return parse(has_quotes=False)


def column_named(header: list[str], headings: Iterable[str]) -> int | None:
    """Return the column under the first of the `headings` that the header has."""
    own = list(map(fold_text, header))
    return next((own.index(each) for each in headings if each in own), None)


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def fold_text(text: str) -> str:
    """Return the text without distinctions of case and width."""
    return unicodedata.normalize("NFKC", text).casefold()
