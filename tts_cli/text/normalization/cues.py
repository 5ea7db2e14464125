"""Context tests that classify a number by the words near it. Word classes are in `classes.txt`."""

import re

from tts_cli.language.tables import word_list

Match = re.Match[str]
END = r"(?![0-9]|\.[0-9])"
FAR = 99  # the distance to a word that is not there
_NEARBY = 10  # characters
_OPERATORS = tuple("=+×÷*x")
_LINKS = "是为:： "
_HEDGES = "才就也都还只已经仅要是为在从大概约有共计达到:： "


def before(match: Match) -> str:
    return match.string[max(0, match.start() - _NEARBY) : match.start()]


def after(match: Match) -> str:
    return match.string[match.end() : match.end() + _NEARBY]


def follows(match: Match, word_class: str) -> bool:
    return before(match).rstrip(_LINKS).endswith(word_list(word_class))


def loosely_follows(match: Match, word_class: str) -> bool:
    """Return `follows`, but allowing adverbs in between, as in 工资才2080."""
    unhedged = before(match).rstrip(_HEDGES)
    return follows(match, word_class) or unhedged.endswith(word_list(word_class))


def precedes(match: Match, word_class: str) -> bool:
    return after(match).lstrip().startswith(word_list(word_class))


def is_near(match: Match, word_class: str) -> bool:
    around = f"{before(match)} {after(match)}"
    return any(word in around for word in word_list(word_class))


def is_priced(match: Match) -> bool:
    return is_near(match, "price cue") or is_near(match, "amount cue")


def distance(match: Match, word_class: str) -> int:
    """Return the characters between the match and the nearest word of the class, or FAR."""
    earlier, later = match.string[: match.start()], match.string[match.end() :]
    gaps = [FAR]
    for word in word_list(word_class):
        if word in earlier:
            gaps.append(len(earlier) - earlier.rindex(word) - len(word))
        if word in later:
            gaps.append(later.index(word))
    return min(gaps)


def is_arithmetic(match: Match) -> bool:
    earlier, later = before(match).rstrip(), after(match).lstrip()
    return later.startswith(_OPERATORS) or earlier.endswith(_OPERATORS)


def is_standard(issuer: str, figures: str) -> bool:
    """Return whether the figures number a standard: GB 5749-2022, but not NBA 2019-2020."""
    issuer = issuer.rstrip()
    if issuer.endswith(word_list("standard")):
        return True
    dated = re.match(
        r"([0-9.]+)[-–—:：](?:19[5-9]|20[0-3])[0-9](?<!2000)(?![0-9年元万亿赛])", figures
    )
    return bool(
        dated
        and re.search("[A-Z]{2}$|/[TZ]$", issuer)
        and ("/" in issuer[-6:] or not re.fullmatch("(?:19|20)..", dated[1]))
    )
