"""Anki's notes in plain text: reading its export, and writing a table that it imports."""

import csv
import html
import io
import re
from collections.abc import Container

from tts_cli.documents.blocks import Source
from tts_cli.documents.decoding import read_all_text
from tts_cli.documents.delimited import Table, guess_delimiter, table_rows
from tts_cli.documents.formats.inline import with_ruby

_SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";", "space": " ", "pipe": "|", "colon": ":"}
_SETTING_OR_COMMENT = re.compile(r"#(?:([a-z ]+):)?(.*)\n?", re.IGNORECASE)
_CLOZE = re.compile(r"\{\{c\d+::((?:(?!::|\}\}|\{\{).)*)(?:::[^{}]*)?\}\}", re.DOTALL)
_SOUND = re.compile(r"\[sound:[^\[\]]*\]")
_BRACKETED_READING = re.compile(r" ?([㐀-鿿]{1,12})\[([^\[\]]{1,80})\]")


def read_table(source: Source) -> Table:
    return parse_notes(read_all_text(source.file, source.name, source.encoding), source.name)


def parse_notes(text: str, name: str) -> Table:
    settings, start = {}, 0
    while line := _SETTING_OR_COMMENT.match(text, start):
        start = line.end()
        if line[1]:
            settings[line[1].lower()] = line[2]
    named = settings.pop("separator", "")
    separator = _SEPARATORS.get(named.strip().lower(), named[:1])
    separator = separator or guess_delimiter(text[start:], prefers_tab=True)
    lines = text.split("\n")
    body = "\n" * text.count("\n", 0, start) + text[start:]  # keeps the line numbers
    stored = [row for row in table_rows(body, name, separator) if lines[row[0] - 1][:1] != "#"]
    is_html = settings.pop("html", "true").strip().lower() != "false"
    headings = [each.strip() for each in settings.get("columns", "").split(separator)]
    if "columns" in settings:
        settings["columns"] = "\t".join(headings)
    metadata = _metadata_columns(settings)
    rows = [
        (
            number,
            ["" if i in metadata else _field_text(cell, is_html) for i, cell in enumerate(cells)],
        )
        for number, cells in stored
    ]
    notes = {
        number: [
            cell if is_html or i in metadata else _escape_field(cell)
            for i, cell in enumerate(cells)
        ]
        for number, cells in stored
    }
    return Table(rows, headings if any(headings) else None, notes, settings)


def import_table(table: Table, sounds: dict[int, str]) -> str:
    """Return Anki's import file for `sounds`, which maps row numbers to file names or ""."""
    settings = {"separator": "tab", "html": "true", **(table.anki_settings or {})}
    notes = table.anki_notes or _sheet_notes(table, sounds)
    width = max(len(notes[number]) for number in sounds)
    fields = sorted(set(range(width)) - _metadata_columns(settings))
    # Anki drops a column that the note type has no field for, or makes a tag of it.
    is_full = len(fields) == 2 or (len(fields) > 2 and bool(table.anki_notes))
    place = fields[1] if is_full else width
    out = io.StringIO()
    out.writelines(f"#{name}:{value}\n" for name, value in settings.items())
    for number, file_name in sounds.items():
        cells = [*notes[number], *[""] * (max(width, place + 1) - len(notes[number]))]
        sound = f"[sound:{html.escape(file_name, quote=False).replace(']', '&#93;')}]"
        if file_name and sound not in "".join(cells):
            cells[place] = f"{cells[place]} {sound}".lstrip()
        # Unquoted, a line that starts with # is a comment.
        quoting = csv.QUOTE_ALL if cells[0].startswith("#") else csv.QUOTE_MINIMAL
        csv.writer(out, delimiter="\t", lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type, unused-ignore]
    return out.getvalue()


def _sheet_notes(table: Table, numbers: Container[int]) -> dict[int, list[str]]:
    """Return the rows as notes, without empty columns: Anki refuses an empty first field."""
    rows = [(number, cells) for number, cells in table.rows if number in numbers]
    filled = {column for _, cells in rows for column, cell in enumerate(cells) if cell}
    return {
        number: [_escape_field(cell) for column, cell in enumerate(cells) if column in filled]
        for number, cells in rows
    }


def _metadata_columns(settings: dict[str, str]) -> set[int]:
    """Return the columns of the note's id, type, deck and tags, which are not fields."""
    places = (value.strip() for name, value in settings.items() if name.endswith(" column"))
    return {int(place) - 1 for place in places if place.isdecimal()}


def _field_text(cell: str, is_html: bool) -> str:
    cell = _CLOZE.sub(r"\1", _SOUND.sub("", cell))
    if is_html and ("<" in cell or "&" in cell):
        from tts_cli.documents.formats.web_page import page_blocks

        cell = "\n".join(block.text for block in page_blocks(cell, {}, {}))
    return _BRACKETED_READING.sub(lambda match: with_ruby(match[1], match[2]), cell).strip()


def _escape_field(cell: str) -> str:
    """Return the cell as HTML, escaped so that a spreadsheet sees no formula."""
    cell = html.escape(cell, quote=False).replace("\n", "<br>")
    return f"&#{ord(cell[0])};{cell[1:]}" if cell[1:] and cell[0] in "=+-@" else cell
