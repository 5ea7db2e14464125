"""Normalization of dates and times. The patterns are in `digit_patterns`."""

import re
from math import gcd

from tts_cli.text.normalization.cues import (
    Match,
    after,
    before,
    follows,
    is_arithmetic,
    is_near,
    is_priced,
    precedes,
)
from tts_cli.text.normalization.numerals import cardinal, code, count, digit_names, number
from tts_cli.text.normalization.quantities import has_unit

_USUAL_DENOMINATORS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 20)


def date(year: str | None, month: str | None, day: str | None) -> str | None:
    if not (1 <= int(month or 1) <= 12 and 1 <= int(day or 1) <= 31):
        return None
    parts = ((year, digit_names, "年"), (month, cardinal, "月"), (day, cardinal, "日"))
    return "".join(read(digits) + unit for digits, read, unit in parts if digits)


def time_of_day(hours: str, minutes: str, seconds: str | None) -> str | None:
    if int(hours) > 24 or int(minutes) > 59 or int(seconds or 0) > 59:
        return None
    words = count(str(int(hours))) + "点"
    has_seconds = bool(int(seconds or 0))
    if int(minutes) or has_seconds:
        words += _two_digits(minutes) + "分"
    return words + _two_digits(seconds) + "秒" if seconds and has_seconds else words


def _two_digits(digits: str) -> str:
    return "零" * (0 < int(digits) < 10) + cardinal(digits)


def read_full_date(match: Match) -> str | None:
    return date(match["year"], match["month"], match["day"])


def read_packed_date(match: Match) -> str | None:
    is_dated = follows(match, "date cue") and not has_unit(match)
    return date(*match.groups()) if is_dated else None


def read_short_date(match: Match) -> str | None:
    """Return the words for a date such as 25/08/17, or None."""
    is_padded = len(match[0]) == 8 and (match[2] != "." or "0" in (match[3][0], match[4][0]))
    is_dated = is_near(match, "date context") or is_padded or match[2] == "/"
    if not is_dated or is_near(match, "version cue") or _is_quantity(match):
        return None
    return date(match[1], match[3], match[4]) or date(match[4], match[1], match[3])


def read_year_last_date(match: Match) -> str | None:
    return date(match[4], match[1], match[3]) or date(match[4], match[3], match[1])


def read_year_and_month(match: Match) -> str | None:
    is_open_range = re.match(r" ?[-~–—]* ?(?:至今|今|现在)", after(match))
    is_dated = is_near(match, "date cue") or is_near(match, "date context") or is_open_range
    is_recent = (
        "1990" <= match[1] < "2040" and len(match[3]) == 2 and not is_near(match, "measured cue")
    )
    is_decimal = match[2] == "." and not (is_dated or (is_recent and not is_priced(match)))
    is_season = precedes(match, "after year") and not after(match).startswith("期")
    if is_decimal or is_season or _is_quantity(match) or follows(match, "amount cue"):
        return None
    return date(match[1], match[3], None)


def read_month_range(match: Match) -> str | None:
    """Return the words for a range such as 2018.7-2019.3, or None."""
    first, last = date(match[1], match[3], None), date(match[4], match[5], None)
    is_dated = first and last and not _is_quantity(match) and not follows(match, "amount cue")
    return f"{first}到{last}" if is_dated else None


def read_day_range(match: Match) -> str | None:
    """Return the words for a range such as 10/1-10/7, 10.1-7 or 2024.10.1-10.7, or None."""
    year, month, day, last_month, last_day = (
        match[name] for name in ("year", "month", "day", "last_month", "last_day")
    )
    first, last = date(year, month, day), date(None, last_month, last_day)
    if not (first and last) or (_is_quantity(match) and not match["name"]):
        return None
    is_later = (int(last_month or month), int(last_day)) > (int(month), int(day))
    is_wrapped = int(month) - int(last_month or month) > 8
    is_dated = year or match["name"] or is_near(match, "date context")
    if match["mark"] == "/":
        is_falling = month == last_month != "1"  # as fractions, 2/3-2/5 would be
        pairs = (month, day), (last_month or month, last_day)
        is_dated = is_dated or is_falling or not _are_fractions(*pairs)
    elif not (is_dated or is_near(match, "measured cue")):
        is_dated = not _are_decimals(match)
    if not (is_dated and (is_later or is_wrapped)) or follows(match, "measured cue"):
        return None
    return f"{first}到{last[:-1]}{match['name'] or '日'}"


