"""What a batch is to speak: the lines of a text, the rows of a table, or the chapters of a book."""

from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath
from typing import NamedTuple

from tts_cli.audio.encoding import FORMATS
from tts_cli.batch.item import Item
from tts_cli.batch.names import ANKI_NAME, JOURNAL_NAME, MANIFEST_NAME, folded, safe_name, unused
from tts_cli.batch.tables.columns import Choice
from tts_cli.batch.tables.header_row import opens_with_header
from tts_cli.batch.tables.rows import Cards, cards_of, is_bare_anki_export
from tts_cli.documents.blocks import Block
from tts_cli.documents.chapters.splitting import chapters_of, plain_blocks
from tts_cli.documents.delimited import Table, delimiter_of, table_rows
from tts_cli.documents.formats.anki import notes_in
from tts_cli.documents.kinds import READABLE_SUFFIXES, TABLES
from tts_cli.documents.opening import Document
from tts_cli.errors import TtsError
from tts_cli.text.markup.framing import sniff_ssml

_MOST_CHARACTERS = 20_000_000
_LONGEST_TAG = 200


class Input(NamedTuple):
    folder: str  # under the output folder; "" for a lone file
    items: list[Item]
    cards: Cards | None = None


def input_files(paths: list[Path]) -> list[tuple[Path, str]]:
    """Each file to read, and the subfolder for its sounds, which is "" for a lone file."""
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
    taken = {folded(MANIFEST_NAME): 1}
    return [(path, unused(folder, taken)) for path, folder in found]


def read_input(document: Document, folder: str, choice: Choice, *, by_chapter: bool) -> Input:
    name, cards = document.source.name, None
    text = "".join(_within_limit(document.chunks(), name)) if document.is_plain else ""
    if by_chapter and document.kind in TABLES:
        raise TtsError(f"{name} is a table, which has no chapters; leave out --chapters")
    if by_chapter:
        items = list(_chapter_items(document, text))
    elif table := _table(document, text, choice):
        cards = cards_of(table, name, choice, document.source.note)
        items = cards.items
    else:
        lines = (
            _whole_documents(text.split("\n"))
            if document.is_plain
            else [each.text for each in _blocks(document) if each.text]
        )
        numbered = enumerate(map(str.strip, lines), 1)
        items = [Item(f"{number:06}", line, name, number) for number, line in numbered if line]
    if folder:
        items = [item._replace(name=f"{folder}/{item.name}") for item in items]
    return Input(folder, items, cards)


def _whole_documents(lines: list[str]) -> list[str]:
    """SSML that runs over several lines goes to the first of them."""
    start = None
    for number, line in enumerate(lines):
        if sniff_ssml([line])[0] and (start is None or "<speak" in lines[start]):
            start = number
        if start is not None and "</speak" in line:
            lines[start : number + 1] = [
                "\n".join(lines[start : number + 1]),
                *[""] * (number - start),
            ]
            start = None
    return lines


def _is_input(file: Path) -> bool:
    """Not an earlier run's output, nor the lock file of an open Word document."""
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


def _table(document: Document, text: str, choice: Choice) -> Table | None:
    name = document.source.name
    if not document.is_plain:
        if any(choice) and document.kind not in TABLES:
            raise TtsError(f"{name} is no table, and has no columns; save its table as XLSX or CSV")
        return document.table() if document.kind in TABLES else None
    if document.kind in TABLES or any(choice) or opens_with_header(text):
        delimiter = delimiter_of(text, name)
        return Table(table_rows(text, name, delimiter), may_split_sentences=delimiter in ",;")
    return notes_in(text, name) if is_bare_anki_export(text) else None


def _chapter_items(document: Document, text: str) -> Iterator[Item]:
    source = document.source
    if not document.is_plain:
        blocks = _blocks(document)
    else:
        blocks = [Block(text)] if sniff_ssml([text])[0] else list(plain_blocks(text, source.about))
    book = source.about.get("title") or PurePath(source.name).stem
    chapters = chapters_of(blocks, book)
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
    blocks, size = [], 0
    for block in document.blocks():
        blocks.append(block)
        _check_size(size := size + len(block.text), document.source.name)
    return blocks


def _within_limit(chunks: Iterable[str], name: str) -> Iterator[str]:
    size = 0
    for chunk in chunks:
        _check_size(size := size + len(chunk), name)
        yield chunk


def _check_size(characters: int, name: str) -> None:
    if characters > _MOST_CHARACTERS:
        raise TtsError(f"{name} has over {_MOST_CHARACTERS:,} characters; split it")


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text[:_LONGEST_TAG])
