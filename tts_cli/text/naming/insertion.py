"""Insertion of the spoken names of punctuation, or of every character, into a sentence."""

import re
from functools import cache
from itertools import groupby

from tts_cli.documents.blocks import READING_MARK
from tts_cli.language.hanzi import is_chinese
from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import items_of
from tts_cli.text.directions import BREAK, PUNCTUATION_LEVELS
from tts_cli.text.folding import fold
from tts_cli.text.naming.names import level_of, name_of, script_of, symbol_spans
from tts_cli.text.normalization.tokenizer import normalize
from tts_cli.text.passage import Passage
from tts_cli.text.pronunciation.segmentation import segment
from tts_cli.text.tokens import (
    Break,
    Characters,
    Expansion,
    Separator,
    TextSpan,
    Transcribed,
    Unread,
)
from tts_cli.text.utterance import Boundary

_LONGEST_SPELLED_WORD = 5  # of a foreign script; a longer one is only said to be there
_FEWEST_COUNTED = 4  # repeats of a mark
_PAIRED_MARKS = "…⋯—―"  # which Chinese writes twice


def insert_names(text: str, pieces: list[TextSpan], punctuation: str) -> list[TextSpan]:
    """Return the pieces with marks named. Unreadable text and lone marks are always named."""
    is_said = any(isinstance(piece, Characters | Expansion | Transcribed) for piece in pieces)
    is_alone = not (is_said or any(isinstance(piece, Unread) for piece in pieces))
    level = len(PUNCTUATION_LEVELS) if is_alone else PUNCTUATION_LEVELS.index(punctuation)
    named: list[TextSpan] = []
    done = 0
    for written, run in groupby(
        pieces, lambda p: isinstance(p, Separator) and text[p.start : p.end]
    ):
        own = list(run)
        if written and own[0].start >= done:
            named += _name_marks(text, own[0].start, own[-1].end, level)
        for piece in own:
            if isinstance(piece, Unread):
                named += _name_unread(text, piece)
            elif isinstance(piece, Characters):
                named += _name_rare_characters(piece)
            else:
                named.append(piece)
        done = own[-1].end
    return named


def spell_characters(passage: Passage) -> tuple[Passage, list[TextSpan]]:
    """Return the passage without reading hints and line ends, and pieces naming each character."""
    unseen = re.finditer(f"{READING_MARK}(?:[a-z]+[1-5])?|[\r\n]", passage.text)
    passage = passage.without([each.span() for each in unseen])
    pieces: list[TextSpan] = []
    for start, end in symbol_spans(passage.text):
        if (symbol := passage.text[start:end]) == BREAK:
            pieces.append(Break("", start, end))
        elif description := _describe_character(fold(symbol)[0], start):
            pieces += [*description, Separator("；", start, end, Boundary.COLON)]
        else:
            pieces += [
                *_normalize_name(name_of(symbol), start, end),
                Separator("，", start, end, Boundary.COMMA),
            ]
    return passage, pieces[:-1] if pieces and isinstance(pieces[-1], Separator) else pieces


def _name_marks(text: str, start: int, end: int, level: int) -> list[TextSpan]:
    pieces: list[TextSpan] = []
    written = text[start:end]
    for symbol, run in groupby(symbol_spans(written), lambda span: written[slice(*span)]):
        spans = list(run)
        if symbol.isspace() or level_of(symbol) > level:
            continue
        count, name = len(spans), name_of(symbol)
        if symbol in _PAIRED_MARKS:
            count = (count + 1) // 2
        words = f"{count}个{name}" if count >= _FEWEST_COUNTED else " ".join([name] * count)
        first, last = start + spans[0][0], start + spans[-1][1]
        pieces += [
            Separator("", first, first, Boundary.PHRASE),
            *_normalize_name(words, first, last),
        ]
    return [*pieces, Separator("", start, end, Boundary.PHRASE)] if pieces else []


def _name_unread(text: str, piece: TextSpan) -> list[TextSpan]:
    if piece.text[0].isalpha() and len(piece.text) > _LONGEST_SPELLED_WORD:
        return _normalize_name(script_of(piece.text[0]), piece.start, piece.end)
    names = _name_marks(text, piece.start, piece.end, len(PUNCTUATION_LEVELS))
    script = script_of(piece.text[0])  # is said once
    return names[:2] + [each for each in names[2:] if each.text != script]


def _name_rare_characters(piece: Characters) -> list[TextSpan]:
    """Return the piece with 生僻字 in place of characters that no dictionary has."""
    pieces: list[TextSpan] = []
    start = piece.start
    for is_known, run in groupby(piece.text, lambda each: bool(lexicon().readings(each))):
        end = start + len(text := "".join(run))
        pieces.append(Characters(text, start, end) if is_known else Expansion("生僻字", start, end))
        start = end
    return pieces


def _describe_character(character: str, at: int) -> list[TextSpan]:
    """Return the pieces that identify a character by a word: 张，紧张的张."""
    words = lexicon()
    simple = words.simplify(character)
    if not (is_chinese(character) and (readings := words.readings(simple))):
        return []
    reading = readings[0]

    def itself() -> TextSpan:
        return Transcribed(character, at, at + 1, [reading])

    word = _own_descriptions().get(character) or words.example_of(simple)
    syllables = [each for entry in segment(word) for each in entry.pinyin]
    comma = Separator("，", at, at + 1, Boundary.LIST)
    if not word or len(syllables) != len(word):
        return [itself(), comma, Expansion("生僻字", at, at + 1)]
    if simple in word and (in_word := syllables[word.index(simple)]) != reading[:-1] + "5":
        reading = in_word
    return [
        itself(),
        comma,
        Transcribed(word, at, at + 1, syllables, exact=False),
        Transcribed("的", at, at + 1, ["de5"]),
        itself(),
        *(_normalize_name("，繁体", at, at + 1) if simple != character and simple in word else []),
    ]


@cache
def _own_descriptions() -> dict[str, str]:
    return {item[0]: item[1:] for item in items_of("names", "described")}


def _normalize_name(name: str, start: int, end: int) -> list[TextSpan]:
    """Return the pieces of a name, all with the span of what it names."""
    pieces = [
        Expansion(each.text, start, end) if isinstance(each, Characters) else each
        for each in normalize(lexicon().simplify(name), [])
        if not isinstance(each, Unread)
    ]
    for piece in pieces:
        piece.start, piece.end = start, end
    return pieces
