"""SSML's say-as. Content that does not fit its type is read as ordinary text."""

import re
from collections.abc import Callable

from tts_cli.language.tables import mapping
from tts_cli.text.folding import fold
from tts_cli.text.naming.names import name_of
from tts_cli.text.normalization import numerals
from tts_cli.text.normalization.dates import date, time_of_day
from tts_cli.text.normalization.quantities import NUMBER


def interpret(text: str, attributes: dict[str, str]) -> str | None:
    read = _READERS.get(attributes["interpret-as"].strip().lower())
    return read(fold(text), attributes.get("format", "")) if read else None


def _characters(text: str, _: str) -> str:
    def name(match: re.Match[str]) -> str:
        if match[0].isalpha():
            return f" {match[0].upper()} "
        return mapping("symbols").get(f"address {match[0]}", match[0])

    return re.sub("[!-~]", name, numerals.digit_names(text)).replace("  ", " ").strip()


def _digits(text: str, _: str) -> str:
    return numerals.digit_names(re.sub(r"(?<=[0-9])\.(?=[0-9])", "点", text))


def _cardinal(text: str, _: str) -> str | None:
    """Return a signed number in words, keeping any measure word after it."""
    match = re.fullmatch(rf"([-+]?)({NUMBER})([^\0-\x7f]*)", text)
    sign = match and {"-": "负", "+": "正", "": ""}[match[1]]
    return match and f"{sign}{numerals.number(match[2])}{match[3]}"


def _ordinal(text: str, _: str) -> str | None:
    match = re.fullmatch(r"第?([0-9]+)(st|nd|rd|th)?", text)
    return match and "第" + numerals.cardinal(match[1])


def _telephone(text: str, _: str) -> str:
    groups = re.sub("[0-9]+", lambda digits: numerals.code(digits[0]), text)
    signs = {ord("+"): "加", ord("*"): "星号", ord("#"): "井号"}
    return re.sub(r"[-().\s]+", " ", re.sub(r"\*+", "*", groups)).translate(signs).strip()


def _date(text: str, order: str) -> str | None:
    """Return the text with its date in words, keeping any weekday or time beside it."""
    if re.search("[0-9] ?[年月日号號]", text):
        text = re.sub("(?<![0-9])[0-9]{2,4}(?= ?年)", lambda m: numerals.digit_names(m[0]), text)
        return re.sub(
            "(?<![0-9./-])0?([1-9][0-9]?)(?= ?[月日号號])", lambda m: numerals.cardinal(m[1]), text
        )
    if len(ends := re.split("[~～至到]", text)) == 2:
        first, last = (_date(each, order) for each in ends)
        return first and last and f"{first}到{last}"
    figures = re.fullmatch("[0-9 ]+", text) or re.search("[0-9]+(?:[-/.·][0-9]+)*", text)
    words = figures and _date_of_fields(re.findall("[0-9]+", figures[0]), order)
    return figures and words and text[: figures.start()] + words + text[figures.end() :]


def _date_of_fields(fields: list[str], order: str) -> str | None:
    order = "".join(dict.fromkeys(letter for letter in order.lower() if letter in "ymd"))
    if len(fields) == 1 and len(packed := fields[0]) == 8 and order in ("", "ymd"):
        fields = [packed[:4], packed[4:6], packed[6:]]
    if not fields or max(map(len, fields)) > 4:
        return None
    if not order and len(fields[0]) == 4:
        order = "ymd"[: len(fields)]
    order = order or {2: "md", 3: "mdy" if len(fields[-1]) == 4 else "ymd"}.get(len(fields), "")
    if len(order) != len(fields):
        return None
    named = dict(zip(order, fields, strict=True))
    return date(named.get("y"), named.get("m"), named.get("d"))


def _time(text: str, _: str) -> str | None:
    match = re.fullmatch(r"([0-9]{1,2})[:：.]?([0-9]{2})(?:[:：.]([0-9]{2}))?", text)
    return match and time_of_day(match[1], match[2], match[3])


def _duration(text: str, units: str) -> str | None:
    fields = text.split(":")
    names = ["小时", "分", "秒"][(units or "hms").lower().startswith("m") :]
    if len(fields) > len(names) or not re.fullmatch("[0-9]{1,4}(:[0-9]{2})+", text):
        return None
    pairs = zip(map(int, fields), names, strict=False)
    return "".join(numerals.count(str(count)) + name for count, name in pairs if count) or "零秒"


def _punctuation(text: str, _: str) -> str:
    return re.sub(r"[^\w\s]|_", lambda mark: f" {name_of(mark[0])} ", text).strip()


def _fraction(text: str, _: str) -> str | None:
    match = re.fullmatch("([0-9]+)/([0-9]+)", text)
    return match and f"{numerals.cardinal(match[2])}分之{numerals.cardinal(match[1])}"


_READERS: dict[str, Callable[[str, str], str | None]] = {
    "characters": _characters,
    "spell-out": _characters,
    "verbatim": _characters,
    "id": _characters,
    "digits": _digits,
    "number_digit": _digits,
    "cardinal": _cardinal,
    "number": _cardinal,
    "ordinal": _ordinal,
    "telephone": _telephone,
    "date": _date,
    "time": _time,
    "duration": _duration,
    "fraction": _fraction,
    "punctuation": _punctuation,
}
