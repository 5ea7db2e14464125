"""Normalization of quantities: a number or a range, with sign, currency and unit."""

import re
from typing import NamedTuple

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import mapping, word_list, word_set
from tts_cli.language.trie import COST_PER_NAT
from tts_cli.text.normalization.cues import FAR, distance
from tts_cli.text.normalization.numerals import CURRENCY, count, number

NUMBER = r"(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"
DASH = r" ?(?:[-~–]|——?) ?"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+±]?)(?P<currency>{CURRENCY})?"
    rf"(?P<number>{NUMBER})(?P<scale>[多余]?[十百千]?[万亿]+[多余]?)?"
)
_UNIT = re.compile(
    r" ?([%‰‱℃℉$¥€£\u3380-\u33df]|° ?[CF]?(?![a-z])|[A-Za-zμµΩ]+(?:[²³]|[23](?![0-9.]))?)"
)
_TEN_THOUSAND = re.compile("[wW](?![A-Za-z])")  # or watts
_SHORT_SCALE = re.compile("(?:[kKmMB]|bn)(?![A-Za-z0-9])")  # after a currency
_ZEROS = {"k": 3, "m": 6, "b": 9, "bn": 9}
_RANGE_DASH = re.compile(DASH)
_RANGE_END = re.compile("[到至或][0-9]+")
_COMMON_WORD_COST = 11 * COST_PER_NAT
_PARTS_OF = {"%": "百分之", "‰": "千分之", "‱": "万分之"}
_SIGNS = {"": "", "-": "负", "+": "正", "±": "正负"}
_TEMPERATURES = ("摄氏度", "华氏度")


class _Amount(NamedTuple):
    sign: str
    number: str
    scale: str  # 万 or 亿
    unit: str  # in Chinese; a currency counts as one
    end: int


def read_quantity(text: str, start: int, end: int) -> tuple[str, int] | None:
    first = _amount(text, start, end)
    if first is None:
        return None
    dash = _RANGE_DASH.match(text, first.end, end)
    last = _amount(text, dash.end(), end) if dash else None
    if last and not text[last.end :].lstrip().startswith("="):
        amounts = [first, last]
    else:
        amounts, last = [first], first
    per, stop = _per(text, last.end, end) if last.unit else ("", last.end)
    unit = last.unit or first.unit
    words = []
    for amount in amounts:
        is_last = amount is last
        # 5-8% repeats its 百分之, and 5kg-8kg says its 千克 once.
        is_said = is_last or unit in _PARTS_OF.values() or amount.unit not in ("", unit)
        own_unit = (amount.unit or unit) if is_said else ""
        takes_liang = _takes_liang(text, start, last.end, amount._replace(scale=last.scale), unit)
        is_temperature = unit in _TEMPERATURES or (
            text.startswith("度", last.end) and "角" not in text
        )
        words.append(
            _verbalize(amount, own_unit, takes_liang=takes_liang, is_temperature=is_temperature)
        )
    spoken = "到".join(words)
    return (per + spoken if per in ("每小时", "每秒", "每分钟") else spoken + per), stop


def is_counted(text: str, position: int) -> bool:
    """Return whether a measure word or a unit stands at `position`."""
    character = text[position : position + 1]
    is_measure = character in word_set("measure")
    if character in word_set("doubtful measure"):  # the 发 of 发布 counts nothing
        cost = lexicon().costs[lexicon().find(text[position : position + 2].ljust(2))]
        is_measure = not 0 < cost < _COMMON_WORD_COST
    return (
        is_measure
        or character in ("多", "余")
        or text.startswith(word_list("long measure"), position)
        or bool(_unit(text, position, len(text))[0])
    )


def has_unit(match: re.Match[str]) -> bool:
    """Return whether a measure word or a unit follows the match."""
    return is_counted(match.string, match.end())


def read_unit(text: str, start: int, end: int) -> tuple[str, int]:
    """Return the name of the unit at `start`, or "", and where it ends."""
    name, stop = _unit(text, start, end)
    per, stop = _per(text, stop, end) if name else ("", stop)
    return name + per, stop


def _unit_name(written: str) -> str:
    units = mapping("units")
    return units.get(written) or (units.get(written.lower(), "") if len(written) > 1 else "")


