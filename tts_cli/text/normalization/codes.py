"""Normalization of identifiers: phone numbers, rooms, codes, models and standards."""

import re

from tts_cli.language.tables import word_list
from tts_cli.text.normalization.cues import (
    Match,
    after,
    before,
    follows,
    is_arithmetic,
    is_near,
    is_priced,
    is_standard,
    loosely_follows,
    precedes,
)
from tts_cli.text.normalization.numerals import cardinal, code, dashed_code, digit_names
from tts_cli.text.normalization.quantities import has_unit

_DIALLED = r"(?:[打拨叫报找喊被]|联系|求助|通知|打给)[了过个通一下的次]*$"
_AFTER_BRAND = r"(?<![A-Za-z])(?:[A-Z]{2,}|[a-z]?[A-Z][A-Za-z]+) $"
_LETTER_PART = r"[A-Z][0-9]{0,2}-$"  # of A-6-3092
_MODEL_SUFFIX = r"(?:[ABCDEFHSUX]|XT|HX|KF|MAX|Ti|TI)(?![A-Za-z])"
_ROOM = r"[1-9]\d?[0-3]\d"


def is_cued(match: Match) -> bool:
    lettered = re.sub(_LETTER_PART, "", before(match)).rstrip("是为:： ")
    if follows(match, "before code") or lettered.endswith(word_list("before code")):
        return True
    return follows(match, "code ending") and not follows(match, "no code")


def read_phone(match: Match) -> str | None:
    if match[0].isdigit() and has_unit(match):
        return None
    groups = " ".join(map(code, re.findall("[0-9]+", match[0])))
    return "加" + groups if match[0].startswith("+") else groups


def read_cued_phone(match: Match) -> str | None:
    return read_phone(match) if is_cued(match) else None


def read_masked(match: Match) -> str | None:
    """Return the words for a masked number such as 135****0972, naming each mask once."""
    if "=" in match.string or re.fullmatch(r"\d\d?\*\*\d\d?", match[0]):
        return None
    parts = re.findall(r"\d+|[^\d -][^\d]*", match[0])
    return " ".join(code(p) if p.isdigit() else "星号" if p[0] == "*" else "叉叉" for p in parts)


def read_keys(match: Match) -> str:
    """Return the words for a key sequence such as *100#."""
    names = {"*": "星号", "#": "井号"}
    return " ".join(names.get(part) or code(part) for part in re.findall(r"\d+|.", match[0]))


def read_standard(match: Match) -> str | None:
    if not is_standard(before(match), match[0]) or match[0].isdigit():
        return None
    numbers = "点".join(map(digit_names, match[1].split(".")))
    return " 杠".join([numbers, *map(digit_names, re.findall(r"\d+", match[2]))])


def read_room_or_code(match: Match) -> str | None:
    """Return the words for dashed digits, or None if they may be a range, a score or a date."""
    parts = re.split("[-–]", match[0])
    has_room = bool(re.fullmatch(_ROOM, parts[-1])) and not parts[-1].endswith("00")
    is_bare_room = has_room and len(parts) == 2 and len(parts[0]) <= 2 and parts[1][-2] == "0"
    is_placed = has_room and (is_near(match, "address cue") or is_bare_room)
    is_amount = has_unit(match) or is_near(match, "score cue")
    growth = len(parts[-1]) - len(parts[0])  # 128-1号 is no range, and 3-12室 is hardly one
    is_numbered = growth and after(match).startswith("室" if growth > 0 else "号")
    if not (
        (is_numbered and not before(match).endswith("月"))
        or (has_room and growth > 0 and precedes(match, "after room"))
        or (is_cued(match) and not has_unit(match))
        or (len(parts) > 2 and is_near(match, "pickup cue") and len(parts[0]) < 4)
        or (is_placed and not is_amount and growth > 0)
    ):
        return None
    if min(map(len, parts)) > 2:
        return " ".join(map(code, parts))
    return dashed_code(parts)


