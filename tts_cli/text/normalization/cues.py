"""What stands around a number, by which its kind is told. Word classes are in `classes.txt`."""

import re

from tts_cli.language.tables import word_list

Match = re.Match[str]
_NEARBY = 10  # characters
_OPERATORS = tuple("=+×÷*x")


def before(match: Match) -> str:
    return match.string[max(0, match.start() - _NEARBY) : match.start()]


def after(match: Match) -> str:
    return match.string[match.end() : match.end() + _NEARBY]


def follows(match: Match, word_class: str) -> bool:
    return before(match).rstrip("是为為:： ").endswith(word_list(word_class))


def precedes(match: Match, word_class: str) -> bool:
    return after(match).startswith(word_list(word_class))


def is_near(match: Match, word_class: str) -> bool:
    around = f"{before(match)} {after(match)}"
    return any(word in around for word in word_list(word_class))


def is_arithmetic(match: Match) -> bool:
    return after(match).lstrip().startswith(_OPERATORS) or before(match).rstrip().endswith(
        _OPERATORS
    )
