"""A file that says what each recording says: a table, or lines of a name and a text."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from tts_cli.documents.decoding import read_text_file
from tts_cli.documents.delimited import (
    HEADER_SEARCH_ROWS,
    NAME_HEADINGS,
    TEXT_HEADINGS,
    Rows,
    column_named,
    table_rows,
)
from tts_cli.statistical.corpus.emotion_names import emotion_named

_LARGEST_BYTES = 256 << 20
_HEADINGS = (
    ("path", "audio", "wav", "audio file", "wav filename", "录音", *NAME_HEADINGS),
    (*TEXT_HEADINGS, "transcript", "transcription"),
    ("speaker", "client id", "speaker id", "speaker name", "spk", "说话人", "发音人"),
    ("emotion", "emotion name", "情感", "情绪"),
)
_SAMPLE_ROWS = 2000

_Columns = list[int | None]  # in the order of a Line's fields


class Line(NamedTuple):
    number: int
    name: str
    text: str
    speaker: str
    emotion: str


def read_listing(
    path: Path, encoding: str | None, is_recording: Callable[[str], bool]
) -> list[Line]:
    """Empty if the file is no list of recordings."""
    text = read_text_file(path, encoding, max_bytes=_LARGEST_BYTES, has_option=True)
    lines = [(number, line.split(None, 1)) for number, line in enumerate(text.split("\n"), 1)]
    rows: Rows = [each for each in lines if each[1]]
    is_spaced = "\t" not in text and any(
        is_recording(cells[0]) and cells[-1][0] not in "|,;" for _, cells in rows
    )
    if not is_spaced:
        if path.suffix.lower() not in (".csv", ".tsv") and not _names_any(text, is_recording):
            return []
        rows = table_rows(text, str(path))
    for position, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        header = [re.sub("[_-]", " ", cell) for cell in cells]
        columns = [column_named(header, known) for known in _HEADINGS]
        if None not in columns[:2]:
            return _lines(rows[position + 1 :], columns)
    guessed = _guessed_columns(rows, is_recording)
    return _lines(rows, guessed) if guessed else []


def _names_any(text: str, is_recording: Callable[[str], bool]) -> bool:
    return any(map(is_recording, re.findall(r'^"?([^\t,;|"\n]+)', text, re.MULTILINE)))


def _lines(rows: Rows, columns: _Columns) -> list[Line]:
    return [Line(number, *(_cell(cells, each) for each in columns)) for number, cells in rows]


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _guessed_columns(rows: Rows, is_recording: Callable[[str], bool]) -> _Columns | None:
    width = max((len(cells) for _, cells in rows), default=0)
    if width < 2:
        return None
    name = max(range(width), key=lambda i: sum(is_recording(_cell(c, i)) for _, c in rows))
    sample = [cells for _, cells in rows if is_recording(_cell(cells, name))][:_SAMPLE_ROWS]
    if not sample:
        return None
    rest = {i: [_cell(cells, i) for cells in sample] for i in range(width) if i != name}

    def wordiness(column: int) -> tuple[int, int, int]:
        """LJSpeech's second text is the spelled-out one, and so has more characters."""
        whole = "".join(set(rest[column]))
        return len(re.findall("[㐀-鿿]", whole)), len(whole), column

    del rest[text := max(rest, key=wordiness)]
    used = {i: set(cells) - {""} for i, cells in rest.items() if any(cells)}
    emotion = next(
        (i for i in used if 2 * sum(map(bool, map(emotion_named, used[i]))) > len(used[i])), None
    )
    speaker = next((i for i in used if i != emotion and 2 * len(used[i]) <= len(sample)), None)
    return [name, text, speaker, emotion]
