"""Parsing a corpus's transcript file into names, texts, speakers and emotions."""

import re
from pathlib import Path
from typing import NamedTuple

from tts_cli.building.corpus.cells import IsRecording, listing_rows
from tts_cli.building.corpus.emotion_names import parse_emotion
from tts_cli.documents.delimited import HEADER_SEARCH_ROWS, TEXT_HEADINGS, cell_at, column_named
from tts_cli.language.hanzi import is_chinese

_TEXT_HEADINGS = (*TEXT_HEADINGS, "transcript", "transcription")
_SPEAKER_HEADINGS = (
    "speaker", "client id", "speaker id", "speaker name", "spk", "说话人", "发音人",
)  # fmt: skip
_EMOTION_HEADINGS = ("emotion", "emotion name", "情感", "情绪")
_SAMPLE_ROWS = 2000


class Line(NamedTuple):
    number: int
    name: str
    text: str
    speaker: str
    emotion: str


class _Columns(NamedTuple):
    name: int
    text: int
    speaker: int | None
    emotion: int | None


def read_listing(path: Path, encoding: str | None, is_recording: IsRecording) -> list[Line]:
    """Return the file's lines, or none if it does not list recordings."""
    rows, delimiter = listing_rows(path, encoding, is_recording)
    if (name := _name_column([cells for _, cells in rows], is_recording)) is None:
        return []
    for position, (_, header) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if not is_recording(cell_at(header, name)) and (columns := _headed_columns(header, name)):
            rows, width = rows[position + 1 :], len(header)
            break
    else:
        named = [c for _, c in rows if len(c) > 1 and is_recording(cell_at(c, name))][:_SAMPLE_ROWS]
        if not named:
            return []
        width = max(name + 1, (min if delimiter == "," else max)(map(len, named)))
        columns = _guessed_columns([cells[:width] for cells in named], name)
    if delimiter == "," and name < columns.text:
        rows = [(number, _rejoin_text(cells, columns.text, width)) for number, cells in rows]
    return [Line(number, *(cell_at(cells, each) for each in columns)) for number, cells in rows]


def _rejoin_text(cells: list[str], text: int, width: int) -> list[str]:
    """Return the row with its text rejoined where unquoted commas split it."""
    stop = text + 1 + max(0, len(cells) - width)
    return [*cells[:text], ",".join(filter(None, cells[text:stop])), *cells[stop:]]


def _name_column(rows: list[list[str]], is_recording: IsRecording) -> int | None:
    """Return the column that names the most recordings, whatever its heading."""
    names: dict[int, set[str]] = {}
    for cells in rows:
        for column, cell in enumerate(cells):
            if is_recording(cell):
                names.setdefault(column, set()).add(cell)
        if any(len(own) >= _SAMPLE_ROWS for own in names.values()):
            break
    # Row numbers may pass for names too, but are shorter.
    return max(names, key=lambda i: (len(names[i]), sum(map(len, names[i]))), default=None)


def _headed_columns(cells: list[str], name: int) -> _Columns | None:
    header = [re.sub("[_-]", " ", cell) for cell in cells]
    text, speaker, emotion = (
        column_named(header, known)
        for known in (_TEXT_HEADINGS, _SPEAKER_HEADINGS, _EMOTION_HEADINGS)
    )
    return None if text is None else _Columns(name, text, speaker, emotion)


def _guessed_columns(rows: list[list[str]], name: int) -> _Columns:
    width = max(map(len, rows))
    columns = {i: [cell_at(cells, i) for cells in rows] for i in range(width) if i != name}
    used = {i: set(cells) - {""} for i, cells in columns.items()}
    emotions = [i for i in used if 2 * sum(map(bool, map(parse_emotion, used[i]))) > len(used[i])]

    def text_score(column: int) -> tuple[bool, int, int, int]:
        """Return a sort key. LJSpeech's second, normalized text has more characters."""
        whole = "".join(used[column])
        return column not in emotions, sum(map(is_chinese, whole)), len(whole), column

    text = max(columns, key=text_score)

    def is_speaker(column: int) -> bool:
        """Return whether the column's values recur with different texts, as speakers do."""
        pairs = {pair for pair in zip(columns[column], columns[text], strict=True) if pair[0]}
        return len(used[column]) < len(pairs) and 2 * len(used[column]) <= len(rows)

    speakers = [i for i in columns if i not in emotions and is_speaker(i)]
    speaker = min(speakers, key=lambda column: len(used[column]) == 1, default=None)
    return _Columns(name, text, speaker, next((i for i in emotions if i != text), None))
