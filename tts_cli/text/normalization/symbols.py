"""Normalization of symbols and Western punctuation to words, pauses or unread text."""

import re
import unicodedata

from tts_cli.language.hanzi import is_chinese
from tts_cli.language.tables import mapping, word_list
from tts_cli.text.normalization.numerals import RANGE_STARTS, cardinal, number
from tts_cli.text.tokens import Expansion, ReadResult, Separator, Unread
from tts_cli.text.utterance import Boundary

_BARE_DECIMAL = re.compile(
    r"(?<![^\s(=<>≈≤≥:：（是为约于到至了有达率值])\.[0-9]+|(?<=[^\0-\x7f])\.0[0-9]+"
)
_EMOTICON = re.compile(r"[:;]-?[)(DP](?![A-Za-z0-9])|\^[_.o-]*\^|[T>]_+[T<]|-_+-|o\(∩_∩\)o")
_POWER = re.compile(r"\^(-?)([0-9]+)|([⁻]?)([⁰¹²³⁴-⁹]+)")
_KEYED_IN = r"(?:按|输入|密码|拨)[^，。]{0,10}[0-9加或和再(（]$"
_TWO_CHARACTER_OPERATORS = {">=": "≥", "<=": "≤", "!=": "≠", "==": "=", "->": "→", "=>": "→"}
_PAUSES = {
    mark: boundary
    for marks, boundary in {
        "·•・‧_'`-": Boundary.PROSODIC_WORD,
        "/\\": Boundary.LIST,
        ",()[]{}|~〜→←": Boundary.COMMA,
        ".:;!?—―–─⋯": Boundary.COLON,
    }.items()
    for mark in marks
}


def read_symbol(text: str, start: int, end: int) -> ReadResult:
    if face := _EMOTICON.match(text, start, end):
        return [Separator("", start, face.end(), Boundary.COMMA)], face.end()
    if decimal := _BARE_DECIMAL.match(text, start, end):
        return [Expansion(number(decimal[0]), start, decimal.end())], decimal.end()
    base = text[start - 1 : start]
    has_base = base.isascii() and (base.isalnum() or base == ")")
    if has_base and (power := _POWER.match(text, start, end)):
        from tts_cli.text.normalization.quantities import read_unit

        unit, stop = read_unit(text, power.end(), end)
        return [Expansion(_power(power) + unit, start, stop)], stop
    stop = min(start + 2 if text[start : start + 2] in _TWO_CHARACTER_OPERATORS else start + 1, end)
    symbol = _TWO_CHARACTER_OPERATORS.get(text[start:stop], text[start])
    if words := _symbol(symbol, text[:start], text[stop:]):
        is_bullet = "①" <= symbol <= "⒛" or "❶" <= symbol <= "➓" or "㈠" <= symbol <= "㈩"
        pause = [Separator("", start, stop, Boundary.LIST)] if is_bullet else []
        return [Expansion(words, start, stop), *pause], stop
    return _unspoken(symbol, text, start, stop, end)


def _power(match: re.Match[str]) -> str:
    sign = "负" if match[1] or match[3] else ""
    exponent = sign + cardinal(unicodedata.normalize("NFKC", match[2] or match[4]))
    return "的" + {"二": "平方", "三": "立方"}.get(exponent, exponent + "次方")


def _symbol(symbol: str, before: str, after: str) -> str | None:
    is_tight = after == after.lstrip()
    before, after = before.rstrip(), after.lstrip()
    left, right = before[-1:], after[:1]
    is_after_operand = (left.isascii() and left.isalnum()) or left in (")", "²", "³", "%")
    is_before_operand = bool(re.match(r"[0-9A-Za-z(-]|\.[0-9]", after))
    is_between = is_after_operand and is_before_operand
    is_sum = is_between and ("=" in after or "=" in before) and not _is_word_edge(before, after)
    if symbol == "-" and is_sum:
        return "减"
    if symbol in "-~〜–—" and _is_range(symbol, before, after):
        return "到"
    if symbol == "/":
        return "除以" if is_sum else "每" if _is_rate(before, after) else None
    if symbol in "*#" and _is_key(before, after):
        return ("星" if symbol == "*" else "井") + "号" * (right not in ("号", "字"))
    if symbol in "*×" and _hides_name(before, after):
        return "某"
    if symbol in "*×":
        is_ordered = is_tight and is_chinese(left or " ") and right.isdigit()  # 可乐*2
        is_product = is_ordered or (is_between and (left.isdigit() or right.isdigit() or is_sum))
        is_cross = symbol == "×" and left.isalnum() and right.isalnum()
        return "乘" if is_product or is_cross else None
    if symbol in "<>=":
        is_compared = (left.isalnum() or is_after_operand) and (
            right.isalnum() or right in "-(?？."
        )
        is_path = symbol != "=" and not (is_before_operand or left.isdigit())  # 设置>通用
        return mapping("symbols")[symbol] if is_compared and not is_path else None
    if symbol == "#":
        is_numbered = right.isdigit() and is_tight and "#" not in after
        return "号" if left.isdigit() else "编号" if is_numbered else None
    if symbol == "." and left.isalnum() and right.isascii() and right.isalpha():
        return "点" if is_tight else None
    if symbol in "&@+" and not (left.isalnum() or right.isalnum() or left in ")+%"):
        return None
    return mapping("symbols").get(symbol) or _numeral(symbol)


