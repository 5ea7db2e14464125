"""Dates, times, scores, phone numbers and the other things that are written with digits.

Each rule is a pattern and a reader. A reader may decline, and then the next rule has its turn.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from tts_cli.language.tables import word_list
from tts_cli.text.normalization import dates
from tts_cli.text.normalization.cues import (
    Match,
    after,
    before,
    follows,
    is_arithmetic,
    is_near,
    precedes,
)
from tts_cli.text.normalization.numerals import cardinal, code, digit_names, number
from tts_cli.text.normalization.quantities import DASH, NUMBER, is_counted, read_quantity

_LEADING_DIGITS = re.compile(r"[0-9]*")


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


def _ratio(match: Match) -> str:
    return "比".join(map(number, re.split(r"\s?[:：∶]\s?", match[0])))


def _item_number(match: Match) -> str | None:
    is_item = follows(match, "numbered item") and not is_counted(match.string, match.end())
    return f"{cardinal(match[1])}杠{cardinal(match[2])}" if is_item else None


def _dashed_score(match: Match) -> str | None:
    is_falling = int(match[1]) >= int(match[2])  # and so no range
    is_score = (is_falling or is_near(match, "score cue")) and not is_counted(
        match.string, match.end()
    )
    return f"{cardinal(match[1])}比{cardinal(match[2])}" if is_score else None


def _minuend(match: Match) -> str:
    """The 9 of 9-4=5, which would otherwise start a range."""
    return number(match[0])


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
    return _phone(match) if follows(match, "before code") else None


def _dashed_chain(match: Match) -> str | None:
    parts = match[0].split("-")
    if is_arithmetic(match):
        return None
    if all(len(part) == 1 for part in parts) and not follows(match, "before code"):
        return digit_names("".join(parts))  # a 4-4-2 formation
    return (" " if max(map(len, parts)) > 3 else "杠").join(map(code, parts))


def _fraction(match: Match) -> str | None:
    if int(match[3]) == 0 or (is_arithmetic(match) and int(match[2]) >= int(match[3])):
        return None
    if len(match[2]) == 4 and int(match[3]) - 1 in (int(match[2]), int(match[2][2:])):
        return f"{digit_names(match[2])}到{digit_names(match[3])}"  # a season
    if before(match).endswith("第"):
        return f"{cardinal(match[2])}杠{cardinal(match[3])}"  # a page of so many
    if int(match[2]) >= int(match[3]) > 4:
        return f"{cardinal(match[2])}比{cardinal(match[3])}"  # 50/50, or a blood pressure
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
        is_date_part = len(digits) == 2 and after(match).startswith(tuple("月日号时点"))
        return cardinal(digits) if is_date_part else code(digits)
    if len(digits) == 2:
        is_generation = digits[1] in "05" and digits >= "50" and after(match).startswith("后")
        is_height = before(match).endswith(("1米", "一米", "2米")) and not counted
        return digit_names(digits) if is_generation or is_height else None
    is_round = digits.endswith("00")
    if precedes(match, "after code") and not (is_round and len(digits) < 5):
        return code(digits)
    if counted:
        return None
    if digits in word_list("well-known code") and not follows(match, "before amount"):
        return code(digits) if len(digits) > 3 or is_near(match, "code cue") else None
    is_long = len(digits) >= 10 and not digits.endswith("000") and not is_arithmetic(match)
    return code(digits) if is_long or follows(match, "before code") else None


class Rule(NamedTuple):
    marks: str  # one of these must follow the leading digits; it saves compiling most patterns
    pattern: str
    read: Callable[[Match], str | None]


_END = r"(?![0-9]|\.[0-9])"
_RULES = (
    Rule(
        "-/.",
        rf"(?P<year>[12]\d{{3}})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_END}(T(?=\d)|[日号])?",
        dates.read_full_date,
    ),
    Rule("-/.", rf"(\d\d?)([-/.])(\d\d?)\2((?:19|20)\d\d){_END}", dates.read_year_last_date),
    Rule("-/.", rf"((?:19|20)\d\d)([-/.])(\d\d?){_END}(?![-/]\d)", dates.read_year_and_month),
    Rule(":：", r"\d\d?([:：]\d\d){1,2}(\.\d+)?(?!\d)", dates.read_lap_time),
    Rule(
        ":：",
        r"(\d\d?)[:：](\d\d)(?:[:：](\d\d))?(?!\d)(?: ?([AaPp])\.?[Mm]\b|分(?!钟))?",
        dates.read_time,
    ),
    Rule(":：∶. ", r"\d+(\.\d+)?((?:[:：∶]| : )\d+(\.\d+)?)+", _ratio),
    Rule(".", r"\d+(\.\d+){2,}", _dotted),
    Rule("·•.", r"(\d\d?)[·•.](\d\d?)(?!\d)", dates.read_named_day),
    Rule(
        "+(（", r"(\+\d{1,3}[- ]?|[(（](0\d\d\d?|\+\d\d?)[)）] ?)\d{3,}([- ]?\d{3,4}){1,2}", _phone
    ),
    Rule("- ", r"(0\d\d\d?|1[3-9]\d|[48]00)([- ]\d{3,4}[- ]?\d{3,4})(-\d{1,4})?(?!\d)", _phone),
    Rule(" ", r"\d{4}( \d{4}){3}( \d{1,3})?(?!\d)", _phone),
    Rule("- ", r"\d{3,}([- ]\d{3,})+", _cued_phone),
    Rule(
        "-~–—至到",
        rf"(1\d{{3}}|20\d\d)(?:{DASH}|至|到)(\d{{4}}|\d\d){_END}(年?)",
        dates.read_year_range,
    ),
    Rule("-", rf"\d+(-\d+){{2,}}{_END}", _dashed_chain),
    Rule("-/.", rf"(\d\d?)([-/.])(\d\d?){_END}([日号]?)", dates.read_month_and_day),
    Rule("-. ", rf"{NUMBER}(?= ?- ?[\d(][-+*/×÷\d.() ]*=)", _minuend),
    Rule("-–", rf"(\d\d?)[-–](\d\d?){_END}", _item_number),
    Rule("-–", rf"(\d{{1,3}})[-–](\d{{1,3}}){_END}", _dashed_score),
    Rule("/ ", rf"(?<!/)(?:(\d+) (?=\d/))?(\d{{1,9}})/(\d{{1,9}}){_END}(?!/\d)", _fraction),
    Rule("°", r"(\d+)°(\d+)['′](?:([\d]+(?:\.\d+)?)[\"″])?", _angle),
    Rule(".eE", r"(\d(?:\.\d+)?)[eE]([-+]?)(\d\d?)(?![\dA-Za-z])", _power_of_ten),
    Rule("snrt", r"(\d+)(st|nd|rd|th)(?![A-Za-z])", lambda match: "第" + cardinal(match[1])),
    Rule("s", r"(1[89]|20)\d0s(?![A-Za-z])", lambda match: digit_names(match[0][:-1]) + "年代"),
    Rule("", r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?!\d)", dates.read_packed_date),
    Rule("年", r"\d{2,4}(?=年(?!级))", dates.read_year),
    Rule("", r"\d{17}[Xx](?![A-Za-z\d])", lambda match: code(match[0][:-1]) + " 叉"),
    Rule("", rf"(19|20)\d\d{_END}(?!,\d|{DASH}\d)", dates.read_bare_year),
    Rule("", rf"\d{{2,}}{_END}(?!,\d{{3}})", _code),
)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)
