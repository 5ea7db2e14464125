"""User dictionaries: words mapped to pinyin or to replacement text, by longest match."""

import csv
import os
import re
import time
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tts_cli.documents.decoding import read_text_file
from tts_cli.errors import TtsError
from tts_cli.language.hanzi import is_chinese
from tts_cli.language.lexicon import lexicon
from tts_cli.language.orthography import parse_pinyin, parse_word
from tts_cli.text.folding import fold, remove_redundant_spaces
from tts_cli.text.passage import Passage, concatenate
from tts_cli.text.tokens import Transcribed

MAX_BYTES = 8_000_000
MAX_WORD_CHARACTERS = 50
MAX_READING_CHARACTERS = 200
_SETTLING_SECONDS = 2  # a file's time may not show a second edit this soon after the first
_HEADINGS = ("word", "词", "词语", "词条", "单词", "詞語")
_HASH_KEY = re.compile(r"#[号號]?[键鍵]?\s*[\t =,]\s*(?:井\S{0,3}|j[iǐ]ng.*)$")
_LOOKS_NUMBERED = re.compile(r"[a-zü:]+[0-9]")


class Entry(NamedTuple):
    word: str
    syllables: tuple[str, ...]  # empty when there is a replacement
    replacement: str = ""


class UserDictionary:
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = {_key(entry.word): entry for entry in entries}
        self._lengths: dict[str, list[int]] = {}
        for first, length in sorted({(key[0], len(key)) for key in self.entries}, reverse=True):
            self._lengths.setdefault(first, []).append(length)

    def apply(self, passage: Passage) -> tuple[Passage, list[Transcribed]]:
        """Return the passage with replacements made, and its words whose pinyin is given."""
        keys = _key(passage.text)
        parts: list[Passage] = []
        pronounced = []
        done = at = shift = 0
        while at < len(keys):
            entry = self._entry_at(passage.text, keys, at) if keys[at] in self._lengths else None
            if entry is None:
                at += 1
                continue
            end = at + len(entry.word)
            if entry.syllables:
                text = passage.text[at:end]
                word = Transcribed(text, at + shift, end + shift, entry.syllables, exact=False)
                pronounced.append(word)
            else:
                replacement = Passage.replacing(entry.replacement, passage.span(at, end))
                parts += [passage.part(done, at), replacement]
                shift += len(entry.replacement) - len(entry.word)
                done = end
            at = end
        return concatenate([*parts, passage.part(done, at)]) if parts else passage, pronounced

    def symbol_places(self, text: str) -> set[int]:
        """Return the offsets of symbols inside entries, which are not to be taken for Markdown."""
        keys = _key(text)
        places: set[int] = set()
        for at, key in enumerate(keys):
            if key in self._lengths and (entry := self._entry_at(text, keys, at)):
                places.update(at + n for n, each in enumerate(entry.word) if not each.isalnum())
        return places

    def _entry_at(self, text: str, keys: str, start: int) -> Entry | None:
        for length in self._lengths[keys[start]]:
            end = start + length
            entry = self.entries.get(keys[start:end]) if end <= len(keys) else None
            if entry is None or _is_mid_word(text, start) or _is_mid_word(text, end):
                continue
            if not entry.word.isupper() or text[start:end].isupper():  # IT is not "it"
                return entry
        return None


def load_dictionaries(paths: tuple[Path, ...]) -> UserDictionary:
    """Return the merged files, of which later ones win. They are reparsed only after a change."""
    return _load(tuple((path, _stamp(path)) for path in paths))


def _stamp(path: Path) -> object:
    if not path.is_file():
        return None  # missing, which reading will report, or a pipe, which can be read only once
    status = os.stat(path)
    if abs(time.time() - status.st_mtime) < _SETTLING_SECONDS and status.st_size <= MAX_BYTES:
        return read_text_file(path, max_bytes=MAX_BYTES)
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


