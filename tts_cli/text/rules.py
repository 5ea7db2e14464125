"""Reads whatever is neither Chinese characters nor plain punctuation."""

import re
import unicodedata

from tts_cli.text.numerals import cardinal
from tts_cli.text.tables import mapping, word_list
from tts_cli.text.tokens import Expansion, Gap, Piece, Unread, is_chinese
from tts_cli.text.utterance import Boundary

_AMOUNT_START = re.compile(
    r"[-+±]?((US|HK|NT)?\$|[¥€£₩₽₹]|(RMB|CNY|USD|EUR) ?)?[0-9]|[(（][0+][0-9]"
)
_NUMBERED_ADDRESS = re.compile(r"[0-9][0-9A-Za-z_]*[@.][0-9]*\.?[a-z]")
_LIST_NUMBER = re.compile(r"([0-9]{1,3})([.、)）])(?![0-9])")
_EMOTICON = re.compile(r"[:;]-?[)(DP](?![A-Za-z0-9])|\^[_.o-]*\^|[T>]_+[T<]|-_+-|o\(∩_∩\)o")
_POWER = re.compile(r"\^(-?)([0-9]+)|([⁻]?)([⁰¹²³⁴-⁹]+)")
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
_RANGE_STARTS = "年月日号点时分秒周天岁元万亿%℃一二三四五六七八九十"
_SPACED_PHRASE = 4  # characters on each side that make a space a pause


def read_special(text: str, start: int, end: int) -> tuple[list[Piece], int]:
    """The pieces for the thing at `start`, and where it ends."""
    character = text[start]
    if character.isspace():
        return [Gap(" ", start, start + 1, _space_boundary(text, start))], start + 1
    if character.isdigit() and "." in text and _NUMBERED_ADDRESS.match(text, start, end):
        from tts_cli.text.latin import read_address

        if address := read_address(text, start, end):
            return address
    if found := _number(text, start, end):
        return found
    if face := _EMOTICON.match(text, start, end):
        return [Gap("", start, face.end(), Boundary.COMMA)], face.end()
    if character.isalpha() and (character < "\u02b0" or "\u1e00" <= character <= "\u1eff"):
        if character not in "ªºµ":
            from tts_cli.text.latin import read_latin

            return read_latin(text, start, end)
    if start and text[start - 1].isalnum() and (power := _POWER.match(text, start, end)):
        if text[start - 1].isascii():
            from tts_cli.text.quantities import read_unit

            unit, stop = read_unit(text, power.end(), end)
            return [Expansion(_power(power) + unit, start, stop)], stop
    stop = start + 2 if text[start : start + 2] in _TWO_CHARACTER_OPERATORS else start + 1
    stop = min(stop, end)
    symbol = _TWO_CHARACTER_OPERATORS.get(text[start:stop], character)
    if words := _symbol(symbol, text[:start].rstrip(), text[stop:].lstrip()):
        is_bullet = "①" <= symbol <= "⒛" or "❶" <= symbol <= "➓" or "㈠" <= symbol <= "㈩"
        pause = [Gap("", start, stop, Boundary.LIST)] if is_bullet else []
        return [Expansion(words, start, stop), *pause], stop
    return _unspoken(symbol, text, start, stop, end)


def _number(text: str, start: int, end: int) -> tuple[list[Piece], int] | None:
    if not _AMOUNT_START.match(text, start, end):
        return None
    before = text[:start].rstrip()
    if text[start] in "+-" and _is_operator_sign(text[start], before):
        return None
    if not before and (item := _LIST_NUMBER.match(text, start, end)):
        mark = Gap(item[2], item.end(1), item.end(), Boundary.COMMA)
        return [Expansion(cardinal(item[1]), start, item.end(1)), mark], item.end()
    from tts_cli.text.number_rules import read_number

    found = read_number(text, start, end)
    return found and ([Expansion(found[0], start, found[1])], found[1])


def _is_operator_sign(sign: str, before: str) -> bool:
    last = before[-1:]
    if last and (last in ")%℃" or (last.isascii() and last.isalnum())):
        return True
    return sign == "-" and len(before) > 1 and last in _RANGE_STARTS and before[-2].isdigit()


def _power(match: re.Match[str]) -> str:
    sign = "负" if match[1] or match[3] else ""
    exponent = sign + cardinal(unicodedata.normalize("NFKC", match[2] or match[4]))
    return "的" + {"二": "平方", "三": "立方"}.get(exponent, exponent + "次方")


