"""SSML 1.1 parser: turns a document into plain passages and their Markup."""

from dataclasses import replace
from typing import NamedTuple
from xml.parsers import expat

from tts_cli.errors import TtsError
from tts_cli.language.hanzi import is_chinese
from tts_cli.language.orthography import parse_pinyin
from tts_cli.text.directions import BREAK, Markup
from tts_cli.text.markup import attribute_values
from tts_cli.text.markup.say_as import interpret
from tts_cli.text.passage import Passage, concatenate
from tts_cli.text.utterance import PLAIN, Bookmark, Boundary, Delivery

MAX_DEPTH = 64
_BLOCKS = {"p": Boundary.PARAGRAPH, "s": Boundary.SENTENCE, "speak": Boundary.PARAGRAPH}
_UNSPOKEN = ("desc", "meta", "metadata", "lexicon")
_REQUIRED = {"sub": "alias", "phoneme": "ph", "say-as": "interpret-as"}
_WORDS = ("w", "token")
_BOOKMARK_NAMES = {"mark": "name", "bookmark": "mark"}  # the second is Azure's
_OPENING, _CLOSING = "<speak>", "</speak>"


class Block(NamedTuple):
    passage: Passage
    ending: Boundary


class _Element(NamedTuple):
    name: str
    attributes: dict[str, str]
    delivery: Delivery
    first_part: int
    offset: int
    place: str  # its line and column


def parse_ssml(document: str, offset: int, first_line: int) -> tuple[list[Block], Markup]:
    """Return the blocks of text and their markup. The `speak` element may be left out."""
    parser = _Parser(document, offset, first_line)
    return parser.parse(), parser.markup


