"""What a batch is to speak: the lines of text files, or the rows of tables."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tts_cli.documents.delimited import (
    HEADER_SEARCH_ROWS,
    NAME_HEADINGS,
    TEXT_HEADINGS,
    Rows,
    column_named,
    table_rows,
)
from tts_cli.errors import TtsError

MANIFEST_NAME = "manifest.tsv"
JOURNAL_NAME = ".journal"
TABLE_SUFFIXES = (".csv", ".tsv")
_SOUND_SUFFIX = re.compile(r"\.(wav|flac|ogg|mp3|raw)$", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Item(NamedTuple):
    name: str  # of its sound file, under the output folder, without an extension
    text: str
    source: str
    line: int
    problem: str = ""


def input_files(paths: list[Path]) -> list[tuple[Path, str]]:
    """Each file to read, and the subfolder for its sounds, which is "" for a lone file."""
    if len(paths) == 1 and not paths[0].is_dir():
        return [(paths[0], "")]
    found = []
    for path in paths:
        if not path.is_dir():
            found.append((path, safe_name(path.stem)))
            continue
        inside = [
            (file, "/".join(map(safe_name, file.relative_to(path).with_suffix("").parts)))
            for file in sorted(path.rglob("[!.]*"))
            if file.suffix.lower() in (".txt", *TABLE_SUFFIXES)
            and file.is_file()
            and not any(part[0] == "." for part in file.relative_to(path).parts)
            and not (file.name == MANIFEST_NAME and file.with_name(JOURNAL_NAME).exists())
        ]
        if not inside:
            raise TtsError(f"{path} holds no .txt, .csv or .tsv file; give a folder that does")
        found += inside
    taken = {_folded(MANIFEST_NAME)}
    return [(path, _unused(folder, taken)) for path, folder in found]


def items_of(path: Path, text: str, folder: str) -> Iterator[Item]:
    is_table = path.suffix.lower() in TABLE_SUFFIXES
    for item in _table_items(text, str(path)) if is_table else _line_items(text, str(path)):
        yield item._replace(name=f"{folder}/{item.name}") if folder else item


def safe_name(name: str) -> str:
    """A name that every file system takes, and that stays inside its folder."""
    name = re.sub(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*]', "_", unicodedata.normalize("NFC", name))
    name = name.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(" .")
    return f"_{name}" if not name or name[0] in "-=+@" or _WINDOWS_DEVICES.match(name) else name


def _line_items(text: str, source: str) -> Iterator[Item]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            yield Item(f"{number:06}", line.strip(), source, number)


def _table_items(text: str, source: str) -> Iterator[Item]:
    rows = table_rows(text, source)
    name_column, text_column, first = _columns(rows, source)
    taken: dict[str, int] = {}
    for number, cells in rows[first:]:
        name, said = (
            cells[i] if i is not None and i < len(cells) else "" for i in (name_column, text_column)
        )
        name = safe_name(_SOUND_SUFFIX.sub("", name)) if name else f"{number:06}"
        earlier = taken.setdefault(_folded(name), number)
        if first and any(cells[len(rows[first - 1][1]) :]):
            yield Item(
                "", said, source, number, "it has more cells than the header; quote its text"
            )
        elif earlier != number:
            yield Item("", said, source, number, f"line {earlier} has the same name; rename one")
        else:
            yield Item(name, said, source, number, "" if said else "its text is empty; fill it in")


def _columns(rows: Rows, source: str) -> tuple[int | None, int, int]:
    """The name's column, the text's column, and the first row of data."""
    for position, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        name, text = (column_named(cells, known) for known in (NAME_HEADINGS, TEXT_HEADINGS))
        if text is not None and (name is not None or position == 0):
            return name, text, position + 1
    width = max((i + 1 for _, cells in rows for i, cell in enumerate(cells) if cell), default=1)
    if width == 1:
        return None, 0, 0
    if width == 2 and all(re.search(r"[^\x00-\x7f]|\d", cells[-1]) for _, cells in rows[:1]):
        return 0, 1, 0
    raise TtsError(f"{source} has no header with the columns name and text; add one")


def _folded(name: str) -> str:
    """Names that differ only in case are one file on macOS and Windows."""
    return unicodedata.normalize("NFC", name).casefold()


def _unused(name: str, taken: set[str]) -> str:
    candidate, copy = name, 1
    while _folded(candidate) in taken:
        copy += 1
        candidate = f"{name}-{copy}"
    taken.add(_folded(candidate))
    return candidate
