"""Number verbalization: digits to Chinese cardinals, decimals and digit strings."""

_DIGIT_NAMES = str.maketrans("0123456789", "零一二三四五六七八九")
_PLACES = ("千", "百", "十", "")
_LARGE_UNITS = ((8, "亿"), (4, "万"))
MAX_CARDINAL_DIGITS = 16  # 9999万亿; anything longer is read digit by digit
CURRENCY = (
    r"(?:US|HK|NT|AU?|CA?|S|NZ)?\$|(?:JP|CN)?¥|[€£₩₽₹฿]"
    r"|(?:RMB|CNY|USD|EUR|HKD|JPY|GBP|TWD|NTD|AUD|CAD|SGD|NZD|KRW|CHF|MOP|THB|MYR|RUB|INR|VND"
    r"|AED|IDR|SEK|rmb|usd|hkd) ?"
)
# A dash after these is no minus.
RANGE_STARTS = "年月日号点时分秒周天岁元万亿%℃一二三四五六七八九十"


def digit_names(digits: str) -> str:
    return digits.translate(_DIGIT_NAMES)


def code(digits: str) -> str:
    """Return the digits as in a phone number: with 幺, and in groups separated by spaces."""
    names = digit_names(digits).replace("一", "幺")
    if len(names) <= 5:
        return names
    first = 3 if len(names) in (6, 7, 9, 10, 11) else 4
    step = 3 if len(names) in (6, 9) else 4
    return " ".join([names[:first], *(names[i : i + step] for i in range(first, len(names), step))])


def dashed_code(parts: list[str]) -> str:
    """Return the words for a room or shelf number: 十二杠幺五零三."""
    return "杠".join(cardinal(p) if len(p) < 3 and p[0] != "0" else code(p) for p in parts)


def cardinal(digits: str) -> str:
    digits = digits.lstrip("0")
    if len(digits) > MAX_CARDINAL_DIGITS:
        return code(digits)
    words = _positive(digits) or "零"
    if words.startswith("一十"):
        return words[1:]
    return "两" + words[1:] if words.startswith(("二千", "二万", "二亿")) else words


def number(written: str) -> str:
    """Return the words for a cardinal or a decimal, which may have thousands separators."""
    whole, point, fraction = written.replace(",", "").partition(".")
    return cardinal(whole) + ("点" + digit_names(fraction) if point else "")


def count(written: str) -> str:
    """Return the words for a number before a measure word, where 2 is 两."""
    return "两" if written == "2" else number(written)


def _positive(digits: str) -> str:
    for zeros, unit in _LARGE_UNITS:
        if len(digits) > zeros:
            rest = digits[-zeros:].lstrip("0")
            gap = "零" if 0 < len(rest) < zeros else ""
            return _positive(digits[:-zeros]) + unit + gap + _positive(rest)
    words = ""
    for digit, place in zip(digits, _PLACES[4 - len(digits) :], strict=True):
        if digit != "0":
            words += digit_names(digit) + place
        elif not words.endswith("零"):
            words += "零"
    return words.rstrip("零")
