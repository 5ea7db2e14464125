"""Dates, times, scores, phone numbers and the other things that are written with digits.

Each rule is a pattern and a reader. A reader may decline, and then the next rule has its turn.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from tts_cli.text.numerals import cardinal, code, count, digit_names, number
from tts_cli.text.quantities import DASH, NUMBER, is_counted, read_quantity
from tts_cli.text.tables import word_list

Match = re.Match[str]
_LEADING_DIGITS = re.compile(r"[0-9]*")
_NEARBY = 10  # characters
_LAST_YEAR = 2100


def read_number(text: str, start: int, end: int) -> tuple[str, int] | None:
    """The words for the number at `start` (perhaps with a sign or currency), and where it ends."""
    digits = _LEADING_DIGITS.match(text, start, end)
    following = text[digits.end() : digits.end() + 1] if digits else ""
    for rule in _RULES:
        if not rule.marks or following in rule.marks:
            match = _compiled(rule.pattern).match(text, start, end)
            if match and (words := rule.read(match)):
                return words, match.end()
    return read_quantity(text, start, end)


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


def _before(match: Match) -> str:
    return match.string[max(0, match.start() - _NEARBY) : match.start()]


def _after(match: Match) -> str:
    return match.string[match.end() : match.end() + _NEARBY]


def _follows(match: Match, word_class: str) -> bool:
    return _before(match).rstrip("是为為:： ").endswith(word_list(word_class))


def _precedes(match: Match, word_class: str) -> bool:
    return _after(match).startswith(word_list(word_class))


def _is_near(match: Match, word_class: str) -> bool:
    around = f"{_before(match)} {_after(match)}"
    return any(word in around for word in word_list(word_class))


def _is_arithmetic(match: Match) -> bool:
    return _after(match).lstrip().startswith(tuple("=+×÷*")) or _before(match).rstrip().endswith(
        tuple("=+×÷*")
    )


def _full_date(match: Match) -> str | None:
    return date(match["year"], match["month"], match["day"])


def _year_last_date(match: Match) -> str | None:
    return date(match[4], match[1], match[3]) or date(match[4], match[3], match[1])


def _year_and_month(match: Match) -> str | None:
    is_decimal = match[2] == "." and not _is_near(match, "date cue")
    is_season = _precedes(match, "after year") and not _after(match).startswith("期")
    if is_decimal or is_season or is_counted(match.string, match.end()):
        return None
    return date(match[1], match[3], None)


def _month_and_day(match: Match) -> str | None:
    is_padded = match[2] != "." and (match[1][0] == "0" or match[3][0] == "0")
    is_dated = _follows(match, "date cue") or _precedes(match, "after date")
    is_named_day = match[4] and match[2] != "-" and not _before(match).endswith("月")
    if is_named_day or (not match[4] and (is_padded or is_dated)):
        words = date(None, match[1], match[3])
        return words and words[:-1] + (match[4] or "日")
    return None


def _time(match: Match) -> str | None:
    is_score = _is_near(match, "score cue") and not _follows(match, "time cue")
    if is_score and match[1][0] != "0" and match[2][0] != "0" and not _precedes(match, "time cue"):
        return None
    words = time_of_day(match[1], match[2], match[3])
    half = {"a": "上午", "p": "下午"}.get((match[4] or " ")[0].lower(), "")
    return words and half + words


def _lap_time(match: Match) -> str | None:
    if not _follows(match, "duration cue"):
        return None
    *larger, seconds = match[0].replace("：", ":").split(":")
    units = ("小时", "分")[-len(larger) :]
    parts = (count(str(int(part))) + unit for part, unit in zip(larger, units, strict=True))
    return "".join(parts) + number(seconds) + "秒"


def _ratio(match: Match) -> str:
    return "比".join(map(number, re.split(r"\s?[:：∶]\s?", match[0])))


def _item_number(match: Match) -> str | None:
    is_item = _follows(match, "numbered item") and not is_counted(match.string, match.end())
    return f"{cardinal(match[1])}杠{cardinal(match[2])}" if is_item else None


def _named_day(match: Match) -> str | None:
    is_named = "." not in match[0] or _precedes(match, "after named day")
    return code(re.sub(r"\D", "", match[0])) if is_named else None


def _dashed_score(match: Match) -> str | None:
    is_score = _is_near(match, "score cue") and not is_counted(match.string, match.end())
    return f"{cardinal(match[1])}比{cardinal(match[2])}" if is_score else None


def _subtraction(match: Match) -> str | None:
    return number(match[0]) if match.string[match.end()] != "." else None


def _dotted(match: Match) -> str:
    parts = match[0].split(".")
    if len(parts) == 4 and all(len(part) <= 3 for part in parts) and len(parts[0]) > 1:
        return "点 ".join(map(code, parts))
    return "点".join(digit_names(p) if p[0] == "0" or len(p) > 2 else cardinal(p) for p in parts)


def _phone(match: Match) -> str | None:
    if match[0].isdigit() and is_counted(match.string, match.end()):
        return None
    groups = " ".join(map(code, re.findall("[0-9]+", match[0])))
    return "加" + groups if match[0].startswith("+") else groups


def _cued_phone(match: Match) -> str | None:
    return _phone(match) if _follows(match, "before code") else None


def _dashed_chain(match: Match) -> str | None:
    parts = match[0].split("-")
    if _is_arithmetic(match):
        return None
    if all(len(part) == 1 for part in parts) and not _follows(match, "before code"):
        return digit_names("".join(parts))  # a 4-4-2 formation
    return (" " if max(map(len, parts)) > 3 else "杠").join(map(code, parts))


def _year_range(match: Match) -> str | None:
    first, last = match[1], match[2]
    is_later = int(first) < int(first[: 4 - len(last)] + last) <= _LAST_YEAR
    is_round = first.endswith("00") and last.endswith("00")
    if match[3] or _precedes(match, "after year"):
        is_years = not (is_round and _precedes(match, "after year count"))
    else:
        is_years = not (is_round or is_counted(match.string, match.end()))
    return f"{digit_names(first)}到{digit_names(last)}{match[3]}" if is_later and is_years else None


def _year(match: Match) -> str | None:
    digits = match[0]
    rest = _after(match)[1:]
    is_dated = bool(re.match(r"[0-9]{1,2}月|[春夏秋冬初底末]", rest))
    if is_dated or digits[0] == "0" or _follows(match, "before year"):
        return digit_names(digits) if len(digits) > 2 or is_dated or digits[0] == "0" else None
    if len(digits) == 2:
        return digit_names(digits) if rest.startswith(("出生", "生人")) else None
    if _follows(match, "before year count") or rest.startswith(word_list("after year count")):
        return None
    if len(digits) == 3:
        is_span = digits.endswith("0") or _follows(match, "before round count")
        return None if is_span or rest.startswith(tuple("前后来间内的")) else digit_names(digits)
    if digits.endswith("00") and not _before(match).endswith("到了"):
        is_span = _follows(match, "before round count") or rest.startswith("前")
        if is_span or (digits < "1600" and rest.startswith(("后", "来", "的"))):
            return None
    return digit_names(digits) if int(digits) <= _LAST_YEAR or digits[-2:] != "00" else None


def _bare_year(match: Match) -> str | None:
    is_amount = match[0] == "2000" or _follows(match, "before amount") or _is_arithmetic(match)
    if _precedes(match, "after year") or not (is_amount or is_counted(match.string, match.end())):
        return digit_names(match[0])
    return None


def _fraction(match: Match) -> str | None:
    if int(match[3]) == 0 or (_is_arithmetic(match) and int(match[2]) >= int(match[3])):
        return None
    if len(match[2]) == 4 and int(match[3]) - 1 in (int(match[2]), int(match[2][2:])):
        return f"{digit_names(match[2])}到{digit_names(match[3])}"  # a season
    if int(match[2]) > int(match[3]) > 4:
        return f"{cardinal(match[2])} {cardinal(match[3])}"  # 24/7, or a blood pressure
    whole = cardinal(match[1]) + "又" if match[1] else ""
    return f"{whole}{cardinal(match[3])}分之{cardinal(match[2])}"


def _angle(match: Match) -> str:
    parts = zip(match.groups(), "度分秒", strict=True)
    return "".join(number(digits) + unit for digits, unit in parts if digits)


def _power_of_ten(match: Match) -> str:
    return f"{number(match[1])}乘十的{'负' * (match[2] == '-')}{cardinal(match[3])}次方"


def _code(match: Match) -> str | None:
    digits = match[0]
    counted = is_counted(match.string, match.end())
    if digits[0] == "0":
        is_date_part = len(digits) == 2 and _after(match).startswith(tuple("月日号时点"))
        return cardinal(digits) if is_date_part else code(digits)
    if len(digits) == 2:
        is_generation = digits[1] == "0" and digits >= "50" and _after(match).startswith("后")
        return digit_names(digits) if is_generation else None
    is_round = digits.endswith("00")
    if _precedes(match, "after code") and not (is_round and len(digits) < 5):
        return code(digits)
    if counted:
        return None
    if digits in word_list("well-known code") and not _follows(match, "before amount"):
        return code(digits) if len(digits) > 3 or _is_near(match, "code cue") else None
    is_long = len(digits) >= 10 and not digits.endswith("000") and not _is_arithmetic(match)
    return code(digits) if is_long or _follows(match, "before code") else None


class Rule(NamedTuple):
    marks: str  # one of these must follow the leading digits; it saves compiling most patterns
    pattern: str
    read: Callable[[Match], str | None]


_END = r"(?![0-9]|\.[0-9])"
_RULES = (
    Rule(
        "-/.",
        rf"(?P<year>[12]\d{{3}})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_END}(T(?=\d)|[日号])?",
        _full_date,
    ),
    Rule("-/.", rf"(\d\d?)([-/.])(\d\d?)\2((?:19|20)\d\d){_END}", _year_last_date),
    Rule("-/.", rf"((?:19|20)\d\d)([-/.])(\d\d?){_END}(?![-/]\d)", _year_and_month),
    Rule(":：", r"\d\d?([:：]\d\d){1,2}(\.\d+)?(?!\d)", _lap_time),
    Rule(
        ":：", r"(\d\d?)[:：](\d\d)(?:[:：](\d\d))?(?!\d)(?: ?([AaPp])\.?[Mm]\b|分(?!钟))?", _time
    ),
    Rule(":：∶. ", r"\d+(\.\d+)?((?:[:：∶]| : )\d+(\.\d+)?)+", _ratio),
    Rule(".", r"\d+(\.\d+){2,}", _dotted),
    Rule("·•.", r"\d\d?[·•.]\d\d?(?!\d)", _named_day),
    Rule(
        "+(（", r"(\+\d{1,3}[- ]?|[(（](0\d\d\d?|\+\d\d?)[)）] ?)\d{3,}([- ]?\d{3,4}){1,2}", _phone
    ),
    Rule("- ", r"(0\d\d\d?|1[3-9]\d|[48]00)([- ]\d{3,4}[- ]?\d{3,4})(-\d{1,4})?(?!\d)", _phone),
    Rule(" ", r"\d{4}( \d{4}){3}( \d{1,3})?(?!\d)", _phone),
    Rule("- ", r"\d{3,}([- ]\d{3,})+", _cued_phone),
    Rule("-~–—至到", rf"(1\d{{3}}|20\d\d)(?:{DASH}|至|到)(\d{{4}}|\d\d){_END}(年?)", _year_range),
    Rule("-", rf"\d+(-\d+){{2,}}{_END}", _dashed_chain),
    Rule("-/.", rf"(\d\d?)([-/.])(\d\d?){_END}([日号]?)", _month_and_day),
    Rule("-. ", rf"{NUMBER}(?= ?- ?[\d(][-+*/×÷\d.() ]*=)", _subtraction),
    Rule("-–", rf"(\d\d?)[-–](\d\d?){_END}", _item_number),
    Rule("-–", rf"(\d{{1,3}})[-–](\d{{1,3}}){_END}", _dashed_score),
    Rule("/ ", rf"(?:(\d+) (?=\d/))?(\d{{1,9}})/(\d{{1,9}}){_END}(?!/\d)", _fraction),
    Rule("°", r"(\d+)°(\d+)['′](?:([\d]+(?:\.\d+)?)[\"″])?", _angle),
    Rule(".eE", r"(\d(?:\.\d+)?)[eE]([-+]?)(\d\d?)(?![\dA-Za-z])", _power_of_ten),
    Rule("snrt", r"(\d+)(st|nd|rd|th)(?![A-Za-z])", lambda match: "第" + cardinal(match[1])),
    Rule("年", r"\d{2,4}(?=年(?!级))", _year),
    Rule("", r"\d{17}[Xx](?![A-Za-z\d])", lambda match: code(match[0][:-1]) + " 叉"),
    Rule("", rf"(19|20)\d\d{_END}(?!,\d|{DASH}\d)", _bare_year),
    Rule("", rf"\d{{2,}}{_END}(?!,\d{{3}})", _code),
)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)
