"""Digits in a clause that is English."""

import re

from tts_cli.language.tables import mapping
from tts_cli.text.pronunciation.english import is_english, pronounce
from tts_cli.text.tokens import Found, Pronounced

_SMALL = (
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
)  # fmt: skip
_TENS = ["-", "-", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
_SCALES = {10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_ORDINALS = {"one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth"}
_ORDINALS |= {"nine": "ninth", "twelve": "twelfth"}
_NUMBER = re.compile(
    r"(?P<dollars>\$)?(?P<whole>\d{1,3}(?:,\d{3})+(?!\d)|\d+)"
    r"(?::(?P<minutes>[0-5]\d)(?!\d)|(?P<decimals>(?:\.\d+)+))?(?P<suffix>%|(?:st|nd|rd|th)\b)?",
    re.ASCII,
)
_LONGEST_CARDINAL = 12  # digits


def read_english_number(text: str, start: int, end: int) -> Found | None:
    number = _NUMBER.match(text, start, end)
    if not number or not _is_in_english(text, start, number.end()):
        return None
    words = _words(number)
    syllables = [syllable for word in words for syllable in pronounce(word)]
    return [Pronounced(" ".join(words), start, number.end(), syllables)], number.end()


def _is_in_english(text: str, start: int, end: int) -> bool:
    """A name such as iPhone 15 Pro has no word in lower case, and 5 kg has only a unit."""
    before = re.split(r"[^ -~’]", text[max(0, start - 60) : start])[-1]
    after = re.split(r"[^ -~’]", text[end : end + 60])[0]
    if not after.strip() and text[end + len(after) :][:1].isalpha():
        return False  # it counts something Chinese
    words = re.findall(r"(?<![\w.@/-])[A-Za-z']+(?![\w@/]|\.\w)", f"{before} {after}")
    plain = [w for w in words if w.islower() and len(w) > 1 and w not in mapping("units")]
    is_alone = len(before) == start and len(words) > 1
    return sum(map(is_english, plain)) >= (1 if is_alone else 2)


def _words(number: re.Match[str]) -> list[str]:
    digits, suffix = number["whole"].replace(",", ""), number["suffix"]
    if (
        len(digits) > _LONGEST_CARDINAL
        or (digits[0] == "0" and not number["minutes"])
        or (len(number["whole"]) == len(digits) > 6)
    ):
        words = _singly(digits)
    elif re.fullmatch(r"1[5-9]\d\d|20[1-9]\d", number[0]):
        words = _cardinal(int(digits[:2])) + (_pair(digits[2:]) or ["hundred"])
    else:
        words = _cardinal(int(digits))
    if number["minutes"]:
        words += _pair(number["minutes"]) or ["o'clock"]
    for decimals in (number["decimals"] or "").split(".")[1:]:
        words += ["point", *_singly(decimals)]
    if suffix == "%":
        words.append("percent")
    elif suffix:
        words[-1] = _ORDINALS.get(words[-1]) or re.sub("y$", "ie", words[-1]) + "th"
    return words + ["dollar" if words == ["one"] else "dollars"] * bool(number["dollars"])


def _singly(digits: str) -> list[str]:
    return [_SMALL[int(digit)] for digit in digits]


def _pair(digits: str) -> list[str]:
    return ["oh"] * (digits[0] == "0") + _cardinal(int(digits)) if int(digits) else []


def _cardinal(value: int) -> list[str]:
    if value < 20:
        return [_SMALL[value]]
    scale = next((each for each in _SCALES if value >= each), 10)
    head = [*_cardinal(value // scale), _SCALES[scale]] if scale > 10 else [_TENS[value // 10]]
    return head + (_cardinal(value % scale) if value % scale else [])