def _symbol(symbol: str, before: str, after: str) -> str | None:
    left, right = before[-1:], after[:1]
    is_after_operand = left.isascii() and (left.isalnum() or left == ")") or left in ("²", "³", "%")
    is_before_operand = right.isascii() and (right.isalnum() or right in ("(", "-"))
    is_between = is_after_operand and is_before_operand
    is_sum = is_between and ("=" in after or "=" in before) and not _is_word_edge(before, after)
    if symbol == "-" and is_sum:
        return "减"
    if symbol in "-~〜–—" and _is_range(symbol, before, after):
        return "到"
    if symbol == "/":
        return "除以" if is_sum else "每" if _is_rate(before, after) else None
    if symbol in "*×":
        is_product = is_between and (left.isdigit() or right.isdigit() or is_sum)
        return (
            "乘" if is_product or (symbol == "×" and left.isalnum() and right.isalnum()) else None
        )
    if symbol in "<>=":
        is_compared = (left.isalnum() or is_after_operand) and (right.isalnum() or right in "-(?？")
        is_path = symbol != "=" and not (is_before_operand or left.isdigit())  # 设置>通用
        return mapping("symbols")[symbol] if is_compared and not is_path else None
    if symbol == "#":
        return "号" if left.isdigit() else "井号" if right == "键" else None
    if symbol == "." and left.isalnum() and right.isascii() and right.isalpha():
        return "点" if after[:1] == right and not before.endswith(".") else None
    if symbol in "&@+" and not (left.isalnum() or right.isalnum() or left in ")+%"):
        return None
    return mapping("symbols").get(symbol) or _numeral(symbol)


def _is_word_edge(before: str, after: str) -> bool:
    return any(
        len(pair) == 2 and pair.isascii() and pair.isalpha() for pair in (before[-2:], after[:2])
    )


def _is_range(dash: str, before: str, after: str) -> bool:
    left, right = before[-1:], after[:1]
    if not left or not right:
        return False
    if left.isdigit() or left in _RANGE_STARTS:
        starts_again = after.startswith(word_list("range end")) or right in "一二三四五六七八九十"
        return right.isdigit() or (starts_again and before[-2:] != "之一")
    return dash in "~〜" and right.isdigit() and left.isascii()


def _is_rate(before: str, after: str) -> bool:
    from tts_cli.text.quantities import is_counted

    is_amount = before.endswith(word_list("rate unit")) or before[-1:].isdigit()
    return is_amount and (is_counted(after, 0) or after.startswith(("月", "小时")))


def _numeral(symbol: str) -> str | None:
    """Ⅲ, ③ and ¾."""
    if unicodedata.category(symbol) not in ("No", "Nl"):
        return None
    numerator, slash, denominator = unicodedata.normalize("NFKC", symbol).partition("⁄")
    if slash and denominator:
        return f"{cardinal(denominator)}分之{cardinal(numerator)}"
    value = unicodedata.numeric(symbol, -1)
    return cardinal(str(int(value))) if value >= 0 and value.is_integer() else None


def _space_boundary(text: str, at: int) -> Boundary:
    left, right = text[:at].rstrip()[-_SPACED_PHRASE:], text[at:].lstrip()[:_SPACED_PHRASE]
    if text[at] == "\t":
        return Boundary.COMMA
    if left[-1:].isdigit() and right[:1].isdigit():
        return Boundary.PHRASE
    runs = [len(run) == _SPACED_PHRASE and all(map(is_chinese, run)) for run in (left, right)]
    return Boundary.LIST if any(runs) else Boundary.PROSODIC_WORD


def _unspoken(symbol: str, text: str, start: int, stop: int, end: int) -> tuple[list[Piece], int]:
    category = unicodedata.category(symbol)
    if symbol in _PAUSES or category[0] == "P" or symbol in "<>=^+×":
        boundary = _PAUSES.get(symbol, Boundary.PROSODIC_WORD)
        if symbol == "-" and not text[start - 1 : start + 2].replace("-", "", 1).isalnum():
            boundary = Boundary.COMMA  # a dash, not a hyphen
        return [Gap(text[start:stop], start, stop, boundary)], stop
    # A foreign word or a row of emoji is named once, not letter by letter.
    while stop < end and _continues_unread(text[stop], category):
        stop += 1
    return [Unread(text[start:stop], start, stop), Gap("", start, stop, Boundary.PHRASE)], stop


def _continues_unread(character: str, category: str) -> bool:
    if character.isascii() or is_chinese(character) or character in mapping("symbols"):
        return False
    return unicodedata.category(character)[0] in (category[0], "M")
