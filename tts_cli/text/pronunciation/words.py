"""Conversion of a normalized sentence into word tokens with dictionary readings."""

from itertools import pairwise, starmap

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import mapping, word_set
from tts_cli.text.directions import Markup
from tts_cli.text.passage import Passage
from tts_cli.text.pronunciation.segmentation import NUMERALS, segment
from tts_cli.text.tokens import (
    BARE,
    FOREIGN,
    Break,
    Characters,
    Expansion,
    Separator,
    Span,
    TextSpan,
    Token,
    Transcribed,
)
from tts_cli.text.utterance import Boundary

_LINE_SIZES = (5, 7)  # of verse


class Words:
    """The words of one sentence, and what stands before and between them."""

    def __init__(self, passage: Passage, pieces: list[TextSpan], markup: Markup) -> None:
        self.tokens: list[Token] = []
        self.unread: list[str] = []
        self.leading = ""
        self.leading_pause_ms = 0.0
        verse = _verse_lines(pieces)
        for piece in pieces:
            if isinstance(piece, Characters):
                written = passage.text[piece.start : piece.end]
                spans = passage.spans(piece.start, piece.end)
                if markup.word_edges and (cuts := markup.word_cuts(spans)):
                    for own in starmap(slice, pairwise([0, *cuts, len(spans)])):
                        self._add_characters(piece.text[own], written[own], spans[own])
                elif piece in verse:
                    self._add_verse(piece.text, written, spans)
                else:
                    self._add_characters(piece.text, written, spans)
            elif isinstance(piece, Separator):
                self._add_separator(piece)
            elif isinstance(piece, Expansion):
                self._add_expansion(piece.text, passage.span(piece.start, piece.end))
            elif isinstance(piece, Transcribed):
                self._add_transcribed(piece, passage)
            elif not isinstance(piece, Break):
                self.unread.append(piece.text)
            elif pause := markup.breaks.get(passage.starts[piece.start]):
                self._add_break(*pause)

    def _add_characters(self, text: str, written: str, spans: list[Span]) -> None:
        tokens = self.tokens
        after_number = bool(tokens) and tokens[-1].from_digits and not tokens[-1].trailing.strip()
        start = 0
        for word, tag, pinyin, ambiguous, split_at in segment(text, after_number=after_number):
            end = start + len(word)
            if pinyin:
                token = Token(word, written[start:end], tag, [*pinyin], spans[start:end])
                token.ambiguous, token.split_at = ambiguous, split_at
                if token.written != word:
                    _keep_traditional_readings(token)
                tokens.append(token)
            else:
                self.unread.append(written[start:end])
            start = end

    def _add_verse(self, text: str, written: str, spans: list[Span]) -> None:
        """Add a line of verse in feet of 2 + 3, or 2 + 2 + 3."""
        from tts_cli.text.pronunciation.verse import read_as_verse

        first, pause = len(self.tokens), len(text) - 3
        for start, end in pairwise([*range(0, pause + 1, 2), len(text)]):
            self._add_characters(text[start:end], written[start:end], spans[start:end])
            if end < len(text) and self.tokens[first:]:
                boundary = Boundary.PHRASE if end == pause else Boundary.PROSODIC_WORD
                self.tokens[-1].boundary = boundary
        read_as_verse(self.tokens[first:])

    def _add_expansion(self, text: str, span: Span) -> None:
        first = len(self.tokens)
        for index, group in enumerate(text.split()):
            if index:
                self.tokens[-1].boundary = Boundary.PROSODIC_WORD
            self._add_characters(group, group, [span] * len(group))
        for token in self.tokens[first:]:
            token.from_digits = token.text[-1] in NUMERALS

    def _add_transcribed(self, piece: Transcribed, passage: Passage) -> None:
        size = len(piece.syllables)
        if len(piece.text) == size == piece.end - piece.start:
            spans = passage.spans(piece.start, piece.end)
        else:
            spans = [passage.span(piece.start, piece.end)] * size
        if len(piece.text) == size and min(piece.text) >= "〇":
            text = lexicon().simplify(piece.text)
            tag = lexicon().tag(text)
        else:
            text, tag = FOREIGN * size, "eng"
        token = Token(
            text, piece.text, tag, [each.replace(BARE, "5") for each in piece.syllables], spans
        )
        token.bare = tuple(place for place, each in enumerate(piece.syllables) if BARE in each)
        token.given = tuple(range(size))
        token.exact = token.given if piece.exact else ()
        self.tokens.append(token)

    def _add_separator(self, gap: Separator) -> None:
        if not self.tokens:
            self.leading += gap.text
            return
        last = self.tokens[-1]
        last.trailing += gap.text
        last.boundary = max(last.boundary, gap.boundary)

    def _add_break(self, boundary: Boundary, pause_ms: float) -> None:
        if not self.tokens:
            self.leading_pause_ms += pause_ms
            return
        last = self.tokens[-1]
        last.boundary = max(last.boundary, boundary)
        last.pause_ms = (last.pause_ms or 0.0) + pause_ms


def _verse_lines(pieces: list[TextSpan]) -> list[TextSpan]:
    """Return the clauses that are lines of classical verse."""
    candidates = [
        piece
        for n, piece in enumerate(pieces)
        if len(piece.text) in _LINE_SIZES
        and isinstance(piece, Characters)
        and _may_be_verse(piece.text)
        and all(
            isinstance(each, Separator | Break) != (each is piece)
            for each in pieces[max(0, n - 1) : n + 2]
        )
    ]
    if not candidates:
        return []
    from tts_cli.text.pronunciation.verse import is_verse

    found: list[TextSpan] = []
    for size in _LINE_SIZES:
        lines = [line for line in candidates if len(line.text) == size]
        is_whole = len(lines) > 1 and is_verse([line.text for line in lines])
        found += [line for line in lines if is_whole or is_verse([line.text])]
    return found


def _may_be_verse(line: str) -> bool:
    """Return False for most prose, more cheaply than the model can."""
    poetic, plain = word_set("poetic"), word_set("also in verse")
    known = sum([each in poetic or each in plain for each in line])
    return 2 * known > len(line) and word_set("never in verse").isdisjoint(line)


def _keep_traditional_readings(token: Token) -> None:
    """Set the readings that simplification loses: 髮 and 發 are both 发, but only 髮 is fa4."""
    for place, character in enumerate(token.written):
        reading = mapping("traditional").get(character)
        if reading and character != token.text[place] and token.pinyin[place][-1] != "5":
            token.pinyin[place] = reading
            token.ambiguous = tuple(other for other in token.ambiguous if other != place)
