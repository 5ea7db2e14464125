"""Turns the pieces of a normalized sentence into words with dictionary readings."""

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import mapping
from tts_cli.text.directions import Markup
from tts_cli.text.passage import Passage
from tts_cli.text.pronunciation.segmentation import NUMERALS, segment
from tts_cli.text.tokens import (
    FOREIGN,
    Break,
    Characters,
    Expansion,
    Gap,
    Piece,
    Pronounced,
    Span,
    Token,
)
from tts_cli.text.utterance import Boundary


class Words:
    """The words of one sentence, and what stands before and between them."""

    def __init__(self, passage: Passage, pieces: list[Piece], markup: Markup) -> None:
        self.tokens: list[Token] = []
        self.unread: list[str] = []
        self.leading = ""
        self.leading_pause_ms = 0.0
        for piece in pieces:
            if isinstance(piece, Characters):
                self._add_characters(piece.text, passage.spans(piece.start, piece.end))
            elif isinstance(piece, Gap):
                self._add_gap(piece)
            elif isinstance(piece, Expansion):
                self._add_expansion(piece.text, passage.span(piece.start, piece.end))
            elif isinstance(piece, Pronounced):
                self._add_pronounced(piece, passage)
            elif not isinstance(piece, Break):
                self.unread.append(piece.text)
            elif pause := markup.breaks.get(passage.starts[piece.start]):
                self._add_break(*pause)

    def _add_characters(self, written: str, spans: list[Span]) -> None:
        tokens = self.tokens
        text = lexicon().simplify(written)
        after_number = bool(tokens) and tokens[-1].from_digits and not tokens[-1].trailing.strip()
        start = 0
        for word, tag, pinyin, unsettled, seam in segment(text, after_number=after_number):
            end = start + len(word)
            if pinyin:
                token = Token(word, written[start:end], tag, [*pinyin], spans[start:end])
                token.unsettled, token.seam = unsettled, seam
                if token.written != word:
                    _keep_traditional_readings(token)
                tokens.append(token)
            else:
                self.unread.append(written[start:end])
            start = end

    def _add_expansion(self, text: str, span: Span) -> None:
        first = len(self.tokens)
        for index, group in enumerate(text.split()):
            if index:
                self.tokens[-1].boundary = Boundary.PROSODIC_WORD
            self._add_characters(group, [span] * len(group))
        for token in self.tokens[first:]:
            token.from_digits = token.text[-1] in NUMERALS

    def _add_pronounced(self, piece: Pronounced, passage: Passage) -> None:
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
        token = Token(text, piece.text, tag, [*piece.syllables], spans)
        token.given = tuple(range(size))
        token.exact = token.given if piece.exact else ()
        self.tokens.append(token)

    def _add_gap(self, gap: Gap) -> None:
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


def _keep_traditional_readings(token: Token) -> None:
    """髮 and 發 are both 发, but only one of them is fa4."""
    for place, character in enumerate(token.written):
        reading = mapping("traditional").get(character)
        if reading and character != token.text[place] and token.pinyin[place][-1] != "5":
            token.pinyin[place] = reading
            token.unsettled = tuple(other for other in token.unsettled if other != place)
