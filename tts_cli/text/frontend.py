"""The text front end's pipeline: text in, Utterances out.

    sentences          sentence splitting of a text stream
    markup/            removes SSML and Markdown, and keeps what they ask for in `directions`
    normalization/     text normalization: numbers, symbols and Latin text
    naming/            names punctuation, or every character, for screen readers
    pronunciation/     word segmentation, G2P and polyphone disambiguation
    phrasing/          prosodic phrasing, tone sandhi, erhua and sentence mood
    utterance_builder  builds the Utterances

Modules that plain prose does not need are imported on demand.
"""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tts_cli.documents.blocks import HEADING_MARK, NEXT_FILE
from tts_cli.errors import TtsError
from tts_cli.language.lexicon import lexicon
from tts_cli.paths import data_dir
from tts_cli.text.directions import PUNCTUATION_LEVELS, Markup
from tts_cli.text.markup.framing import sniff_ssml, ssml_documents
from tts_cli.text.normalization.tokenizer import is_plain, normalize
from tts_cli.text.passage import Passage
from tts_cli.text.pronunciation.polyphones import disambiguate_polyphones
from tts_cli.text.pronunciation.reduplication import unify_reduplication
from tts_cli.text.pronunciation.words import Words
from tts_cli.text.sentences import split_sentences
from tts_cli.text.tokens import Transcribed
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.text.utterance_builder import build_utterances

if TYPE_CHECKING:
    from tts_cli.text.pronunciation.user_dictionary import UserDictionary


@dataclass(frozen=True)
class ReadingOptions:
    """What the user may change about how text is read."""

    dictionaries: tuple[Path, ...] = ()  # besides the user's own; later ones win
    ssml: bool = False
    old_sandhi: bool = False  # 七 and 八 rise before a fourth tone
    punctuation: str = "none"  # how many of the marks are named: one of PUNCTUATION_LEVELS
    spell: bool = False  # each character is named
    name_unread: bool = False  # what would be silence is named; naming marks implies it
    own_dictionary: bool = True

    def __post_init__(self) -> None:
        if self.punctuation not in PUNCTUATION_LEVELS:
            levels = ", ".join(PUNCTUATION_LEVELS)
            raise TtsError(f"punctuation cannot be {self.punctuation!r}; choose one of: {levels}")


class Segment(NamedTuple):
    """A sentence of plain text, or a whole SSML document."""

    text: str
    offset: int
    ending: Boundary
    is_heading: bool = False  # it ends one
    ssml_line: int = 0  # on which the document starts


_DEFAULTS = ReadingOptions()


def read_line(line: str, options: ReadingOptions = _DEFAULTS) -> Iterator[Utterance]:
    """Yield the sentences of one line, with offsets in that line."""
    return read_text([line], options)


def read_text(chunks: Iterable[str], options: ReadingOptions = _DEFAULTS) -> Iterator[Utterance]:
    """Yield the sentences of a text of any length, each as soon as it is complete.

    An empty chunk says that a live source has gone quiet, and releases the whole lines held.
    """
    return read_segments(split_segments(chunks, options), options)


def split_segments(chunks: Iterable[str], options: ReadingOptions) -> Iterator[Segment]:
    """Yield the sentences and SSML documents. This is fast, and each can then be read alone."""
    base = 0
    for own in each_file(chunks):
        is_markup, own = sniff_ssml(own)
        text, offset, is_heading, ending = "", 0, False, Boundary.PARAGRAPH
        if is_markup or options.ssml:
            for text, offset, line in ssml_documents(own):
                yield Segment(text, base + offset, ending, ssml_line=line)
        else:
            for text, offset, following in split_sentences(own):
                if ending == Boundary.PARAGRAPH:
                    is_heading = _is_heading(text, is_whole=following == Boundary.PARAGRAPH)
                ending = following
                ends_heading = is_heading and ending == Boundary.PARAGRAPH
                yield Segment(text, base + offset, ending, ends_heading)
        base += offset + len(text)


def each_file(chunks: Iterable[str]) -> Iterator[Iterator[str]]:
    """Yield the chunks of each file separately, as each may be SSML or not."""
    return (own for is_between, own in groupby(chunks, NEXT_FILE.__eq__) if not is_between)


