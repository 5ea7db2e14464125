"""Chooses the reading of each polyphone that no dictionary word has settled.

The rules of `data/polyphones.txt` come first. Where none applies, the fitted weights of
`data/context_weights.txt` may move the character off its usual reading.
"""

from collections.abc import Callable, Iterator
from functools import cache

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import grouped_rows, mapping, word_list
from tts_cli.text.tokens import Token
from tts_cli.text.utterance import Boundary

_EDGE = "|"  # stands for the edge of a clause, both as a character and as a tag
_START = "^"  # stands before the edge of the first clause
_REACH = 10  # characters within which a word counts as nearby


class Context:
    """What surrounds one character. Inside a word, a neighbour's tag is that of its character."""

    __slots__ = (
        "after",
        "before",
        "later",
        "left",
        "left_tag",
        "place",
        "right",
        "right_tag",
        "tag",
        "word",
    )

    def __init__(self, clause: list[Token], index: int, place: int, text: str, at: int) -> None:
        token = clause[index]
        self.word, self.tag = token.text, token.tag
        self.later = clause[index + 2 : index + 6]
        self.before = text[max(0, at - _REACH) : at]
        self.after = text[at + 1 : at + 1 + _REACH]
        is_first, is_last = place == 0, place == len(token.text) - 1
        self.place = ("alone" if is_last else "first") if is_first else "last" if is_last else "in"
        if not is_first:
            self.left = token.text[:place]
            self.left_tag = lexicon().tag(self.left if lexicon().find(self.left) else self.left[-1])
        elif index:
            self.left, self.left_tag = clause[index - 1].text, clause[index - 1].tag
        else:
            self.left = self.left_tag = _EDGE
        if not is_last:
            self.right = token.text[place + 1 :]
            self.right_tag = lexicon().tag(self.right)
        elif index + 1 < len(clause):
            self.right, self.right_tag = clause[index + 1].text, clause[index + 1].tag
        else:
            self.right = self.right_tag = _EDGE

    def features(self) -> list[str]:
        if self.place != "alone":
            own = ["@word", f"@{self.place}", f"={self.word}", f":{self.tag}"]
        else:
            own = ["@alone", f"<:{self.left_tag}", f">:{self.right_tag}"]
        return ["*", *own, f"<{self.before[-1]}", f">{self.after[0]}"]


Test = Callable[[Context, tuple[str, ...]], bool]
_TESTS: dict[str, Test] = {  # an operator comes before any that it starts with
    ">>:": lambda context, tags: any(token.tag in tags for token in context.later),
    "<<": lambda context, words: any(word in context.before for word in words),
    ">>": lambda context, words: any(word in context.after for word in words),
    "<#": lambda context, lengths: str(len(context.left)) in lengths,
    "<:": lambda context, tags: context.left_tag in tags,
    ">:": lambda context, tags: context.right_tag in tags,
    "<=": lambda context, words: (
        context.left in words or (context.place in ("in", "last") and context.left.endswith(words))
    ),
    ">=": lambda context, words: (
        context.right in words
        or (context.place in ("first", "in") and context.right.startswith(words))
    ),
    "<": lambda context, words: context.before.endswith(words),
    ">": lambda context, words: context.after.startswith(words),
    "@": lambda context, places: context.place in places,
    ":": lambda context, tags: context.tag in tags,
    "=": lambda context, words: context.word in words,
}
Condition = tuple[Test, tuple[str, ...], bool]


def is_polyphone(character: str) -> bool:
    return character in grouped_rows("polyphones") or character in mapping("context_weights")


def choose_readings(tokens: list[Token]) -> None:
    for token, place, context in unsettled_polyphones(tokens):
        character = token.text[place]
        token.pinyin[place] = ruled_reading(character, context) or best_reading(
            _weights(character), context.features(), token.pinyin[place]
        )


def unsettled_polyphones(tokens: list[Token]) -> Iterator[tuple[Token, int, Context]]:
    start = 0
    for end, last in enumerate(tokens, 1):
        if last.boundary < Boundary.LIST and end < len(tokens):
            continue
        clause = tokens[start:end]
        opening = _EDGE if start else _START + _EDGE
        text = opening + "".join([token.text for token in clause]) + _EDGE
        at = len(opening)
        for index, token in enumerate(clause):
            for place in token.unsettled:
                yield token, place, Context(clause, index, place, text, at + place)
            at += len(token.text)
        start = end


def ruled_reading(character: str, context: Context) -> str | None:
    for reading, conditions in _rules(character):
        for test, values, wanted in conditions:
            if test(context, values) is not wanted:
                break
        else:
            return reading
    return None


def best_reading(weights: dict[str, dict[str, float]], features: list[str], usual: str) -> str:
    """The reading whose features weigh most; the usual one has a score of zero."""
    best, best_score = usual, 0.0
    for reading, own in weights.items():
        score = sum([own.get(feature, 0.0) for feature in features])
        if score > best_score:
            best, best_score = reading, score
    return best


@cache
def _rules(character: str) -> list[tuple[str, list[Condition]]]:
    rules = map(str.split, grouped_rows("polyphones").get(character, ()))
    return [(reading, [*map(_condition, conditions)]) for reading, *conditions in rules]


def _condition(written: str) -> Condition:
    body = written.removeprefix("!")
    operator = next(operator for operator in _TESTS if body.startswith(operator))
    values: list[str] = []
    for value in body[len(operator) :].split(","):
        values += word_list(value[1:].replace("_", " ")) if value[0] == "$" else [value]
    return _TESTS[operator], tuple(values), body == written


@cache
def _weights(character: str) -> dict[str, dict[str, float]]:
    weights = {}
    for group in filter(None, mapping("context_weights").get(character, "").split("; ")):
        reading, *items = group.split()
        weights[reading] = dict(zip(items[::2], map(float, items[1::2]), strict=True))
    return weights
