"""The XLSX reader: the rows of the active sheet, as they are displayed."""

import datetime
import warnings
from typing import Any

from tts_cli.documents.blocks import Source
from tts_cli.documents.delimited import Rows, Table
from tts_cli.documents.formats.zipped import open_package
from tts_cli.errors import TtsError

_MOST_ROWS = 1 << 20  # as in Excel


def read_table(source: Source) -> Table:
    import openpyxl

    with open_package(source) as package:
        package.check_sizes()
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(source.file, read_only=True, data_only=True)
            sheets = [each for each in book.worksheets if each.sheet_state == "visible"]
            sheets.sort(key=lambda each: each is not book.active)
            filled = ((sheet.title, rows) for sheet in sheets if (rows := _rows(sheet)))
            (title, rows), other = next(filled, ("", [])), next(filled, None)
    except Exception as error:  # openpyxl lets those of zipfile, XML and its own fields through
        raise TtsError(f"{source.name} is damaged ({error}); save it again, or as CSV") from error
    if other:
        source.note(f"{source.name}: only the sheet {title} is read; save the others by themselves")
    return Table(rows)


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # many programs state them wrongly
    rows = []
    for number, row in enumerate(sheet.iter_rows(max_row=_MOST_ROWS), 1):
        # A formatted row may have empty cells in all of Excel's 16,384 columns.
        filled = max(
            (place for place, cell in enumerate(row, 1) if cell.value is not None), default=0
        )
        if any(cells := [_display_text(cell).strip() for cell in row[:filled]]):
            rows.append((number, cells))
    return rows


def _display_text(cell: Any) -> str:
    value = None if cell.data_type == "e" else cell.value  # #N/A and its like
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if cell.number_format.endswith("%"):
        return f"{100 * value:.12g}%"
    digits = len(cell.number_format) * (not cell.number_format.strip("0"))  # 007
    return f"{value:.15g}".zfill(digits)
