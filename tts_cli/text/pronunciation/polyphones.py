"""Polyphone disambiguation by context rules and logistic regression.

The rules of `data/polyphones.txt` give a prior reading, and the fitted weights of
`data/context_weights.txt` may outweigh it.
"""

import zlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import fitted_rows, grouped_rows, parse_weights, word_list, word_set
from tts_cli.text.tokens import Token, split_clauses
from tts_cli.text.utterance import Boundary

OPEN_WORDS = "open"  # the key of the words whose dictionary reading the weights may overrule
OPEN_RULES = "doubted"  # likewise of the rules: those that examples contradict
VERB = "verb"  # the key of the weights that tell where a verb stands, whichever it is
_RULE_BIAS, _WORD_BIAS, _DEFAULT_BIAS = 2.5, 2.0, 0.5
_EDGE = "|"  # stands for the edge of a clause, both as a character and as a tag
_START = "^"  # stands before the edge of the first clause
_REACH = 10  # characters within which a word counts as nearby
_MAX_VERB_STEPS = 4  # steps of the verb feature
_NEAR = 7  # as _REACH, for the weights


class Context:
    """The context of one character. Inside a word, a neighbour's tag is its character's."""

    def __init__(
        self, clause: list[Token], index: int, place: int, text: str, at: int, earlier: str
    ) -> None:
        """Describe the character at `place` in `clause[index]`; `earlier` is the clause before."""
        token = clause[index]
        self.word, self.tag = token.text, token.tag
        self.later = clause[index + 2 : index + 6]
        self.before = text[max(0, at - _REACH) : at]
        self.after = text[at + 1 : at + 1 + _REACH]
        near_before = (earlier + self.before)[-_NEAR - 1 :].replace(_EDGE, "")
        self.near = near_before + self.after[: _NEAR - 2].rstrip(_EDGE)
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
        before, after = self.before, self.after
        features = ["*", "<" + before[-1], ">" + after[0], "<<" + before[-2:], ">>" + after[:2]]
        if self.place != "alone":
            return [*features, "@word", "@" + self.place, "=" + self.word, ":" + self.tag]
        left, right = self.left_tag, self.right_tag
        later = self.later[0].tag[0] if self.later else _EDGE
        features += ("@alone", "<:" + left, ">:" + right, "<=" + self.left, ">=" + self.right)
        features += (f"{left[0]}_{right[0]}", f"{before[-1]}_{right[0]}", f"{left[0]}_{after[0]}")
        return [*features, f">>{after[0]}{later}", f">>{right[0]}{later}"]

    def follows_reduplication(self, size: int) -> bool:
        """Return whether a pattern such as 一块一块 or 一摇一摆 comes just before."""
        return self.before[-2 * size :][::size] == self.before[-size:][:1] * 2

    def wider_features(self) -> list[str]:
        is_colloquial = not word_set("chatty").isdisjoint(self.near)
        return ["+chat" if is_colloquial else "+prose", *{"~" + each for each in self.near}]


Weights = dict[str, dict[str, float]]  # of each reading's features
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
    "%": lambda context, lengths: any(context.follows_reduplication(int(each)) for each in lengths),
    "@": lambda context, places: context.place in places,
    ":": lambda context, tags: context.tag in tags,
    "=": lambda context, words: context.word in words,
}
Condition = tuple[Test, tuple[str, ...], bool]


def is_polyphone(character: str) -> bool:
    return character in grouped_rows("polyphones") or character in fitted_rows("context_weights")


class Prior(NamedTuple):
    reading: str
    bias: float  # added to its score, in log odds
    rule: str = ""  # a checksum of the rule that gave it


@cache
def open_words() -> frozenset[str]:
    return frozenset(_row(OPEN_WORDS).split())


