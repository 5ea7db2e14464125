"""Anki's notes in plain text: reading its export, and writing a table that it imports."""

import csv
import html
import io
import re
from collections.abc import Sequence

from tts_cli.documents.blocks import Source
from tts_cli.documents.decoding import whole_text
from tts_cli.documents.delimited import Table, table_rows
from tts_cli.documents.formats.inline import with_ruby

_SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";", "space": " ", "pipe": "|", "colon": ":"}
_SETTING = re.compile(r"#([a-z ]+):(.*)\n?", re.IGNORECASE)
_CLOZE = re.compile(r"\{\{c\d+::((?:(?!::|\}\}|\{\{).)*)(?:::[^{}]*)?\}\}", re.DOTALL)
_SOUND = re.compile(r"\[sound:[^\[\]]*\]")
_BRACKETED_READING = re.compile(r" ?([㐀-鿿]{1,12})\[([^\[\]]{1,80})\]")


def read_table(source: Source) -> Table:
    text = whole_text(source.file, source.name, source.encoding)
    settings, start = {}, 0
    while setting := _SETTING.match(text, start):
        settings[setting[1].lower()], start = setting[2], setting.end()
    named = settings.pop("separator", "tab")
    separator = _SEPARATORS.get(named.strip().lower(), named[:1] or "\t")
    stored = table_rows("\n" * text.count("\n", 0, start) + text[start:], source.name, separator)
    is_html = settings.pop("html", "true").strip().lower() != "false"
    headings = settings.pop("columns", "").split(separator)
    # Those of the note's id, type, deck and tags.
    apart = {
        int(v) - 1 for k, v in settings.items() if k.endswith(" column") and v.strip().isdecimal()
    }
    rows = [
        (number, ["" if i in apart else _words(cell, is_html) for i, cell in enumerate(cells)])
        for number, cells in stored
    ]
    notes = {
        number: [cell if is_html or i in apart else _escaped(cell) for i, cell in enumerate(cells)]
        for number, cells in stored
    }
    return Table(
        rows, [each.strip() for each in headings] if any(headings) else [], notes, settings
    )


def import_table(table: Table, headings: Sequence[str], sounds: dict[int, str]) -> str:
    """The rows that are in `sounds`, by their numbers, each with one more field that plays it."""
    notes = table.anki_notes or {n: list(map(_escaped, cells)) for n, cells in table.rows}
    width = max((len(notes[number]) for number in sounds), default=len(headings))
    out = io.StringIO()
    settings = {"separator": "tab", "html": "true", **(table.anki_settings or {})}
    # Given names, Anki fills only the fields that have them; without, it fills all in order.
    if headings and table.anki_notes:
        names = [*(" ".join(each.split()) for each in headings), *[""] * width]
        settings["columns"] = "\t".join([*names[:width], "Sound"])
    out.writelines(f"#{name}:{value}\n" for name, value in settings.items())
    for number, file_name in sounds.items():
        field = f"[sound:{html.escape(file_name, quote=False).replace(']', '&#93;')}]" * bool(
            file_name
        )
        cells = [*notes[number], *[""] * (width - len(notes[number])), field]
        # Unquoted, a line that starts with # is a comment.
        quoting = csv.QUOTE_ALL if cells[0].startswith("#") else csv.QUOTE_MINIMAL
        csv.writer(out, delimiter="\t", lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type, unused-ignore]
    return out.getvalue()


def _words(cell: str, is_html: bool) -> str:
    cell = _CLOZE.sub(r"\1", _SOUND.sub("", cell))
    if is_html and ("<" in cell or "&" in cell):
        from tts_cli.documents.formats.web_page import page_blocks

        cell = "\n".join(block.text for block in page_blocks(cell, {}, {}))
    return _BRACKETED_READING.sub(lambda match: with_ruby(match[1], match[2]), cell).strip()


def _escaped(cell: str) -> str:
    """As HTML, and never a formula to a spreadsheet."""
    cell = html.escape(cell, quote=False).replace("\n", "<br>")
    return f"&#{ord(cell[0])};{cell[1:]}" if cell[1:] and cell[0] in "=+-@" else cell
