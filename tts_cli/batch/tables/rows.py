"""Table rows as batch items, each with its name, text and speech options."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from tts_cli.audio.encoding import FORMATS
from tts_cli.batch.item import Item
from tts_cli.batch.names import fold_name, safe_name, unique_name
from tts_cli.batch.tables.cells import mostly
from tts_cli.batch.tables.column_names import OPTIONS
from tts_cli.batch.tables.columns import ColumnChoice, Columns, detect_columns
from tts_cli.documents.blocks import without_marks
from tts_cli.documents.delimited import Table, cell_at
from tts_cli.errors import TtsError
from tts_cli.language.hanzi import has_chinese, is_chinese
from tts_cli.options import option_names, options_from

_SOUND_SUFFIX = re.compile(rf"\.({'|'.join(FORMATS)})$", re.IGNORECASE)
_LONGEST_TEXT_IN_NAME = 30
_FIELDS = {name: option_names()[name] for name in OPTIONS if name != "voice"}


class Cards(NamedTuple):
    table: Table
    items: list[Item]


def read_cards(
    table: Table, source: str, choice: ColumnChoice, note: Callable[[str], None]
) -> Cards:
    if not table.rows:
        return Cards(table, [])
    columns = detect_columns(table, source, choice, note)
    return Cards(table, list(_items(columns, source, table.may_split_sentences)))


def is_bare_anki_export(text: str) -> bool:
    """Return whether each line is Chinese, a tab and a translation, as old Anki exports are."""
    lines = [line for line in text[:20_000].split("\n")[:50] if line.strip()]
    return all("\t" in line for line in lines) and mostly(_is_translated, lines)


def _is_translated(line: str) -> bool:
    front, back, *_ = line.split("\t")
    opening = "".join(takewhile(lambda char: not is_chinese(char), back))
    return has_chinese(front) and bool(re.search("[a-z]", opening))


def _items(columns: Columns, source: str, may_split_sentences: bool) -> Iterator[Item]:
    first_rows: dict[str, int] = {}
    copies: dict[str, int] = {}
    for number, cells in columns.rows:
        name, text, pinyin = (
            cell_at(cells, i) for i in (columns.name, columns.text, columns.pinyin)
        )
        if name:
            name = safe_name(_SOUND_SUFFIX.sub("", without_marks(name)))
        elif columns.name is None and not columns.is_plain and (words := _name_words(text)):
            # Anki keeps the sounds of all decks in one folder, where numbers would collide.
            name = unique_name(safe_name(words), copies)
        name = name or f"{number:06}"
        try:
            if may_split_sentences and columns.headings and any(cells[len(columns.headings) :]):
                raise TtsError("it has more cells than the header; quote its text")
            if (earlier := first_rows.setdefault(fold_name(name), number)) != number:
                raise TtsError(f"line {earlier} has the same name; rename one")
            if not text:
                raise TtsError("its text is empty; fill it in")
            speech = _row_options(
                {option: cell_at(cells, i) for option, i in columns.options.items()}
            )
            yield Item(name, text, source, number, "", speech, pinyin)
        except TtsError as error:
            yield Item("", text, source, number, str(error))


def _name_words(text: str) -> str:
    return "_".join(re.findall(r"\w+", without_marks(text)))[:_LONGEST_TEXT_IN_NAME]


def _row_options(cells: dict[str, str]) -> tuple[tuple[str, Any], ...]:
    given: dict[str, Any] = {name: _parse_cell(cell) for name, cell in cells.items() if cell}
    voice = {"voice": cells["voice"]} if cells.get("voice") else {}
    return tuple((voice | options_from(given, _FIELDS)).items())


def _parse_cell(cell: str) -> float | str:
    """Return the cell as a number if it is one, including a spreadsheet's 1,5 and −2."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'").lower()
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return cell
