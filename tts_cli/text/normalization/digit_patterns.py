"""The ordered rules that classify digit strings: dates, times, scores, phone numbers and more.

Each rule is a pattern and a reader. A reader may decline, and then the next rule has its turn.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from tts_cli.text.normalization import codes, dates, years
from tts_cli.text.normalization.cues import (
    END,
    Match,
    after,
    before,
    follows,
    is_arithmetic,
    is_near,
)
from tts_cli.text.normalization.numerals import cardinal, code, count, digit_names, number
from tts_cli.text.normalization.quantities import DASH, NUMBER, has_unit, read_quantity

_TIME_UNITS = {"d": "天", "h": "小时", "m": "分", "s": "秒"}
_LEADING_DIGITS = re.compile(r"[0-9]*")


def read_number(text: str, start: int, end: int) -> tuple[str, int] | None:
    """Return the words for the number at `start`, with any sign or currency, and its end."""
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
    is_item = follows(match, "numbered item") and not has_unit(match)
    return f"{cardinal(match[1])}杠{cardinal(match[2])}" if is_item else None


def _dashed_score(match: Match) -> str | None:
    is_falling = int(match[1]) >= int(match[2]) and not after(match).startswith("月")  # no range
    is_score = (is_falling or is_near(match, "score cue")) and not has_unit(match)
    return f"{cardinal(match[1])}比{cardinal(match[2])}" if is_score else None


def _rebate(match: Match) -> str | None:
    is_offer = before(match).endswith("满") and int(match[1]) > int(match[2])
    return f"{cardinal(match[1])}减{cardinal(match[2])}" if is_offer else None


def _volts_and_amperes(match: Match) -> str:
    return f"{count(match[1])}伏{count(match[2])}安"


def _minuend(match: Match) -> str:
    """Return the words for the 9 of 9-4=5, which would otherwise start a range."""
    return number(match[0])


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


def _discount(match: Match) -> str:
    parts = re.findall("[0-9]+", match[0])
    return "到".join(
        digit_names(part.removesuffix("0") if part != "10" else "十") for part in parts
    )


def _spaced_thousands(match: Match) -> str | None:
    is_amount = " 0" in match[0] or has_unit(match)
    is_listed = before(match).rstrip()[-1:].isdigit() or codes.is_cued(match)
    return cardinal(match[0].replace(" ", "")) if is_amount and not is_listed else None


def _duration(match: Match) -> str:
    parts = re.findall(r"([\d.]+) ?([a-z])", match[0].lower())
    return "".join(count(digits) + _TIME_UNITS[unit] for digits, unit in parts)


def _metres(match: Match) -> str:
    return f"{count(match[1])}米{digit_names(match[2])}"


def _minutes_or_feet(match: Match) -> str:
    is_height = is_near(match, "height cue") or "f" in match[0]
    larger, smaller = ("英尺", "英寸") if is_height else ("分", "秒")
    return count(match[1]) + larger + number(match[2]) + smaller


def _signed_fraction(match: Match) -> str:
    return f"{'负' if match[0][0] == '-' else '正'}{cardinal(match[2])}分之{cardinal(match[1])}"


class Rule(NamedTuple):
    marks: str  # one of these must follow the leading digits; it saves compiling most patterns
    pattern: str
    read: Callable[[Match], str | None]


_TO = rf"(?:{DASH}|至|到)"
_RULES = (
    Rule("*#", r"[*#]+\d[\d*#]*#", codes.read_keys),
    Rule(
        "*xX× -",
        r"(\d+[- ]?)?(([*×]{2,}|[xX]{3,})[- ]?)+\d+(?![A-Za-z])|\d{3,}\*{3,}",
        codes.read_masked,
    ),
    Rule("-–—:：.", r"(\d+(?:\.\d+)?)((?:[-–—:：]\d+)*)", codes.read_standard),
    Rule("-", rf"(\d{{1,6}})-(\d{{1,6}}){END}", _rebate),
    Rule("-–", rf"\d+([-–]\d+)+{END}", codes.read_room_or_code),
    Rule(
        "/.",
        r"(?:(?P<year>(?:19|20)\d\d)[/.])?(?P<month>\d\d?)(?P<mark>[/.])(?P<day>\d\d?)[日号]?"
        rf"{_TO}(?:(?P<last_month>\d\d?)(?P=mark))?(?P<last_day>\d\d?){END}(?!/\d|[:：]\d)(?P<name>[日号])?",
        dates.read_day_range,
    ),
    Rule(
        "/.",
        rf"((?:19|20)\d\d)([/.])(\d\d?){_TO}((?:19|20)\d\d)\2(\d\d?){END}(?!/\d)",
        dates.read_month_range,
    ),
    Rule(
        "-/.·•",
        rf"(?P<year>[12]\d{{3}})([-/.·•])(?P<month>\d\d?)\2(?P<day>\d\d?){END}(T(?=\d)|[日号])?",
        dates.read_full_date,
    ),
    Rule("-/.", rf"(\d\d?)([-/.])(\d\d?)\2((?:19|20)\d\d){END}", dates.read_year_last_date),
    Rule("-/.·•", rf"(\d\d)([-/.·•])(\d\d?)\2(\d\d?){END}(?![-/]\d)[日号]?", dates.read_short_date),
    Rule("-/.", rf"((?:19|20)\d\d)([-/.])(\d\d?){END}(?![-/]\d)", dates.read_year_and_month),
    Rule(":：", r"\d\d?([:：]\d\d){1,2}(\.\d+)?(?!\d)", dates.read_lap_time),
    Rule(
        ":：",
        r"(\d\d?)[:：](\d\d)(?:[:：](\d\d))?(?!\d)(?: ?([AaPp])\.?[Mm]\b|分(?!钟))?",
        dates.read_time,
    ),
    Rule(":：∶. ", r"\d+(\.\d+)?((?:[:：∶]| : )\d+(\.\d+)?)+", _ratio),
    Rule(".", r"\d+(\.\d+){2,}", codes.read_dotted),
    Rule("·•.", r"(\d\d?)[·•.](\d\d?)(?!\d)", dates.read_named_day),
    Rule(
        "+(（",
        r"(\+\d{1,3}[- ]?|[(（](0\d\d\d?|\+\d\d?)[)）] ?)\d{3,}([- ]?\d{3,4}){1,2}",
        codes.read_phone,
    ),
    Rule(
        "- ",
        r"(0\d\d\d?|1[3-9]\d|[48]00)([- ]\d{3,4}[- ]?\d{3,4})(-\d{1,4})?(?!\d)",
        codes.read_phone,
    ),
    Rule(" ", r"\d{4}( \d{4}){3}( \d{1,3})?(?!\d)", codes.read_phone),
    Rule(" ", rf"[1-9]\d{{0,2}}( \d{{3}})+{END}", _spaced_thousands),
    Rule("- ", r"\d{3,}([- ]\d{3,})+", codes.read_cued_phone),
    Rule(
        "-~–—至到",
        rf"(1\d{{3}}|20\d\d){_TO}(\d{{4}}|\d\d){END}(年?)",
        years.read_year_range,
    ),
    Rule("-", rf"\d+(-\d+){{2,}}{END}", codes.read_dashed_chain),
    Rule("-/.", rf"(\d\d?)([-/.])(\d\d?){END}([日号]?)", dates.read_month_and_day),
    Rule("-. ", rf"{NUMBER}(?= ?- ?[\d(][-+*/×÷\d.() ]*=)", _minuend),
    Rule("-–", rf"(\d\d?)[-–](\d\d?){END}", _item_number),
    Rule("-–", rf"(\d{{1,3}})[-–](\d{{1,3}}){END}", _dashed_score),
    Rule("/ ", rf"(?<!/)(?:(\d+) (?=\d/))?(\d{{1,9}})/(\d{{1,9}}){END}(?!/\d)", _fraction),
    Rule("-+", rf"[-+](\d{{1,9}})/([1-9]\d{{0,8}}){END}(?!/\d)", _signed_fraction),
    Rule("-", r"-(\.\d+)", lambda match: "负" + number(match[1])),
    Rule("折-~到至", rf"(\d\d?{_TO})?[1-9]\d(?=折)", _discount),
    Rule(
        "dhmDHM ",
        r"(?i)(?=\d+ ?[a-z]+ ?\d+(\.\d+)? ?[hms])"
        r"(\d+ ?d ?)?(\d+ ?h(rs?|ours?)? ?)?(\d+ ?m(ins?)? ?)?"
        r"(\d+(\.\d+)? ?s(ecs?)?)?(?<=[a-z])(?![a-z\d])",
        _duration,
    ),
    Rule("V", r"(\d+)V/?(\d+(?:\.\d+)?)A(?![A-Za-z])", _volts_and_amperes),
    Rule("m", r"([12])m(\d\d|[014-9])(?![\dA-Za-z])", _metres),
    Rule("'′’f", r"(\d+)(?:['′’]|ft ?)(\d\d?(?:\.\d+)?)(?:[\"″”]|''|in\b)", _minutes_or_feet),
    Rule("级届", r"\d\d(?=[级届])", years.read_short_class),
    Rule("°", r"(\d+)°(\d+)['′](?:([\d]+(?:\.\d+)?)[\"″])?", _angle),
    Rule(".eE", r"(\d(?:\.\d+)?)[eE]([-+]?)(\d\d?)(?![\dA-Za-z])", _power_of_ten),
    Rule("snrt", r"(\d+)(st|nd|rd|th)(?![A-Za-z])", lambda match: "第" + cardinal(match[1])),
    Rule("s", r"(1[89]|20)\d0s(?![A-Za-z])", lambda match: digit_names(match[0][:-1]) + "年代"),
    Rule("", r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?!\d)", dates.read_packed_date),
    Rule("年", r"\d{2,4}(?=年(?!级))", years.read_year),
    Rule("", r"\d{17}[Xx](?![A-Za-z\d])", lambda match: code(match[0][:-1]) + " 叉"),
    Rule("", rf"(19|20)\d\d{END}(?!,\d|{DASH}\d)", years.read_bare_year),
    Rule("", rf"\d{{2,}}{END}(?!,\d{{3}})", codes.read_code),
)
_compiled = cache(partial(re.compile, flags=re.ASCII))