def read_segments(pieces: Iterable[Segment], options: ReadingOptions) -> Iterator[Utterance]:
    dictionary = _user_dictionary(options)
    for text, offset, ending, is_heading, ssml_line in pieces:
        if ssml_line:
            yield from _read_ssml(text, offset, ssml_line, dictionary, options)
        elif stripped := text.strip().removeprefix(HEADING_MARK):
            start = offset + text.index(stripped[0])
            markup = Markup(is_heading=is_heading)
            words = read_words(Passage.at(stripped, start), markup, dictionary, options)
            yield from build_utterances(
                words, markup, text, offset, ending, old_sandhi=options.old_sandhi
            )
        if ending == Boundary.PARAGRAPH and dictionary:
            dictionary = _user_dictionary(options)  # a live pipe may outlast an edit


def _is_heading(text: str, *, is_whole: bool) -> bool:
    if (line := text.lstrip()).startswith((HEADING_MARK, "# ", "##")):
        return True
    if not (is_whole and line.startswith(("第", "楔子"))):
        return False
    from tts_cli.documents.chapters.title_lines import chapter_line

    return bool((found := chapter_line(line)) and found.is_sure)


def options_fingerprint(options: ReadingOptions) -> str:
    """Return a hash of the options and dictionary entries that affect readings."""
    import hashlib

    dictionary = _user_dictionary(options)
    entries = sorted(dictionary.entries.values()) if dictionary else []
    naming = options.punctuation, options.spell, options.name_unread
    # Journals of earlier releases have no naming in theirs.
    optional = [naming] if naming != ("none", False, False) else []
    settings = (options.ssml, options.old_sandhi, entries, *optional)
    return hashlib.sha256(repr(settings).encode()).hexdigest()


def read_words(
    passage: Passage,
    markup: Markup,
    dictionary: "UserDictionary | None" = None,
    options: ReadingOptions = _DEFAULTS,
    *,
    disambiguate: bool = True,
) -> Words:
    """Return one sentence's words with dictionary readings, before phrasing and sandhi."""
    if options.spell:
        from tts_cli.text.naming.insertion import spell_characters

        words = Words(*spell_characters(passage), markup)
        disambiguate_polyphones(words.tokens)
        return words
    given: list[Transcribed] = []
    is_naming = options.name_unread or options.punctuation != "none"
    if not is_plain(passage.text):
        from tts_cli.text.markup.cleaning import clean

        defined = dictionary.symbol_places if dictionary else None
        passage = clean(passage, markup, defined, keeps_marks=is_naming)
    if dictionary:
        passage, given = dictionary.apply(passage)
    # Every rule sees simplified characters, so that traditional text reads the same.
    pieces = normalize(lexicon().simplify(passage.text), given)
    if is_naming:
        from tts_cli.text.naming.insertion import insert_names

        pieces = insert_names(passage.text, pieces, options.punctuation)
    words = Words(passage, pieces, markup)
    if disambiguate:
        disambiguate_polyphones(words.tokens)
        unify_reduplication(words.tokens)
    markup.apply_pins(words.tokens)
    return words


def _read_ssml(
    document: str,
    base: int,
    line: int,
    dictionary: "UserDictionary | None",
    options: ReadingOptions,
) -> Iterator[Utterance]:
    from tts_cli.text.markup.bookmarks import assign_bookmarks
    from tts_cli.text.markup.ssml import parse_ssml

    def read_block(block: Passage, block_ending: Boundary) -> Iterator[Utterance]:
        for text, start, ending in split_sentences([block.text]):
            if not text.strip():
                continue
            sentence = block.part(
                start + len(text) - len(text.lstrip()), start + len(text.rstrip())
            )
            first, last = sentence.span(0, len(sentence.text))
            yield from build_utterances(
                read_words(sentence, markup, dictionary, options),
                markup,
                document[first - base : last - base],
                first,
                block_ending if ending == Boundary.PARAGRAPH else ending,
                old_sandhi=options.old_sandhi,
            )

    blocks, markup = parse_ssml(document, base, line)
    utterances = (each for block in blocks for each in read_block(*block))
    return assign_bookmarks(utterances, markup) if markup.bookmarks else utterances


def _user_dictionary(options: ReadingOptions) -> "UserDictionary | None":
    own = data_dir() / "dictionary.txt"
    given = tuple(map(Path, options.dictionaries))
    paths = (own, *given) if options.own_dictionary and os.path.exists(own) else given
    if not paths:
        return None
    from tts_cli.text.pronunciation.user_dictionary import load_dictionaries

    return load_dictionaries(paths)
