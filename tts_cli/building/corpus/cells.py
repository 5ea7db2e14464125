"""Splitting a transcript file into cells, at the delimiter that isolates recordings' names."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from tts_cli.documents.blocks import Source
from tts_cli.documents.decoding import read_error, read_text_file
from tts_cli.documents.delimited import Rows, guess_delimiter, table_rows
from tts_cli.documents.formats.xlsx import read_table

IsRecording = Callable[[str], bool]

_LARGEST_BYTES = 256 << 20
_SAMPLE_LINES = 200
_NAME_REACH = 4  # in cells of a table, or in words of a line
_DELIMITERS = "\t|;,"
_GAP = re.compile(r"\s*[:：，](?!\\)\s*|\s+")  # after a name, in a list that is typed


def listing_rows(path: Path, encoding: str | None, is_recording: IsRecording) -> tuple[Rows, str]:
    """Return the rows and their delimiter, or "". A file that names no recording has no rows."""
    if path.suffix.lower() == ".xlsx":
        return _sheet_rows(path), ""
    text = read_text_file(path, encoding, max_bytes=_LARGEST_BYTES, has_option=True)
    lines = text.split("\n")
    found = (_delimiter_votes(line, is_recording) for line in lines)
    votes = [each for own in islice(filter(None, found), _SAMPLE_LINES) for each in own]
    if not votes:
        return [], ""
    if not (delimiter := guess_delimiter(text, votes=votes, order=[*_DELIMITERS, ""])):
        numbered = enumerate(map(str.strip, lines), 1)
        return [(number, _split_name(line, is_recording)) for number, line in numbered if line], ""
    rows = table_rows(text, str(path), delimiter)
    if delimiter in "\t|" and any(delimiter in cell for _, cells in rows for cell in cells):
        # A sentence's own quotation mark was taken to open a quoted cell.
        split = ([cell.strip() for cell in line.split(delimiter)] for line in lines)
        rows = [(number, cells) for number, cells in enumerate(split, 1) if any(cells)]
    return rows, delimiter


def _delimiter_votes(line: str, is_recording: IsRecording) -> list[str]:
    """Return the delimiters that isolate a recording's name; "" stands for a space or colon."""
    fitting = [
        mark
        for mark in _DELIMITERS
        if mark in line
        and any(is_recording(cell.strip(' "')) for cell in line.split(mark)[:_NAME_REACH])
    ]
    cells = _split_name(line.strip(), is_recording)
    return fitting + [""] * (len(cells) > 1 and is_recording(cells[0]))


def _split_name(line: str, is_recording: IsRecording) -> list[str]:
    """Return a name, which may hold spaces, and the rest of the line."""
    gaps = islice(_GAP.finditer(line), _NAME_REACH)
    ways = [[line[: gap.start()], line[gap.end() :]] for gap in gaps] or [[line]]
    return next((cells for cells in reversed(ways) if is_recording(cells[0])), ways[0])


def _sheet_rows(path: Path) -> Rows:
    try:
        with path.open("rb") as file:
            return read_table(Source(file, str(path), None, lambda _: None, {})).rows
    except OSError as error:
        raise read_error(str(path), error) from error
