"""Normalization of years, which are read by digits, unlike durations and amounts."""

import re

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import word_list
from tts_cli.text.normalization.cues import (
    Match,
    after,
    before,
    follows,
    is_arithmetic,
    is_near,
    is_priced,
    loosely_follows,
    precedes,
)
from tts_cli.text.normalization.numerals import digit_names
from tts_cli.text.normalization.quantities import has_unit

_LAST_YEAR = 2100
_LAST_SHORT_YEAR = 29
_LONGEST_USUAL_SPAN = 55


def read_year_range(match: Match) -> str | None:
    first, last = match[1], match[2]
    is_later = int(first) < int(first[: 4 - len(last)] + last) <= _LAST_YEAR
    is_round = first.endswith("00") and last.endswith("00")
    if match[3] or precedes(match, "after year"):
        is_years = not (is_round and precedes(match, "after year count"))
    else:
        is_amount = has_unit(match) or loosely_follows(match, "amount cue")
        is_years = not (is_round or is_amount)
    return f"{digit_names(first)}到{digit_names(last)}{match[3]}" if is_later and is_years else None


def read_year(match: Match) -> str | None:
    """Return the digit names of a number before 年, or None if it is a duration."""
    digits = match[0]
    rest = after(match)[1:]
    is_dated = bool(re.match(r"[0-9]{1,2}月|[一-十]{1,2}月|[春夏秋冬初底末]|[上下]半年", rest))
    if is_dated or digits[0] == "0" or follows(match, "before year"):
        return digit_names(digits) if len(digits) > 2 or is_dated or digits[0] == "0" else None
    if follows(match, "before year count") or rest.startswith(word_list("after year count")):
        return None
    if len(digits) == 2:
        return digit_names(digits) if _is_short_year(match, rest) else None
    if len(digits) == 3:
        is_span = digits.endswith("0") or follows(match, "before round count")
        return None if is_span or rest.startswith(tuple("前后来间内的")) else digit_names(digits)
    if digits.endswith("00") and not before(match).endswith("到了"):
        is_span = follows(match, "before round count") or rest.startswith("前")
        if is_span or (digits < "1600" and rest.startswith(("后", "来", "的"))):
            return None
    return digit_names(digits) if int(digits) <= _LAST_YEAR or digits[-2:] != "00" else None


def _is_short_year(match: Match, rest: str) -> bool:
    is_span = rest.startswith(("代", *word_list("after short span")))
    if is_span or follows(match, "before short span"):
        return False
    if rest.startswith(word_list("life event")):
        return True
    is_time_point = before(match).endswith(tuple("在于从自"))
    years = int(match[0])
    # Few things last 60 to 99 years, but for the round numbers.
    is_birth = re.match(r"的(?:[^\w]|$|[啊呀吧吗呢属男女])", rest)
    if years > _LONGEST_USUAL_SPAN and (years % 10 or is_birth):
        return True
    if is_time_point and not rest.startswith(tuple("的里中之")):
        return True
    return not _LAST_SHORT_YEAR < years <= _LONGEST_USUAL_SPAN and _dates_a_thing(match, rest)


def _dates_a_thing(match: Match, rest: str) -> bool:
    """Return True for a date (我是10年上的大学, 这车是15年的), False for 合同是10年的."""
    if is_near(match, "lasting thing"):
        return False
    if rest.startswith("的"):
        is_odd = int(match[0]) % 5 > 0 and before(match).endswith("是")
        return is_odd or is_near(match, "dated thing")
    verb, is_stressed, _ = rest[:4].partition("的")
    return bool(is_stressed) and "v" in (lexicon().tag(verb), lexicon().tag(verb[0]))


def read_short_class(match: Match) -> str | None:
    """Return the digit names of a class year such as 98级 or 03届, or None."""
    is_class = int(match[0]) > 70 or match[0][0] == "0" or is_near(match, "school cue")
    is_level = is_near(match, "game level") or follows(match, "before er")
    return digit_names(match[0]) if is_class and not is_level else None


def read_bare_year(match: Match) -> str | None:
    is_named = follows(match, "before bare year") and not has_unit(match)
    if precedes(match, "after year") or is_named:
        return digit_names(match[0])
    is_recent = "2010" < match[0] <= "2035"
    is_near_sum = is_near(match, "price cue") if is_recent else is_priced(match)
    is_amount = (
        match[0] in ("1900", "2000")
        or (match[0] > "2035" and match[0] not in word_list("talked-of year"))
        or follows(match, "before amount")
        or is_arithmetic(match)
        or has_unit(match)
        or loosely_follows(match, "amount cue")
        or precedes(match, "after amount")
        or (is_near_sum and not after(match).lstrip("了吧啊呢吗")[:1].isalpha())
    )
    return None if is_amount else digit_names(match[0])