def _is_key(before: str, after: str) -> bool:
    before, after = before.rstrip('“"「【'), after.lstrip('”"」】')
    is_second = before.endswith(("*或", "#或", "*和", "#和"))
    is_paired = is_second or after.startswith(("或*", "或#", "和*", "和#"))
    is_dialled = re.search(_KEYED_IN, before) and not (
        after[:1].isdigit() or after.startswith(word_list("numbered by hash"))
    )
    return (
        is_paired
        or bool(is_dialled)
        or (after.startswith("号") and not before[-1:].isdigit())
        or before.endswith(word_list("before key"))
        or after.startswith(word_list("after key"))
    )


def _hides_name(before: str, after: str) -> bool:
    """Return whether the symbol masks part of a name, as in 王*明 and 李××."""
    is_named = before.rstrip("*×").endswith(word_list("surname"))
    is_product = after.lstrip("*×")[:1].isdigit()
    return is_named and not is_product and not before.endswith(word_list("not a name"))


def _is_word_edge(before: str, after: str) -> bool:
    return any(
        len(pair) == 2 and pair.isascii() and pair.isalpha() for pair in (before[-2:], after[:2])
    )


def _is_range(dash: str, before: str, after: str) -> bool:
    left, right = before[-1:], after[:1]
    unit = re.search("[0-9]([A-Za-z]{1,3})$", before)
    if unit and re.match(f"(?i)[0-9.]+{unit[1]}", after):
        return True
    if not left or not right or (re.search("[A-Za-z][0-9]+$", before[-8:]) and dash == "-"):
        return False
    if left.isdigit() or left in RANGE_STARTS:
        starts_again = after.startswith(word_list("range end")) or right in "一二三四五六七八九十"
        return right.isdigit() or (starts_again and before[-2:] != "之一")
    return dash in "~〜" and right.isdigit() and left.isascii()


def _is_rate(before: str, after: str) -> bool:
    from tts_cli.text.normalization.quantities import is_counted

    is_amount = before.endswith(word_list("rate unit")) or re.search(
        r"[0-9](?:[A-Za-zμ²³㎡万亿]{0,4}|[^\0-\x7f]{1,2}(?:/.)?)$", before[-8:]
    )
    if before.endswith(("元", "块")) and re.match("[0-9]+(?:g|ml|克|毫升)", after):
        return True
    is_choice = bool(re.match("[一两][^一]", after)) or before[-1:] == after[:1]
    if not is_amount or is_choice:
        return False
    return is_counted(after, 0) or after.startswith(word_list("per what"))


def _numeral(symbol: str) -> str | None:
    """Return the words for a numeral character such as Ⅲ, ③ or ¾, or None."""
    if unicodedata.category(symbol) not in ("No", "Nl"):
        return None
    numerator, slash, denominator = unicodedata.normalize("NFKC", symbol).partition("⁄")
    if slash and denominator:
        return f"{cardinal(denominator)}分之{cardinal(numerator)}"
    value = unicodedata.numeric(symbol, -1.0)
    return cardinal(str(int(value))) if value >= 0 and value.is_integer() else None


def _unspoken(symbol: str, text: str, start: int, stop: int, end: int) -> ReadResult:
    category = unicodedata.category(symbol)
    if symbol in "#*§" and text.count(symbol) == 1:  # a pair marks a topic, or emphasis
        return [
            Unread(symbol, start, stop),
            Separator("", start, stop, Boundary.PROSODIC_WORD),
        ], stop
    if symbol in _PAUSES or category[0] == "P" or symbol in "<>=^+×":
        boundary = _PAUSES.get(symbol, Boundary.PROSODIC_WORD)
        if symbol == "-" and not text[start - 1 : start + 2].replace("-", "", 1).isalnum():
            boundary = Boundary.COMMA  # a dash, not a hyphen
        return [Separator(text[start:stop], start, stop, boundary)], stop
    # A foreign word or a row of emoji is named once, not letter by letter.
    while stop < end and _continues_unread(text[stop], category):
        stop += 1
    return [
        Unread(text[start:stop], start, stop),
        Separator("", start, stop, Boundary.PHRASE),
    ], stop


def _continues_unread(character: str, category: str) -> bool:
    if character.isascii() or is_chinese(character) or character in mapping("symbols"):
        return False
    return unicodedata.category(character)[0] in (category[0], "M")
