"""Text spans and word tokens: the front end's intermediate forms of a sentence."""

from collections.abc import Iterator, Sequence

from tts_cli.text.utterance import PLAIN, Boundary

Span = tuple[int, int]
BARE = "0"  # in place of the tone of a Transcribed syllable, whose consonant alone is meant
FOREIGN = "A"  # stands for a syllable of Latin text where rules look at characters


class TextSpan:
    """A stretch of a sentence after normalization, with its place in the cleaned sentence."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self.text = text
        self.start = start
        self.end = end


class Characters(TextSpan):
    """Chinese characters of the input, simplified."""


class Expansion(TextSpan):
    """Chinese characters that spell out digits or symbols; spaces separate their groups."""


class Unread(TextSpan):
    """Text that has no reading."""


class Break(TextSpan):
    """The place of an SSML break."""


class Transcribed(TextSpan):
    """A word that comes with its syllables. No sandhi touches one that is `exact`."""

    def __init__(
        self, text: str, start: int, end: int, syllables: Sequence[str], *, exact: bool = True
    ) -> None:
        super().__init__(text, start, end)
        self.syllables = syllables
        self.exact = exact


class Separator(TextSpan):
    """Punctuation or space: it is not spoken, but it may set a boundary."""

    def __init__(self, text: str, start: int, end: int, boundary: Boundary) -> None:
        super().__init__(text, start, end)
        self.boundary = boundary


ReadResult = tuple[
    list[TextSpan], int
]  # the spans that a reader produced, and the index where it stopped


class Token:
    """A word while its reading is being decided."""

    def __init__(
        self, text: str, written: str, tag: str, pinyin: list[str], spans: list[Span]
    ) -> None:
        self.text = text  # simplified, and one character for each syllable
        self.written = written
        self.tag = tag
        self.pinyin = pinyin
        self.spans = spans
        self.spoken = pinyin  # a list of its own from sandhi on
        self.ambiguous: tuple[int, ...] = ()  # polyphones that no dictionary entry decides
        self.given: tuple[int, ...] = ()  # syllables that only third-tone sandhi may change
        self.exact: tuple[int, ...] = ()  # syllables that nothing may change
        self.bare: tuple[int, ...] = ()  # syllables of English that stand for a consonant alone
        self.split_at = 0  # where its two parts meet: 1 in 纸|老虎, 2 in 展览|馆, 0 if it has none
        self.from_digits = False
        self.trailing = ""  # the punctuation after it
        self.boundary = Boundary.WORD
        self.pause_ms: float | None = None
        self.delivery = PLAIN

    def split_off(self, size: int) -> "Token":
        """Remove the first syllables of a finished token, and return them as one of their own."""
        head = Token(
            self.text[:size], self.written[:size], self.tag, self.pinyin[:size], self.spans[:size]
        )
        head.spoken = self.spoken[:size]
        self.text, self.written = self.text[size:], self.written[size:]
        self.pinyin, self.spoken = self.pinyin[size:], self.spoken[size:]
        self.spans = self.spans[size:]
        return head


def split_clauses(tokens: list[Token], boundary: Boundary) -> Iterator[list[Token]]:
    """Yield the runs of tokens that end at `boundary` or a stronger one, and the last run."""
    start = 0
    for end, token in enumerate(tokens, 1):
        if token.boundary >= boundary or end == len(tokens):
            yield tokens[start:end]
            start = end