class _Parser:
    def __init__(self, document: str, offset: int, first_line: int) -> None:
        body = document.lstrip("\ufeff \t\r\n")
        self._skipped = document[: len(document) - len(body)]
        has_root = body.startswith(("<speak", "<?xml", "<!DOCTYPE")) or (
            body.startswith("<!--") and "<speak" in body
        )
        self._added = 0 if has_root else len(_OPENING)
        self._bytes = (body if has_root else _OPENING + body + _CLOSING).encode(errors="replace")
        self._first_line = first_line + self._skipped.count("\n")
        self._byte, self._character = 0, offset + len(self._skipped) - self._added
        self._expat = expat.ParserCreate("utf-8")
        self._open: list[_Element] = []
        self._parts: list[Passage] = []
        self._block_ends: list[tuple[int, Boundary]] = []  # as counts of parts
        self._has_words = False
        self.markup = Markup(is_ssml=True)

    def parse(self) -> list[Block]:
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._text
        self._expat.EntityDeclHandler = self._refuse_entity
        self._expat.SkippedEntityHandler = self._refuse_entity
        try:
            self._expat.Parse(self._bytes, True)
        except expat.ExpatError as error:
            raise TtsError(
                f"{self._place(error.lineno, error.offset)}: {expat.ErrorString(error.code)}; "
                "close every tag, quote every attribute, and write & as &amp; and < as &lt;"
            ) from error
        self._end_block(Boundary.PARAGRAPH)
        starts = [0, *(end for end, _ in self._block_ends)]
        return [
            Block(concatenate(self._parts[start:end]), ending)
            for start, (end, ending) in zip(starts, self._block_ends, strict=False)
        ]

    def _place(self, line: int, column: int) -> str:
        if line == 1:
            column += len(self._skipped.rpartition("\n")[2]) - self._added
        return f"SSML line {self._first_line + line - 1}, column {column + 1}"

    def _here(self) -> str:
        return self._place(self._expat.CurrentLineNumber, self._expat.CurrentColumnNumber)

    def _offset(self) -> int:
        """Return the parser's offset in characters; expat counts bytes."""
        byte = self._expat.CurrentByteIndex
        self._character += len(self._bytes[self._byte : byte].decode())
        self._byte = byte
        return self._character

    def _refuse_entity(self, *_: object) -> None:
        raise TtsError(f"{self._here()}: entity definitions are not allowed; write the text out")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, offset, place = tag.rpartition(":")[2], self._offset(), self._here()
        if len(self._open) >= MAX_DEPTH:
            raise TtsError(f"{place}: elements are nested over {MAX_DEPTH} deep; flatten them")
        delivery = self._open[-1].delivery if self._open else PLAIN
        try:
            if name in _REQUIRED and _REQUIRED[name] not in attributes:
                raise ValueError(f"add the attribute {_REQUIRED[name]}")
            if name == "break":
                self._add_break(offset, *attribute_values.pause(attributes))
            elif name == "prosody":
                delivery = attribute_values.prosody(attributes, delivery)
            elif name == "emphasis":
                delivery = replace(delivery, emphasis=attribute_values.emphasis(attributes))
            elif name == "voice":
                delivery = attribute_values.voice(attributes, delivery)
            elif name in _BOOKMARK_NAMES:
                label = attributes.get(_BOOKMARK_NAMES[name], "")
                self.markup.bookmarks.append(Bookmark(label, offset))
        except ValueError as error:
            raise TtsError(f"{place}: <{name}>: {error}") from error
        if name in _BLOCKS:
            self._end_block(_BLOCKS[name])
        self._add_word_edge(name, offset)
        self._open.append(_Element(name, attributes, delivery, len(self._parts), offset, place))
        self._set_delivery(offset, delivery)

    def _end(self, _: str) -> None:
        element, offset = self._open.pop(), self._offset()
        self._set_delivery(offset, self._open[-1].delivery if self._open else PLAIN)
        self._add_word_edge(element.name, offset)
        if element.name in _BLOCKS:
            self._end_block(_BLOCKS[element.name])
        elif element.name in _REQUIRED:
            content = concatenate(self._parts[element.first_part :])
            try:
                self._parts[element.first_part :] = [self._rewritten(element, content)]
            except ValueError as error:
                raise TtsError(f"{element.place}: <{element.name}>: {error}") from error
            self._has_words = True

    def _text(self, text: str) -> None:
        if any(element.name in _UNSPOKEN for element in self._open):
            return
        offset = self._offset()
        if self._bytes.startswith(b"&", self._byte) and len(text) == 1:
            size = self._bytes.find(b";", self._byte, self._byte + 12) + 1 - self._byte
            self._parts.append(Passage.replacing(text, (offset, offset + max(size, 1))))
        else:
            # In XML a line end is mere space; a carriage return says so to the later stages.
            self._parts.append(Passage.at(text.replace("\n", "\r"), offset))
        self._has_words = self._has_words or not text.isspace()

    def _rewritten(self, element: _Element, content: Passage) -> Passage:
        text = content.text.strip()
        first = len(content.text) - len(content.text.lstrip())
        content = content.part(first, first + len(text))
        span = content.span(0, len(text)) if text else (element.offset, element.offset + 1)
        if element.name == "sub":
            return Passage.replacing(element.attributes["alias"], span)
        if element.name == "say-as":
            words = interpret(text, element.attributes)
            return content if words is None else Passage.replacing(words, span)
        alphabet = element.attributes.get("alphabet", "pinyin")
        syllables = parse_pinyin(attribute_values.pinyin(element.attributes["ph"], alphabet))
        if syllables is None:
            raise ValueError(f'ph="{element.attributes["ph"][:40]}" is not pinyin such as "hang2"')
        fits = len(text) - text.count("儿") <= len(syllables) <= len(text)
        if fits and all(map(is_chinese, text)) and self.markup.pin(content, syllables):
            return content
        return Passage.replacing(" ".join(syllables), span)

    def _add_break(self, offset: int, boundary: Boundary, pause_ms: float) -> None:
        self.markup.breaks[offset] = boundary, pause_ms
        self._parts.append(Passage.at(BREAK, offset))
        if not self._has_words and self._block_ends and not self._is_in_rewritten():
            # A break between two sentences takes the place of the pause after the first.
            self._block_ends[-1] = len(self._parts), self._block_ends[-1][1]

    def _add_word_edge(self, name: str, offset: int) -> None:
        if name in _WORDS and not any(element.name in _WORDS for element in self._open):
            self.markup.word_edges.append(offset)

    def _set_delivery(self, offset: int, delivery: Delivery) -> None:
        deliveries = self.markup.deliveries
        if not deliveries or deliveries[-1][1] != delivery:
            deliveries.append((offset, delivery))

    def _is_in_rewritten(self) -> bool:
        return any(element.name in _REQUIRED for element in self._open)

    def _end_block(self, ending: Boundary) -> None:
        if self._is_in_rewritten():
            return
        if self._has_words or (not self._open and not self._block_ends):
            self._block_ends.append((len(self._parts), ending))
        elif self._block_ends:
            end, last_ending = self._block_ends[-1]
            self._block_ends[-1] = end, max(ending, last_ending)
        self._has_words = False
