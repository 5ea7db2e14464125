"""Reading a batch's items: the lines of a text, the rows of a table, or a book's chapters."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePath
from typing import NamedTuple, TypeVar

from tts_cli.audio.encoding import FORMATS
from tts_cli.batch.item import Item
from tts_cli.batch.names import (
    ANKI_NAME,
    JOURNAL_NAME,
    MANIFEST_NAME,
    fold_name,
    safe_name,
    unique_name,
)
from tts_cli.batch.tables.columns import ColumnChoice
from tts_cli.batch.tables.header_row import opens_with_header
from tts_cli.batch.tables.rows import Cards, is_bare_anki_export, read_cards
from tts_cli.documents.blocks import Block
from tts_cli.documents.chapters.splitting import plain_blocks, split_chapters
from tts_cli.documents.delimited import Table, guess_delimiter, table_rows
from tts_cli.documents.formats.anki import parse_notes
from tts_cli.documents.kinds import READABLE_SUFFIXES, TABLES
from tts_cli.documents.opening import Document
from tts_cli.errors import TtsError
from tts_cli.text.markup.framing import sniff_ssml

Piece = TypeVar("Piece")
_MOST_CHARACTERS = 20_000_000
_LONGEST_TAG = 200


class Input(NamedTuple):
    folder: str  # under the output folder; "" for a lone file
    items: list[Item]
    cards: Cards | None = None


def input_files(paths: list[Path]) -> list[tuple[Path, str]]:
    """Return each file to read with the subfolder for its sounds, "" for a lone file."""
    if len(paths) == 1 and not paths[0].is_dir():
        return [(paths[0], "")]
    found = []
    for path in paths:
        if not path.is_dir():
            found.append((path, safe_name(path.stem)))
            continue
        # Text and tables keep their subfolder's name when a document has the same.
        files = sorted(
            path.rglob("[!.]*"),
            key=lambda each: (each.suffix.lower() not in (".txt", ".csv", ".tsv"), each),
        )
        inside = [
            (file, "/".join(map(safe_name, file.relative_to(path).with_suffix("").parts)))
            for file in files
            if _is_input(file) and not any(part[0] == "." for part in file.relative_to(path).parts)
        ]
        if not inside:
            raise TtsError(f"{path} holds no text, table or document; give a folder that does")
        found += inside
    taken = {fold_name(MANIFEST_NAME): 1}
    return [(path, unique_name(folder, taken)) for path, folder in found]


def read_input(document: Document, folder: str, choice: ColumnChoice, *, by_chapter: bool) -> Input:
    name, cards = document.source.name, None
    text = "".join(_within_limit(document.chunks(), len, name)) if document.is_plain else ""
    if by_chapter and document.kind in TABLES:
        raise TtsError(f"{name} is a table, which has no chapters; leave out --chapters")
    if by_chapter:
        items = list(_chapter_items(document, text))
    elif table := _table(document, text, choice):
        cards = read_cards(table, name, choice, document.source.note)
        items = cards.items
    else:
        lines = (
            _merge_ssml_lines(text.split("\n"))
            if document.is_plain
            else [each.text for each in _blocks(document) if each.text]
        )
        numbered = enumerate(map(str.strip, lines), 1)
        items = [Item(f"{number:06}", line, name, number) for number, line in numbered if line]
    if folder:
        items = [item._replace(name=f"{folder}/{item.name}") for item in items]
    return Input(folder, items, cards)


def _merge_ssml_lines(lines: list[str]) -> list[str]:
    """Return the lines with each multi-line SSML document moved to its first line."""
    start = None
    for number, line in enumerate(lines):
        if sniff_ssml([line])[0] and (start is None or "<speak" in lines[start]):
            start = number
        if start is not None and "</speak" in line:
            document = "\n".join(lines[start : number + 1])
            lines[start : number + 1] = [document, *[""] * (number - start)]
            start = None
    return lines


def _is_input(file: Path) -> bool:
    """Return whether the file is readable, and is neither earlier output nor Word's lock file."""
    suffix = file.suffix.lower()
    return (
        suffix in READABLE_SUFFIXES
        and file.is_file()
        and not (file.name == MANIFEST_NAME and file.with_name(JOURNAL_NAME).exists())
        and not (file.name == ANKI_NAME or file.name.startswith("~$"))
        and not (
            suffix in (".srt", ".vtt")
            and any(file.with_suffix(f".{each}").exists() for each in FORMATS)
        )
    )


def _table(document: Document, text: str, choice: ColumnChoice) -> Table | None:
    name = document.source.name
    if not document.is_plain:
        if any(choice) and document.kind not in TABLES:
            raise TtsError(f"{name} is no table, and has no columns; save its table as XLSX or CSV")
        return document.table() if document.kind in TABLES else None
    if document.kind in TABLES or any(choice) or opens_with_header(text):
        delimiter = guess_delimiter(text, prefers_tab=name.lower().endswith(".tsv"))
        return Table(table_rows(text, name, delimiter), may_split_sentences=delimiter in ",;")
    return parse_notes(text, name) if is_bare_anki_export(text) else None


def _chapter_items(document: Document, text: str) -> Iterator[Item]:
    source = document.source
    if not document.is_plain:
        blocks = _blocks(document)
    else:
        blocks = [Block(text)] if sniff_ssml([text])[0] else list(plain_blocks(text, source.about))
    book = source.about.get("title") or PurePath(source.name).stem
    chapters = split_chapters(blocks, book)
    if len(chapters) == 1:
        source.note(
            f"{source.name} is one chapter; more would need headings, or lines such as 第一章"
        )
    # Lines of plain text may be wrapped; a document knows its paragraphs.
    between = "\n" if document.is_plain else "\n\n"
    digits = max(3, len(str(len(chapters))))
    for track, (title, own, line) in enumerate(chapters, 1):
        tags = {
            "title": title,
            "album": book,
            "artist": source.about.get("author"),
            "tracknumber": str(track),
        }
        yield Item(
            safe_name(f"{track:0{digits}} {title}"),
            between.join(each.marked + "\n" * bool(each.level) for each in own),
            source.name,
            line,
            tags=tuple((key, _printable(value)) for key, value in tags.items() if value),
        )


def _blocks(document: Document) -> list[Block]:
    return list(_within_limit(document.blocks(), lambda each: len(each.text), document.source.name))


def _within_limit(
    pieces: Iterable[Piece], length: Callable[[Piece], int], name: str
) -> Iterator[Piece]:
    characters = 0
    for piece in pieces:
        if (characters := characters + length(piece)) > _MOST_CHARACTERS:
            raise TtsError(f"{name} has over {_MOST_CHARACTERS:,} characters; split it")
        yield piece


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text[:_LONGEST_TAG])