def disambiguate_polyphones(tokens: list[Token]) -> None:
    for token, place, context in ambiguous_polyphones(tokens):
        character, is_listed = token.text[place], token.text in open_words()
        listed = token.pinyin[place]
        reading, bias, rule = prior_reading(character, context, listed, is_listed=is_listed)
        if (not rule or rule in _open_rules()) and (weights := _weights(character)):
            reading = _best_reading(weights, context, reading, bias)
        # The examples have few neutral tones, so a word keeps its own.
        if not (is_listed and listed == reading[:-1] + "5" and character not in "得地着过"):
            token.pinyin[place] = reading


def _best_reading(weights: Weights, context: Context, prior: str, bias: float) -> str:
    features = context.features()
    scores = reading_scores(weights, features + context.wider_features(), prior, bias)
    # The verb weights are the largest row, and are read only where they could change the answer.
    ranked = sorted(scores.values())
    verb_weight = sum(
        [max(abs(own.get("+v", 0)), abs(own.get("-v", 0))) for own in weights.values()]
    )
    if len(ranked) > 1 and ranked[-1] - ranked[-2] <= _MAX_VERB_STEPS * verb_weight:
        steps = verb_features(_weights(VERB)[VERB], features)
        for reading, own in weights.items():
            scores[reading] += sum([own.get(step, 0) for step in steps])
    return max(scores, key=scores.__getitem__)


def prior_reading(character: str, context: Context, usual: str, *, is_listed: bool) -> Prior:
    if is_listed:
        return Prior(usual, _WORD_BIAS)
    for ruled, conditions in _rules(character):
        for test, values, wanted in conditions:
            if test(context, values) is not wanted:
                break
        else:
            return ruled
    return Prior(usual, _DEFAULT_BIAS)


def ambiguous_polyphones(tokens: list[Token]) -> Iterator[tuple[Token, int, Context]]:
    text = ""
    for clause in split_clauses(tokens, Boundary.LIST):
        opening = _EDGE if text else _START + _EDGE
        earlier, text = text[-_NEAR:], opening + "".join([token.text for token in clause]) + _EDGE
        at = len(opening)
        for index, token in enumerate(clause):
            for place in token.ambiguous:
                yield token, place, Context(clause, index, place, text, at + place, earlier)
            at += len(token.text)


def verb_features(weights: dict[str, float], features: list[str]) -> list[str]:
    """Return one "+v" or "-v" for each unit of the log odds that a verb stands here."""
    score = round(sum(filter(None, map(weights.get, features))))
    return ["+v"] * min(score, _MAX_VERB_STEPS) or ["-v"] * min(-score, _MAX_VERB_STEPS)


def reading_scores(
    weights: Weights, features: list[str], prior: str, bias: float
) -> dict[str, float]:
    scores = {
        reading: sum(filter(None, map(own.get, features))) if own else 0.0
        for reading, own in weights.items()
    }
    scores[prior] = scores.get(prior, 0.0) + bias
    return scores


@cache
def _open_rules() -> frozenset[str]:
    return frozenset(_row(OPEN_RULES).split())


@cache
def _rules(character: str) -> list[tuple[Prior, list[Condition]]]:
    rules = []
    for written in grouped_rows("polyphones").get(character, ()):
        reading, *conditions = written.split()
        name = f"{zlib.crc32((character + written).encode()):08x}"
        rules.append((Prior(reading, _RULE_BIAS, name), [*map(_condition, conditions)]))
    return rules


def _condition(written: str) -> Condition:
    body = written.removeprefix("!")
    operator = next(operator for operator in _TESTS if body.startswith(operator))
    values: list[str] = []
    for value in body[len(operator) :].split(","):
        values += word_list(value[1:].replace("_", " ")) if value[0] == "$" else [value]
    return _TESTS[operator], tuple(values), body == written


@cache
def _weights(character: str) -> Weights:
    groups = map(str.split, filter(str.strip, _row(character).split("; ")))
    return {reading: parse_weights(items) for reading, *items in groups}


def _row(key: str) -> str:
    return str(fitted_rows("context_weights").get(key, b""), "utf-8")