@lru_cache(maxsize=4)
def _load(stamped: tuple[tuple[Path, object], ...]) -> UserDictionary:
    entries = []
    for path, _ in stamped:
        lines = read_text_file(path, max_bytes=MAX_BYTES).split("\n")
        for line_number, line in enumerate(lines, 1):
            try:
                entry = _parse_row(line, is_first=line_number == 1)
            except ValueError as error:
                raise TtsError(f"{path}, line {line_number}: {error}") from error
            if entry:
                entries.append(entry)
    return UserDictionary(entries)


def _parse_row(line: str, *, is_first: bool) -> Entry | None:
    row = fold(line).replace("\0", "").strip()
    is_comment = row.startswith("#") and not _HASH_KEY.match(row)
    if not row.strip(',;" \t') or is_comment or row.startswith("sep="):
        return None
    row = row.removeprefix("\\") if row.startswith("\\#") else row
    if len(row) > 2 * (MAX_WORD_CHARACTERS + MAX_READING_CHARACTERS):
        raise ValueError(f"the row has {len(row):,} characters; write one short entry a line")
    word, reading = _cells(re.sub(r"\s+#\s.*", "", row))
    word = remove_redundant_spaces(Passage.at(word, 0)).text
    if not word or not reading:
        raise ValueError(f"{row[:40]!r} needs a word, a tab, and then pinyin or other text")
    if len(word) > MAX_WORD_CHARACTERS or len(reading) > MAX_READING_CHARACTERS:
        raise ValueError(
            f"keep a word within {MAX_WORD_CHARACTERS} characters, "
            f"and its reading within {MAX_READING_CHARACTERS}"
        )
    syllables = parse_pinyin(reading)
    is_all_chinese = all(map(is_chinese, word))
    if syllables and not (reading.isupper() and len(reading) == 2):
        if is_all_chinese and not len(word) - word.count("儿") <= len(syllables) <= len(word):
            raise ValueError(
                f"{word} has {len(word)} characters but {len(syllables)} syllables; "
                "give one syllable for each"
            )
        return Entry(word, tuple(syllables))
    if is_first and word.lower() in _HEADINGS:
        return None
    _check_is_not_broken_pinyin(word, reading, is_all_chinese)
    return Entry(word, (), reading)


def _cells(row: str) -> tuple[str, str]:
    """Return the first two cells that are not empty; a spreadsheet may add notes after them."""
    delimiter = "\t" if "\t" in row else next((mark for mark in row if mark in ",;"), None)
    head = row.partition(delimiter)[0] if delimiter else row
    is_quoted = row.startswith('"')
    if delimiter == "\t" or (delimiter and (is_quoted or head.isascii() or len(head.split()) < 2)):
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = re.split(r"\s+=\s+" if " = " in row else r"\s*[=，；]\s*|\s+", row, maxsplit=1)
    word, reading, *_ = [cell.strip() for cell in cells if cell.strip()] + ["", ""]
    return word, reading


def _check_is_not_broken_pinyin(word: str, reading: str, is_all_chinese: bool) -> None:
    items = reading.split()
    bad = [item for item in items if not parse_word(item)]
    if bad and not any(map(is_chinese, reading)):
        has_pinyin = any(map(parse_pinyin, items))
        is_numbered = all(_LOOKS_NUMBERED.fullmatch(item) for item in bad)
        if has_pinyin or (is_numbered and (is_all_chinese or len(items) > 1)):
            raise ValueError(f"{bad[0]!r} is not pinyin; write a syllable and a tone, as in hang2")
    if len(word.split()) > 1 and parse_pinyin(word):
        raise ValueError("the pinyin stands first; put the word before its reading")
    if not bad and is_all_chinese and len(items) == len(word):
        raise ValueError(f"{reading!r} has no tones; add 1 to 5 to each syllable, as in hang2")


def _key(text: str) -> str:
    return lexicon().simplify(text).replace("İ", "i").lower()  # İ alone would become two


def _is_mid_word(text: str, at: int) -> bool:
    pair = text[max(0, at - 1) : at + 1]
    return len(pair) == 2 and pair.isascii() and (pair.isalpha() or pair.isdigit())