def read_dashed_chain(match: Match) -> str | None:
    parts = match[0].split("-")
    if is_arithmetic(match):
        return None
    if all(len(part) == 1 for part in parts):
        return digit_names("".join(parts))  # a 4-4-2 formation
    return " ".join(map(code, parts)) if max(map(len, parts)) > 3 else dashed_code(parts)


def read_dotted(match: Match) -> str:
    parts = match[0].split(".")
    if len(parts) == 4 and all(len(part) <= 3 for part in parts) and len(parts[0]) > 1:
        return "点 ".join(map(code, parts))
    return "点".join(digit_names(p) if p[0] == "0" or len(p) > 2 else cardinal(p) for p in parts)


def read_code(match: Match) -> str | None:
    """Return the words for two or more bare digits, or None if they are an amount."""
    digits, later = match[0], after(match)
    counted = has_unit(match)
    if digits[0] == "0":
        is_date_part = len(digits) == 2 and later.startswith(tuple("月日号时点"))
        is_ordinal = before(match).rstrip().endswith(("第", "No."))
        is_part = precedes(match, "serial part")
        return cardinal(digits) if is_date_part or is_ordinal or is_part else code(digits)
    if len(digits) == 2:
        is_generation = digits[1] in "05" and digits >= "50" and later.startswith("后")
        is_height = before(match).endswith(("1米", "一米", "2米")) and not counted
        return digit_names(digits) if is_generation or is_height else None
    is_round = digits.endswith("00")
    is_lettered = later[:1].isascii() and later[:1].isupper() and not later[1:2].islower()
    is_branded = follows(match, "brand") and (not counted or precedes(match, "counted or not"))
    is_suffixed = digits[1:].strip("0") and re.match(_MODEL_SUFFIX, later) and not counted
    if is_branded or is_suffixed or (is_lettered and (is_cued(match) or follows(match, "brand"))):
        return code(digits)
    if not counted and before(match).rstrip().endswith(word_list("standard")):
        return digit_names(digits)
    if precedes(match, "after code") and not (is_round and len(digits) < 5):
        return code(digits)
    if digits in word_list("well-known code") and _is_well_known(match, counted):
        return code(digits)
    if counted and not (is_cued(match) and later.startswith(word_list("counted or not"))):
        return None
    if is_cued(match) or _is_room(match):
        return code(digits)
    if _is_model(match):
        is_year = "1900" < digits < "2050" and len(digits) == 4
        return digit_names(digits) if is_year else code(digits)
    is_amount = digits.endswith("000") or is_arithmetic(match) or is_near(match, "amount cue")
    is_mobile = (
        len(digits) == 11 and "13" <= digits < "2" and not loosely_follows(match, "amount cue")
    )
    return code(digits) if is_mobile or (len(digits) >= 10 and not is_amount) else None


def _is_well_known(match: Match, counted: bool) -> bool:
    if precedes(match, "after emergency"):
        return True
    if counted and not precedes(match, "counted or not"):
        return False
    if re.search(_DIALLED, before(match)) or (len(match[0]) > 3 and is_near(match, "code cue")):
        return True
    is_amount = follows(match, "before amount") or loosely_follows(match, "amount cue")
    is_jargon = match[0] in word_list("jargon code") and not is_near(match, "price cue")
    return not is_amount and (len(match[0]) > 3 or is_jargon or is_near(match, "code cue"))


def _is_room(match: Match) -> bool:
    """Return whether the digits are a room number, as in 3楼315 or 去208找我."""
    if not re.fullmatch(_ROOM, match[0]) or match[0][-1] == "0" or is_priced(match):
        return False
    is_visited = match[0][-2] == "0" and before(match).endswith(tuple("在去来回"))
    return follows(match, "before room") or (is_visited and not is_near(match, "measured cue"))


def _is_model(match: Match) -> bool:
    """Return whether the digits are a model number: RTX 4070, but not GDP 5000."""
    brand = re.search(_AFTER_BRAND, before(match))
    is_amount = len(match[0]) > 5 or not match[0][1:].strip("0")
    if not brand or is_amount:
        return False
    return brand[0].strip() not in word_list("measured in capitals")
