"""Dispatch of non-standard words (numbers, Latin text, symbols) to their readers.

Each reader is imported when it is first needed, as compiling its patterns takes milliseconds.
"""

import re

from tts_cli.language.hanzi import is_chinese
from tts_cli.language.tables import word_list
from tts_cli.text.normalization.numerals import CURRENCY, RANGE_STARTS, cardinal
from tts_cli.text.tokens import Expansion, ReadResult, Separator
from tts_cli.text.utterance import Boundary

_BEFORE_DIGITS = rf"[-+±]?(?:{CURRENCY})?[0-9]|-\.[0-9]|[(（][0+][0-9]|[*#][*# ]*[0-9]"
_AMOUNT_OPENERS = frozenset("-+±$¥€£₩₽₹฿(（*#ACEGHIJKMNRSTUVhru")
_ENGLISH_OPENERS = frozenset("0123456789$£€¥-&+=N")
_FIGURES = "0123456789$%.,:-+=/ "
_NUMBERED_ADDRESS = r"[0-9][0-9A-Za-z_]*[@.][0-9]*\.?[a-z]"
_LIST_NUMBER = r"([0-9]{1,3})([.、)）])(?![0-9])"
_SPACED_PHRASE = 4  # a space is a pause beside a run of this many characters


def read_special(text: str, start: int, end: int) -> ReadResult:
    character = text[start]
    if character.isspace():
        return [Separator(" ", start, start + 1, _space_boundary(text, start))], start + 1
    if _may_be_english(text, start):
        from tts_cli.text.normalization.english_numbers import read_english_number

        if found := read_english_number(text, start, end):
            return found
    if _starts_amount(text, start, end) and (found := _number(text, start, end)):
        return found
    is_latin = character < "\u02b0" or "\u1e00" <= character <= "\u1eff"
    if character.isalpha() and is_latin and character not in "ªºµ":
        from tts_cli.text.normalization.latin import read_latin

        return read_latin(text, start, end)
    from tts_cli.text.normalization.symbols import read_symbol

    return read_symbol(text, start, end)


def _may_be_english(text: str, start: int) -> bool:
    if text[start] not in _ENGLISH_OPENERS or " " not in text:
        return False
    left, right = text[:start].rstrip(_FIGURES)[-1:], text[start + 1 :].lstrip(_FIGURES)[:1]
    return any(each.isascii() and each.isalpha() for each in (left, right))


def _starts_amount(text: str, start: int, end: int) -> bool:
    if "0" <= text[start] <= "9":
        return True
    if text[start] not in _AMOUNT_OPENERS or not re.match(_BEFORE_DIGITS, text[start:end]):
        return False
    if text.startswith("CAD", start) and re.match(" ?20[012]", text[start + 3 :]):
        return False  # the drawing program
    return text[start] not in "+-" or not _is_operator(text[start], text[:start].rstrip())


def _is_operator(sign: str, before: str) -> bool:
    """Return whether a + or - joins two things, rather than being the sign of the second."""
    last = before[-1:]
    if before.endswith(word_list("model prefix")):
        return True  # 歼-20
    if last and (last in ")%℃" or (last.isascii() and last.isalnum())):
        return True
    return sign == "-" and len(before) > 1 and last in RANGE_STARTS and before[-2].isdigit()


def _number(text: str, start: int, end: int) -> ReadResult | None:
    if "." in text and re.match(_NUMBERED_ADDRESS, text[start:end]):
        from tts_cli.text.normalization.latin import read_address

        if address := read_address(text, start, end):
            return address
    if not start and (item := re.match(_LIST_NUMBER, text[:end])):
        mark = Separator(item[2], item.end(1), item.end(), Boundary.COMMA)
        return [Expansion(cardinal(item[1]), start, item.end(1)), mark], item.end()
    from tts_cli.text.normalization.digit_patterns import read_number

    found = read_number(text, start, end)
    if found is None:
        return None
    words, stop = found
    return [Expansion(words, start, stop)], stop


def _space_boundary(text: str, at: int) -> Boundary:
    left, right = text[:at].rstrip()[-_SPACED_PHRASE:], text[at:].lstrip()[:_SPACED_PHRASE]
    if text[at] == "\t":
        return Boundary.COMMA
    if left[-1:].isdigit() and right[:1].isdigit():
        return Boundary.PHRASE
    runs = [len(run) == _SPACED_PHRASE and all(map(is_chinese, run)) for run in (left, right)]
    return Boundary.LIST if any(runs) else Boundary.PROSODIC_WORD
