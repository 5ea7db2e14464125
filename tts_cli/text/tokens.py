"""The working forms of a sentence, between the input and the finished Utterance."""

from collections.abc import Sequence

from tts_cli.text.utterance import PLAIN, Boundary

Span = tuple[int, int]
BARE = "0"  # in place of the tone of a Pronounced syllable, whose consonant alone is meant
FOREIGN = "A"  # stands for a syllable of Latin text where rules look at characters


class TextSpan:
    """A stretch of a sentence after normalization, with its place in the cleaned sentence."""

    __slots__ = ("end", "start", "text")

    def __init__(self, text: str, start: int, end: int) -> None:
        self.text = text
        self.start = start
        self.end = end


class Characters(TextSpan):
    """Chinese characters of the input, simplified."""

    __slots__ = ()


class Expansion(TextSpan):
    """Chinese characters that spell out digits or symbols; a space parts groups of them."""

    __slots__ = ()


class Unread(TextSpan):
    """Something that has no reading."""

    __slots__ = ()


class Break(TextSpan):
    """The place of an SSML break."""

    __slots__ = ()


class Pronounced(TextSpan):
    """A word that comes with its syllables. No sandhi touches one that is `exact`."""

    __slots__ = ("exact", "syllables")

    def __init__(
        self, text: str, start: int, end: int, syllables: Sequence[str], *, exact: bool = True
    ) -> None:
        super().__init__(text, start, end)
        self.syllables = syllables
        self.exact = exact


class Gap(TextSpan):
    """Punctuation or space: it is not spoken, but it may part words."""

    __slots__ = ("boundary",)

    def __init__(self, text: str, start: int, end: int, boundary: Boundary) -> None:
        super().__init__(text, start, end)
        self.boundary = boundary


Found = tuple[list[TextSpan], int]  # what a reader made of the text before an index


class Token:
    """A word while its reading is being decided."""

    __slots__ = (
        "bare",
        "boundary",
        "delivery",
        "exact",
        "from_digits",
        "given",
        "pause_ms",
        "pinyin",
        "seam",
        "spans",
        "spoken",
        "tag",
        "text",
        "trailing",
        "unsettled",
        "written",
    )

    def __init__(
        self, text: str, written: str, tag: str, pinyin: list[str], spans: list[Span]
    ) -> None:
        self.text = text  # simplified, and one character for each syllable
        self.written = written
        self.tag = tag
        self.pinyin = pinyin
        self.spans = spans
        self.spoken = pinyin  # a list of its own from sandhi on
        self.unsettled: tuple[int, ...] = ()  # polyphones that no dictionary entry decides
        self.given: tuple[int, ...] = ()  # syllables that only third-tone sandhi may change
        self.exact: tuple[int, ...] = ()  # syllables that nothing may change
        self.bare: tuple[int, ...] = ()  # syllables of English that stand for a consonant alone
        self.seam = 0  # where its two parts meet: 1 in 纸|老虎, 2 in 展览|馆, 0 if it has none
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
