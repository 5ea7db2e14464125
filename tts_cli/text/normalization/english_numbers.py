"""Normalization of numbers and their signs to English words, inside English clauses."""

import re

from tts_cli.language.tables import mapping, word_set
from tts_cli.text.pronunciation.english import is_english, pronounce
from tts_cli.text.tokens import ReadResult, Transcribed

_SMALL = (
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
)  # fmt: skip
_TENS = ["-", "-", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
_SCALES = {10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_ORDINALS = {"one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth"}
_ORDINALS |= {"nine": "ninth", "twelve": "twelfth"}
_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_SIGNS = {"&": "and", "+": "plus", "=": "equals", "No.": "number"}
_UNITS = {
    "$": "dollar", "£": "pound", "€": "euro", "¥": "yuan", "%": "percent", "°C": "degree",
    "°F": "degree", "℃": "degree", "°": "degree", "km": "kilometer", "cm": "centimeter",
    "mm": "millimeter", "kg": "kilogram", "mg": "milligram", "ml": "milliliter", "min": "minute",
}  # fmt: skip
_AMOUNT = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?::[0-5]\d(?!\d)|(?:\.\d+)+)?"
_FORMS = re.compile(
    r"(?P<sign>[&+=](?= )|No\.(?= ?\d))"
    r"|(?P<date>[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?!\d)"
    r"|(?P<phone>(?:\d{1,4}-){2,}\d+|\d{3}-\d{4}(?!\d))"
    r"|(?P<fraction>[1-9]/(?:10|[2-9]))(?![\d/])"
    rf"|(?P<minus>(?<!\S)-)?(?P<currency>[$£€¥])?(?P<first>{_AMOUNT})(?:[-–~](?P<last>{_AMOUNT}))?"
    r"(?:(?P<ending>st|nd|rd|th|(?<=0)s)\b| ?(?P<unit>%|°[CF]?|℃|(?:[kcm]m|[km]g|ml|min)\b)"
    r"|(?P<scale> (?:thousand|[mb]illion)\b))?",
    re.ASCII,
)
_LONGEST_CARDINAL = 12  # digits
_REACH = 60  # characters


def read_english_number(text: str, start: int, end: int) -> ReadResult | None:
    form = _FORMS.match(text, start, end)
    if not form or not _is_in_english(text, start, form.end()):
        return None
    words = _words(form)
    syllables = [syllable for word in words for syllable in pronounce(word)]
    return [Transcribed(" ".join(words), start, form.end(), syllables)], form.end()


def _is_in_english(text: str, start: int, end: int) -> bool:
    """Return whether the words around are English prose, unlike iPhone 15 Pro or 5 kg."""
    before = re.split(r"[^ -~’£€°]", text[max(0, start - _REACH) : start])[-1]
    after = re.split(r"[^ -~’£€°]", text[end : end + _REACH])[0]
    if not after.strip() and text[end + len(after) :][:1].isalpha():
        return False  # it counts something Chinese
    words = re.findall(r"(?<![\w.@/-])[A-Za-z']+(?![\w@/]|\.\w)", f"{before} {after}")
    plain = [w for w in words if w.islower() and len(w) > 1 and w not in mapping("units")]
    if not word_set("numbered in English").isdisjoint(before.lower().split()[-1:]):
        return True
    is_alone = len(before) == start and len(words) > 1
    titled = [word.lower() for word in words if word.istitle() and word in before]
    is_title = text.isascii() and sum(map(is_english, titled)) > 2  # Happy New Year 2025
    return is_title or sum(map(is_english, plain)) >= (1 if is_alone else 2)


def _words(form: re.Match[str]) -> list[str]:
    if form["sign"]:
        return [_SIGNS[form["sign"]]]
    if form["date"]:
        year, month, day = form["date"].split("-")
        return [_MONTHS[int(month) - 1], *_ordinal(_cardinal(int(day))), *_amount(year)]
    if form["phone"] or re.search(r"(?i)\b(?:call|dial) $", form.string[: form.start()]):
        return _digit_names(re.sub(r"\D", "", form[0]))
    if form["fraction"]:
        top, bottom = map(int, form["fraction"].split("/"))
        part = {2: "half", 4: "quarter"}.get(bottom) or _ordinal(_cardinal(bottom))[0]
        return [_SMALL[top], part + "s" * (top > 1)]
    words = ["minus"] * bool(form["minus"]) + _amount(form["first"])
    if form["last"]:
        words += ["to", *_amount(form["last"])]
    if form["ending"] == "s":
        return [*words[:-1], re.sub("y$", "ie", words[-1]) + "s"]
    if form["ending"]:
        return _ordinal(words)
    words += (form["scale"] or "").split()
    if unit := _UNITS.get(form["currency"] or form["unit"]):
        words.append(unit + "s" * (words != ["one"] and unit not in ("percent", "yuan")))
    return words


def _amount(written: str) -> list[str]:
    whole, _, minutes = written.partition(":")
    whole, *decimals = whole.split(".")
    digits = whole.replace(",", "")
    is_code = (digits[0] == "0" and not minutes) or len(whole) == len(digits) > 6
    if is_code or len(digits) > _LONGEST_CARDINAL:
        words = _digit_names(digits)
    elif re.fullmatch(r"1[5-9]\d\d|20[1-9]\d", written):
        words = _cardinal(int(digits[:2])) + (_pair(digits[2:]) or ["hundred"])
    else:
        words = _cardinal(int(digits))
    if minutes:
        words += _pair(minutes) or ["o'clock"]
    return words + [word for each in decimals for word in ("point", *_digit_names(each))]


def _ordinal(words: list[str]) -> list[str]:
    return [*words[:-1], _ORDINALS.get(words[-1]) or re.sub("y$", "ie", words[-1]) + "th"]


def _digit_names(digits: str) -> list[str]:
    return [_SMALL[int(digit)] for digit in digits]


def _pair(digits: str) -> list[str]:
    return ["oh"] * (digits[0] == "0") + _cardinal(int(digits)) if int(digits) else []


def _cardinal(value: int) -> list[str]:
    if value < 20:
        return [_SMALL[value]]
    scale = next((each for each in _SCALES if value >= each), 10)
    head = [*_cardinal(value // scale), _SCALES[scale]] if scale > 10 else [_TENS[value // 10]]
    return head + (_cardinal(value % scale) if value % scale else [])