def _are_decimals(days: Match) -> bool:
    """Return whether a range's ends are as round as measurements: 1.2-1.8, or 2.5-3.75."""
    ends = days["day"], days["last_day"]
    if not days["last_month"]:
        return len(ends[0]) == 1 or (ends[0][1] in "05" and ends[1][-1] in "05")
    is_holiday = ends[0] == "1" and days["month"] == days["last_month"] in ("5", "10")
    is_padded = any(end[0] == "0" for end in ends) and len(days["month"]) == 1
    is_round = all(len(end) == 1 for end in ends) or all(end[-1] == "5" for end in ends)
    return is_padded or (is_round and not is_holiday)


def read_month_and_day(match: Match) -> str | None:
    is_padded = match[2] != "." and (match[1][0] == "0" or match[3][0] == "0")
    is_dated = follows(match, "date cue") or precedes(match, "after date")
    starts_decimals = match[2] == "." and re.match(r"[-~][0-9]+\.", after(match))
    if follows(match, "measured cue") or is_arithmetic(match) or starts_decimals:
        is_dated = False
    elif match[2] == "/" and not (_is_quantity(match) or _is_share(match)):
        is_unusual = not _are_fractions((match[1], match[3])) and match[1] != match[3]
        is_dated = is_dated or is_near(match, "date context") or is_unusual
    elif match[2] == "/" or (_is_quantity(match) and not precedes(match, "after date")):
        is_dated = precedes(match, "after date") and not _is_share(match)
    is_named_day = match[4] and match[2] != "-" and not before(match).endswith("月")
    if is_named_day or (not match[4] and (is_padded or is_dated)):
        words = date(None, match[1], match[3])
        return words and words[:-1] + (match[4] or "日")
    return None


def _is_quantity(match: Match) -> bool:
    return has_unit(match) and not precedes(match, "counted or not")


def _is_share(match: Match) -> bool:
    is_marked = follows(match, "before fraction") or precedes(match, "after fraction")
    return is_marked and not (follows(match, "date cue") and precedes(match, "after date"))


def _are_fractions(*pairs: tuple[str, str]) -> bool:
    """Return whether all are usual fractions: proper, reduced and with a simple denominator."""
    numbers = [(int(top), int(bottom)) for top, bottom in pairs]
    return all(
        top < bottom and bottom in _USUAL_DENOMINATORS and (gcd(top, bottom) == 1 or bottom == 10)
        for top, bottom in numbers
    )


def read_named_day(match: Match) -> str | None:
    is_named = "." not in match[0] or precedes(match, "after named day")
    if len(match[2]) == 1:
        return cardinal(match[1]) + digit_names(match[2]) if is_named else None
    return code(match[1] + match[2]) if is_named else None


def read_time(match: Match) -> str | None:
    is_score = is_near(match, "score cue") and not follows(match, "time cue")
    if is_score and match[1][0] != "0" and match[2][0] != "0" and not precedes(match, "time cue"):
        return None
    words = time_of_day(match[1], match[2], match[3])
    half = {"a": "上午", "p": "下午"}.get((match[4] or " ")[0].lower(), "")
    return words and half + words


def read_lap_time(match: Match) -> str | None:
    if not follows(match, "duration cue"):
        return None
    *larger, seconds = match[0].replace("：", ":").split(":")
    units = ("小时", "分")[-len(larger) :]
    parts = (count(str(int(part))) + unit for part, unit in zip(larger, units, strict=True))
    return "".join(parts) + number(seconds) + "秒"
