"""The text stage as the rest of the program sees it: text in, Utterances out.

A sentence is cleaned, cut into normalized pieces, cut into words, given its readings, and then
phrased and put through sandhi. Modules that plain prose does not need are imported on demand.
"""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from tts_cli.errors import TtsError
from tts_cli.paths import data_dir
from tts_cli.text.assembly import assemble
from tts_cli.text.markup import Markup
from tts_cli.text.normalization import is_plain, normalize
from tts_cli.text.passage import Passage
from tts_cli.text.polyphones import choose_readings
from tts_cli.text.sentences import split_sentences
from tts_cli.text.tokens import Pronounced
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.text.words import Words

if TYPE_CHECKING:
    from tts_cli.text.user_dictionary import UserDictionary

MAX_SSML_CHARACTERS = 1_000_000
_SSML_OPENINGS = ("<speak", "<?xml", "<!DOCTYPE speak")
_LEADING_SPACE = "\ufeff \t\r\n"
_LONGEST_LEADING_SPACE = 4096


@dataclass(frozen=True)
class ReadingOptions:
    """What the user may change about how text is read."""

    dictionaries: tuple[Path, ...] = ()  # besides the user's own; later ones win
    ssml: bool = False
    old_sandhi: bool = False  # 七 and 八 rise before a fourth tone


_DEFAULTS = ReadingOptions()


def read_line(line: str, options: ReadingOptions = _DEFAULTS) -> Iterator[Utterance]:
    """The sentences of one line, with offsets in that line."""
    return read_text([line], options)


def read_text(chunks: Iterable[str], options: ReadingOptions = _DEFAULTS) -> Iterator[Utterance]:
    """The sentences of a text of any length, each as soon as it is whole.

    An empty chunk says that a live source has gone quiet, and releases the whole lines held.
    """
    dictionary = _user_dictionary(options)
    is_markup, chunks = sniff_ssml(chunks)
    if is_markup or options.ssml:
        yield from _read_ssml(chunks, dictionary, options)
        return
    for text, offset, ending in split_sentences(chunks):
        if stripped := text.strip():
            start = offset + text.index(stripped[0])
            markup = Markup()
            words = read_words(Passage.at(stripped, start), markup, dictionary)
            yield from assemble(words, markup, text, offset, ending, old_sandhi=options.old_sandhi)
        if ending == Boundary.PARAGRAPH and dictionary:
            dictionary = _user_dictionary(options)  # a live pipe may outlast an edit


def options_fingerprint(options: ReadingOptions) -> str:
    """Changes whenever the options or the content of a dictionary would change a reading."""
    import hashlib

    dictionary = _user_dictionary(options)
    entries = sorted(dictionary.entries.values()) if dictionary else []
    return hashlib.sha256(repr((options.ssml, options.old_sandhi, entries)).encode()).hexdigest()


def sniff_ssml(chunks: Iterable[str]) -> tuple[bool, Iterator[str]]:
    """Whether the text opens as SSML does, and all of its chunks again."""
    rest = iter(chunks)
    seen = []
    opening = ""
    for chunk in rest:
        seen.append(chunk)
        opening = (opening + chunk[:_LONGEST_LEADING_SPACE]).lstrip(_LEADING_SPACE)
        is_open = any(start.startswith(opening) for start in _SSML_OPENINGS)
        if not is_open or len(seen) > _LONGEST_LEADING_SPACE:
            break
    return opening.startswith(_SSML_OPENINGS), chain(seen, rest)


def read_words(
    passage: Passage, markup: Markup, dictionary: "UserDictionary | None" = None
) -> Words:
    """One sentence as far as its dictionary readings."""
    given: list[Pronounced] = []
    if not is_plain(passage.text):
        from tts_cli.text.cleaning import clean

        passage = clean(passage, markup)
    if dictionary:
        passage, given = dictionary.apply(passage)
    words = Words(passage, normalize(passage.text, given), markup)
    choose_readings(words.tokens)
    markup.apply_pins(words.tokens)
    return words


def _read_ssml(
    chunks: Iterable[str], dictionary: "UserDictionary | None", options: ReadingOptions
) -> Iterator[Utterance]:
    from tts_cli.text.ssml import parse_ssml

    for document, base, first_line in _documents(chunks):
        blocks, markup = parse_ssml(document, base, first_line)
        for block, block_ending in blocks:
            for text, start, ending in split_sentences([block.text]):
                if not text.strip():
                    continue
                sentence = block.part(
                    start + len(text) - len(text.lstrip()), start + len(text.rstrip())
                )
                first, last = sentence.span(0, len(sentence.text))
                yield from assemble(
                    read_words(sentence, markup, dictionary),
                    markup,
                    document[first - base : last - base],
                    first,
                    block_ending if ending == Boundary.PARAGRAPH else ending,
                    old_sandhi=options.old_sandhi,
                )


def _documents(chunks: Iterable[str]) -> Iterator[tuple[str, int, int]]:
    """Each SSML document with its offset and line. A pipe may bring one after another."""
    closing = "</speak>\n"
    held, base, line = "", 0, 1
    for chunk in chunks:
        searched = max(0, len(held) - len(closing))
        held += chunk
        start = 0
        while (found := held.find(closing, max(start, searched))) >= 0:
            end = found + len(closing)
            _check_ssml_size(end - start)
            yield held[start:end], base + start, line
            line += held.count("\n", start, end)
            start = end
        held, base = held[start:], base + start
        _check_ssml_size(len(held))
    if held.strip(_LEADING_SPACE):
        yield held, base, line


def _check_ssml_size(size: int) -> None:
    if size > MAX_SSML_CHARACTERS:
        raise TtsError(f"the SSML document has over {MAX_SSML_CHARACTERS:,} characters; split it")


def _user_dictionary(options: ReadingOptions) -> "UserDictionary | None":
    own = data_dir() / "dictionary.txt"
    given = tuple(map(Path, options.dictionaries))
    paths = (own, *given) if os.path.exists(own) else given
    if not paths:
        return None
    from tts_cli.text.user_dictionary import load_dictionaries

    return load_dictionaries(paths)
