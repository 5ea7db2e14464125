"""Markup directions (readings, breaks, word edges and delivery), stored by input offset."""

from bisect import bisect_right
from itertools import groupby, pairwise
from operator import itemgetter

from tts_cli.language.hanzi import is_chinese
from tts_cli.text.passage import Passage
from tts_cli.text.tokens import Span, Token
from tts_cli.text.utterance import PLAIN, Bookmark, Boundary, Delivery

BREAK = "\ufdd0"  # a noncharacter, which holds the place of an SSML break in the text
PUNCTUATION_LEVELS = ("none", "some", "most", "all")
_LONGEST_UNBROKEN_WORD = 4  # syllables
_CHANGEABLE = ("yi1", "bu4", "er2", "er5")  # a dictionary writes these whatever is said


class Markup:
    def __init__(self, *, is_ssml: bool = False, is_heading: bool = False) -> None:
        self.is_ssml, self.is_heading = is_ssml, is_heading
        self.pins: dict[int, str] = {}  # the syllable of the character at an offset
        self.hints: dict[int, str] = {}  # the same, but sandhi still applies
        self.deliveries: list[tuple[int, Delivery]] = []  # each holds until the next
        self.breaks: dict[int, tuple[Boundary, float]] = {}
        self.bookmarks: list[Bookmark] = []
        self.word_edges: list[int] = []  # where each given word starts, and where it ends

    def pin(self, passage: Passage, syllables: list[str]) -> bool:
        """Fix the readings of the last characters of `passage`, and return whether they fit."""
        pins = {}
        at = len(passage.text)
        for syllable in reversed(syllables):
            has_suffix = syllable[-2] == "r" and syllable[:-1] != "er"
            if has_suffix and passage.text.endswith(("儿", "兒"), 0, at):
                at -= 1
                pins[passage.starts[at]] = "er5"
                syllable = syllable[:-2] + syllable[-1]
            at -= 1
            if at < 0 or not is_chinese(passage.text[at]):
                return False
            pins[passage.starts[at]] = syllable
        self.pins |= pins
        return True

    def apply_pins(self, tokens: list[Token]) -> None:
        for token in tokens if self.pins or self.hints else ():
            for place, (start, _) in enumerate(token.spans):
                if start in self.pins:
                    token.pinyin[place] = self.pins[start]
                    token.given += (place,)
                    token.exact += (place,)
                elif (hint := self.hints.get(start)) and not (
                    hint == token.pinyin[place] in _CHANGEABLE
                ):
                    token.pinyin[place] = hint
                    token.given += (place,)

    def word_cuts(self, spans: list[Span]) -> list[int]:
        """Return the indices into `spans` at which a marked word starts or ends."""
        sides = [bisect_right(self.word_edges, start) for start, _ in spans]
        return [place for place, (one, other) in enumerate(pairwise(sides), 1) if one != other]

    def apply_words(self, tokens: list[Token]) -> None:
        """Make a short marked word one prosodic word, and keep phrase breaks out of a long one."""
        if not self.word_edges:
            return
        for side, run in groupby(tokens, lambda t: bisect_right(self.word_edges, t.spans[0][0])):
            own = list(run)
            is_short = sum(len(token.text) for token in own) <= _LONGEST_UNBROKEN_WORD
            for token in own[:-1] if side % 2 else ():
                if not token.trailing and token.pause_ms is None:
                    most = Boundary.WORD if is_short else Boundary.PROSODIC_WORD
                    token.boundary = min(token.boundary, most)

    def apply_deliveries(self, tokens: list[Token]) -> list[Token]:
        """Return the tokens with their deliveries set, split wherever the delivery changes."""
        if not self.deliveries:
            return tokens
        parts = []
        for token in tokens:
            deliveries = [self._delivery_at(start) for start, _ in token.spans]
            done = 0
            for place, delivery in enumerate(deliveries):
                if delivery != deliveries[done]:
                    parts.append(token.split_off(place - done))
                    parts[-1].delivery, done = deliveries[done], place
            token.delivery = deliveries[done]
            parts.append(token)
        return parts

    def _delivery_at(self, offset: int) -> Delivery:
        index = bisect_right(self.deliveries, offset, key=itemgetter(0))
        return self.deliveries[index - 1][1] if index else PLAIN
