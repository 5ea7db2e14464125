"""Readers for dates, years and times. Their patterns are in `digit_patterns`."""

import re

from tts_cli.language.tables import word_list
from tts_cli.text.normalization.cues import (
    Match,
    after,
    before,
    follows,
    is_arithmetic,
    is_near,
    precedes,
)
from tts_cli.text.normalization.numerals import cardinal, code, count, digit_names, number
from tts_cli.text.normalization.quantities import is_counted

_LAST_YEAR = 2100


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
    is_dated = follows(match, "date cue") and not is_counted(match.string, match.end())
    return date(*match.groups()) if is_dated else None


def read_year_last_date(match: Match) -> str | None:
    return date(match[4], match[1], match[3]) or date(match[4], match[3], match[1])


def read_year_and_month(match: Match) -> str | None:
    is_decimal = match[2] == "." and not is_near(match, "date cue")
    is_season = precedes(match, "after year") and not after(match).startswith("期")
    if is_decimal or is_season or is_counted(match.string, match.end()):
        return None
    return date(match[1], match[3], None)


def read_month_and_day(match: Match) -> str | None:
    is_padded = match[2] != "." and (match[1][0] == "0" or match[3][0] == "0")
    is_dated = follows(match, "date cue") or precedes(match, "after date")
    is_named_day = match[4] and match[2] != "-" and not before(match).endswith("月")
    if is_named_day or (not match[4] and (is_padded or is_dated)):
        words = date(None, match[1], match[3])
        return words and words[:-1] + (match[4] or "日")
    return None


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


def read_year_range(match: Match) -> str | None:
    first, last = match[1], match[2]
    is_later = int(first) < int(first[: 4 - len(last)] + last) <= _LAST_YEAR
    is_round = first.endswith("00") and last.endswith("00")
    if match[3] or precedes(match, "after year"):
        is_years = not (is_round and precedes(match, "after year count"))
    else:
        is_years = not (is_round or is_counted(match.string, match.end()))
    return f"{digit_names(first)}到{digit_names(last)}{match[3]}" if is_later and is_years else None


def read_year(match: Match) -> str | None:
    digits = match[0]
    rest = after(match)[1:]
    is_dated = bool(re.match(r"[0-9]{1,2}月|[春夏秋冬初底末]", rest))
    if is_dated or digits[0] == "0" or follows(match, "before year"):
        return digit_names(digits) if len(digits) > 2 or is_dated or digits[0] == "0" else None
    if len(digits) == 2:
        return digit_names(digits) if rest.startswith(("出生", "生人")) else None
    if follows(match, "before year count") or rest.startswith(word_list("after year count")):
        return None
    if len(digits) == 3:
        is_span = digits.endswith("0") or follows(match, "before round count")
        return None if is_span or rest.startswith(tuple("前后来间内的")) else digit_names(digits)
    if digits.endswith("00") and not before(match).endswith("到了"):
        is_span = follows(match, "before round count") or rest.startswith("前")
        if is_span or (digits < "1600" and rest.startswith(("后", "来", "的"))):
            return None
    return digit_names(digits) if int(digits) <= _LAST_YEAR or digits[-2:] != "00" else None


def read_bare_year(match: Match) -> str | None:
    is_amount = match[0] == "2000" or follows(match, "before amount") or is_arithmetic(match)
    if precedes(match, "after year") or not (is_amount or is_counted(match.string, match.end())):
        return digit_names(match[0])
    return None
