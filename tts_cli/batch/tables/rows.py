"""The rows of a table as items: their names, their texts and their own options."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from tts_cli.audio.encoding import FORMATS
from tts_cli.batch.item import Item
from tts_cli.batch.names import folded, safe_name, unused
from tts_cli.batch.tables.cells import has_chinese, mostly
from tts_cli.batch.tables.columns import Choice, Columns, columns_of
from tts_cli.documents.blocks import without_marks
from tts_cli.documents.delimited import Table
from tts_cli.errors import TtsError
from tts_cli.options import options_from

_SOUND_SUFFIX = re.compile(rf"\.({'|'.join(FORMATS)})$", re.IGNORECASE)
_LONGEST_TEXT_IN_NAME = 30
_FIELDS = {"rate": "rate", "pitch": "pitch_semitones", "style": "style", "emotion": "emotion"}


class Cards(NamedTuple):
    table: Table
    items: list[Item]


def cards_of(table: Table, source: str, choice: Choice, note: Callable[[str], None]) -> Cards:
    if not table.rows:
        return Cards(table, [])
    columns = columns_of(table, source, choice, note)
    return Cards(table, list(_items(columns, source, table.may_split_sentences)))


def is_bare_anki_export(text: str) -> bool:
    """Older releases write no header: on each line Chinese, a tab, and its translation."""
    lines = [line for line in text[:20_000].split("\n")[:50] if line.strip()]
    return all("\t" in line for line in lines) and mostly(_is_translated, lines)


def _is_translated(line: str) -> bool:
    front, back, *_ = line.split("\t")
    return has_chinese(front) and bool(re.match("[^㐀-鿿]*[a-z]", back))


def _items(columns: Columns, source: str, may_split_sentences: bool) -> Iterator[Item]:
    first_rows: dict[str, int] = {}
    copies: dict[str, int] = {}
    for number, cells in columns.rows:
        name, text, pinyin = (_cell(cells, i) for i in (columns.name, columns.text, columns.pinyin))
        if name:
            name = safe_name(_SOUND_SUFFIX.sub("", without_marks(name)))
        elif columns.name is None and not columns.is_plain and (words := _name_words(text)):
            # Anki keeps the sounds of all decks in one folder, where numbers would collide.
            name = unused(safe_name(words), copies)
        name = name or f"{number:06}"
        try:
            if may_split_sentences and columns.headings and any(cells[len(columns.headings) :]):
                raise TtsError("it has more cells than the header; quote its text")
            if (earlier := first_rows.setdefault(folded(name), number)) != number:
                raise TtsError(f"line {earlier} has the same name; rename one")
            if not text:
                raise TtsError("its text is empty; fill it in")
            speech = _speech({option: _cell(cells, i) for option, i in columns.options.items()})
            yield Item(name, text, source, number, "", speech, pinyin)
        except TtsError as error:
            yield Item("", text, source, number, str(error))


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _name_words(text: str) -> str:
    return "_".join(re.findall(r"\w+", without_marks(text)))[:_LONGEST_TEXT_IN_NAME]


def _speech(cells: dict[str, str]) -> tuple[tuple[str, Any], ...]:
    given: dict[str, Any] = {name: _value(cell) for name, cell in cells.items() if cell}
    voice = {"voice": cells["voice"]} if cells.get("voice") else {}
    return tuple((voice | options_from(given, _FIELDS)).items())


def _value(cell: str) -> float | str:
    """Spreadsheets write 1,5 and −2."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'").lower()
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return cell