def _amount(text: str, start: int, end: int) -> _Amount | None:
    match = _AMOUNT.match(text, start, end)
    if match is None:
        return None
    if match["currency"]:
        unit, stop = _unit_name(match["currency"].strip()), match.end()
        if text.startswith(("元", "块", "美元", "美金", unit), stop):
            unit = ""
    else:
        unit, stop = _unit(text, match.end(), end)
    scale = match["scale"] or ""
    digits = match["number"]
    if (letter := _TEN_THOUSAND.match(text, match.end(), end)) and not scale:
        if match["currency"] or not _is_watts(letter, digits):
            scale, unit, stop = "万", unit * bool(match["currency"]), letter.end()
        else:
            unit = "瓦"
    elif match["currency"] and not scale and (short := _SHORT_SCALE.match(text, stop, end)):
        digits, stop = _shift_decimal_point(digits, _ZEROS[short[0].lower()]), short.end()
    return _Amount(match["sign"], digits, scale, unit, stop)


def _is_watts(letter: re.Match[str], digits: str) -> bool:
    """Return whether W means watts rather than 万, by the nearer cue word if there is one."""
    text = letter.string
    if text.startswith(word_list("after ten thousand"), letter.end()):
        return False
    power, money = distance(letter, "power cue"), distance(letter, "money cue")
    is_capital = letter[0] == "W"
    if power == money == FAR:
        is_technical = text.isascii() or bool(re.search("[A-VX-Z]", text))
        return is_capital and (is_technical or len(digits.partition(".")[0]) > 3)
    return power - 2 * is_capital < money


def _shift_decimal_point(written: str, zeros: int) -> str:
    whole, _, fraction = written.replace(",", "").partition(".")
    return f"{whole}{fraction[:zeros].ljust(zeros, '0')}.{fraction[zeros:]}".rstrip(".")


def _unit(text: str, start: int, end: int) -> tuple[str, int]:
    match = _UNIT.match(text, start, end)
    if match is None:
        return "", start
    written = match[1].replace(" ", "")
    name = _PARTS_OF.get(written) or _unit_name(written)
    if written == "r" and text.startswith(("/min", "/s"), match.end()):
        name = "转"
    # 5A景区 and 4K屏 are names, and a lone letter after a space is most likely a word.
    if len(written) == 1 and written.isascii() and written.isalpha():
        is_name = text.startswith(word_list("after graded name"), match.end())
        is_name = is_name or (written == "A" and distance(match, "current cue") == FAR)  # 座位12A
        if is_name or text[match.end() : match.end() + 1].isdigit():
            name = ""
    return (name, match.end()) if name else ("", start)


def _per(text: str, start: int, end: int) -> tuple[str, int]:
    if not text.startswith("/", start, end):
        return "", start
    is_hundred = text.startswith("100", start + 1, end)
    name, stop = _unit(text, start + 1 + 3 * is_hundred, end)
    return ("每" + "百" * is_hundred + name, stop) if name else ("", start)


def _takes_liang(text: str, start: int, end: int, amount: _Amount, unit: str) -> bool:
    """Return whether a 2 here is a count (两) rather than an ordinal or a digit (二)."""
    if amount.sign or text.endswith(word_list("before er"), 0, start):
        return False
    if amount.scale or unit:
        return bool(amount.scale) or unit not in (*_PARTS_OF.values(), "度")
    if later := _RANGE_END.match(text, end):
        end = later.end()  # 2到3天
    if text.endswith("点", 0, start) and text.startswith("分", end):
        return False
    is_ordinal = text.startswith(word_list("ordinal measure"), end) and not text.startswith(
        word_list("counted after all"), end
    )
    is_digit_like = text.startswith(("两", "点0", "点5"), end)
    is_thousands = text.startswith("k", end) and not text.startswith(
        word_list("after graded name"), end + 1
    )
    return (is_thousands or is_counted(text, end)) and not is_ordinal and not is_digit_like


def _verbalize(amount: _Amount, unit: str, *, takes_liang: bool, is_temperature: bool) -> str:
    written = amount.number
    if "." in written and unit.endswith(("元", "镑")):
        written = written.rstrip("0").rstrip(".")
    words = (count(written) if takes_liang else number(written)) + amount.scale
    sign = "零下" if is_temperature and amount.sign == "-" else _SIGNS[amount.sign]
    return sign + (unit + words if unit in _PARTS_OF.values() else words + unit)
