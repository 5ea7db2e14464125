"""The Utterance: one sentence as words and syllables, which the front end passes to prosody."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, NamedTuple, TypeVar, dataclass_transform

Mood = Literal["statement", "question", "wh-question", "exclamation", "command"]
_T = TypeVar("_T")


@dataclass_transform(frozen_default=True)
def _value(cls: type[_T]) -> type[_T]:
    """Return a dataclass that only the type checker freezes; frozen ones cost 3 times as much."""
    return dataclass(slots=True, unsafe_hash=True)(cls)


class Boundary(IntEnum):
    """The strength of the prosodic boundary after a word."""

    WORD = 0  # both are in one prosodic word
    PROSODIC_WORD = 1
    PHRASE = 2  # a prosodic phrase break with no punctuation
    LIST = 3  # 、
    COMMA = 4
    COLON = 5  # also a semicolon, a dash or an ellipsis
    SENTENCE = 6
    PARAGRAPH = 7


@_value
class Syllable:
    """One spoken syllable. A number's syllables all share the span of its digits."""

    pinyin: str  # with its dictionary tone: "hao3", "lv4"
    spoken: str  # after sandhi and erhua: "hao2", "huar1"
    start: int  # offsets of its characters in the input
    end: int
    is_bare: bool = False  # in an English word, it stands for a consonant alone


@dataclass(frozen=True, slots=True)
class Delivery:
    """The rate, pitch, volume, emphasis and voice that markup requests for a word."""

    rate: float = 1.0
    pitch_semitones: float = 0.0
    range_scale: float = 1.0
    volume: float = 1.0
    emphasis: float = 0.0  # -1 is reduced, 1 moderate, 2 strong
    voice: str | None = None
    understudies: tuple[str, ...] = ()  # the released name of `fallbacks`

    @property
    def fallbacks(self) -> tuple[str, ...]:
        """The voices to try, in order, if `voice` cannot speak."""
        return self.understudies


PLAIN = Delivery()


@_value
class Word:
    """A word, or a part of a long one."""

    text: str  # normalized
    part_of_speech: str  # jieba's tag; "x" when unknown
    syllables: tuple[Syllable, ...]  # never empty
    boundary: Boundary  # what follows it
    delivery: Delivery = PLAIN
    pause_ms: float | None = None  # an explicit break after it, in place of the boundary's pause
    punctuation: str = ""  # what follows it in the normalized text


class Bookmark(NamedTuple):
    """SSML's mark. It is timed by the start of the next syllable, or the end of the last."""

    name: str
    offset: int
    shift_ms: float = 0.0  # from that time, for the breaks between them


@_value
class Utterance:
    """A sentence, or a part of a run-on one."""

    text: str  # the input's own characters, punctuation included
    start: int  # the offset of `text` in the input
    normalized: str
    words: tuple[Word, ...]  # empty when there is nothing to say
    mood: Mood = "statement"
    unread: tuple[str, ...] = ()  # pieces of the input that have no reading
    leading_pause_ms: float = 0.0  # an explicit break before the first word
    is_ssml: bool = False  # `text` may then hold tags and entities
    is_heading: bool = False  # it ends one
    bookmarks: tuple[Bookmark, ...] = ()

    @property
    def syllables(self) -> list[Syllable]:
        return [syllable for word in self.words for syllable in word.syllables]
