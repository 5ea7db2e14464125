"""Unicode folding and whitespace normalization."""

import re
import unicodedata
from functools import lru_cache

from tts_cli.language.hanzi import is_chinese
from tts_cli.text.passage import Passage

INVISIBLE = "\0"
_KEPT = frozenset("\n\r\t，！？；：（）")
_LOOK_ALIKES = {"−": "-", "‐": "-", "‑": "-", "﹣": "-", "∼": "~", "⁄": "/", "｡": "。", "､": "、"}
_FOLDED_KINDS = ("<wide>", "<small>", "<font>", "<vertical>", "<noBreak>")


def fold(text: str) -> str:
    """Return text of the same length, with full-width forms as ASCII and invisible ones as NUL."""
    return "".join(
        [c if "一" <= c <= "鿿" or " " <= c <= "~" else _fold_character(c) for c in text]
    )


def remove_redundant_spaces(passage: Passage) -> Passage:
    """Return the passage with single spaces only between Latin words and in place of commas."""
    text = passage.text
    cuts = []
    for space in re.finditer(r"\s+", text):
        start, end = space.span()
        is_redundant = not start or end == len(text) or _is_redundant(text, start, end)
        cuts.append((start if is_redundant else start + 1, end))
    return passage.without(cuts)


def _is_redundant(text: str, start: int, end: int) -> bool:
    left, right = is_chinese(text[start - 1]), is_chinese(text[end])
    is_wrap = "\n" in text[start:end] or "\r" in text[start:end]
    if "\t" in text[start:end] and not is_wrap:
        return False
    if left and right:
        is_letter_spaced = not text[max(0, start - 2) : start - 1].strip() and not (
            text[end + 1 : end + 2].strip().isalnum()
        )
        return is_wrap or is_letter_spaced  # 通 知
    if left and text[end].isdigit():  # 第 3 章 has idle spaces, but 2个 3个 has not
        is_after_count = text[max(0, start - 2)].isdigit()
        return is_wrap or not is_after_count or text[start - 1] in "年月点點时時分"
    return (left and text[end].isalnum()) or (right and text[start - 1].isalnum())


@lru_cache(maxsize=1024)
def _fold_character(character: str) -> str:
    if character in _KEPT:
        return character
    category = unicodedata.category(character)
    if character.isspace():
        return " "
    if category in ("Cf", "Cc") or "\ufe00" <= character <= "\ufe0f" or character == "\u20e3":
        return INVISIBLE
    if "\U000e0100" <= character <= "\U000e01ef":  # more variation selectors
        return INVISIBLE
    if category == "Nd":
        return str(unicodedata.decimal(character))
    plain = unicodedata.normalize("NFKC", character)
    is_variant = unicodedata.decomposition(character).startswith(_FOLDED_KINDS)
    if len(plain) == 1 and (is_variant or (is_chinese(plain) and category != "No")):
        return _LOOK_ALIKES.get(plain, plain)
    return _LOOK_ALIKES.get(character, character)
