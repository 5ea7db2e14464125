"""Takes out of a sentence what a reader does not see or say: Markdown, invisible marks, wraps."""

import re
import unicodedata
from functools import lru_cache

from tts_cli.text.markup import Markup
from tts_cli.text.passage import Passage
from tts_cli.text.tokens import is_chinese

_INVISIBLE = "\0"
_KEPT = frozenset("\n\r\t，！？；：（）")
_LOOK_ALIKES = {"−": "-", "‐": "-", "‑": "-", "﹣": "-", "∼": "~", "⁄": "/", "｡": "。", "､": "、"}
_FOLDED_KINDS = ("<wide>", "<small>", "<font>", "<vertical>", "<noBreak>")
_MARKDOWN_CUES = frozenset("#>*`~[<_")
_MARKDOWN_OPENERS = tuple("-+=|•●○■◆▪")
_ZERO_LOOK_ALIKES = "(?<=[一二三四五六七八九])(○+|O+(?=[一二三四五六七八九年]))"  # 二○○八
_TERMINAL_CODES = r"\x1b\[[0-9;?]*[A-Za-z]"
_ANNOTATION = r"[(（]([A-Za-zà-ǜ][^()（）]{0,60})[)）]"


def fold(text: str) -> str:
    """One character for each: ASCII for full-width forms, and NUL for what cannot be seen."""
    return "".join([c if "一" <= c <= "鿿" or " " <= c <= "~" else _folded(c) for c in text])


def clean(passage: Passage, markup: Markup) -> Passage:
    """Pinyin in brackets and bold type leave their meaning in `markup`."""
    if "\x1b" in passage.text:
        passage = _without(passage, _TERMINAL_CODES)
    passage = Passage(fold(passage.text), passage.starts, passage.ends)
    if _INVISIBLE in passage.text:
        passage = _without(passage, _INVISIBLE)
    if "○" in passage.text or "O" in passage.text:
        text = re.sub(_ZERO_LOOK_ALIKES, lambda match: "〇" * len(match[0]), passage.text)
        passage = Passage(text, passage.starts, passage.ends)
    if passage.text.startswith(_MARKDOWN_OPENERS) or not _MARKDOWN_CUES.isdisjoint(passage.text):
        from tts_cli.text.markdown import without_markdown

        passage = without_markdown(passage, markup)
    passage = without_idle_spaces(passage)
    if "(" in passage.text or "（" in passage.text:
        annotations = re.finditer(_ANNOTATION, passage.text)
        passage = passage.without([a.span() for a in annotations if _pin(passage, a, markup)])
    return passage


def without_idle_spaces(passage: Passage) -> Passage:
    """Keep one space between Latin words, and where it stands for a comma."""
    text = passage.text
    cuts = []
    for space in re.finditer(r"\s+", text):
        start, end = space.span()
        is_idle = not start or end == len(text) or _is_idle(text, start, end)
        cuts.append((start if is_idle else start + 1, end))
    return passage.without(cuts)


def _is_idle(text: str, start: int, end: int) -> bool:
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
        return is_wrap or not text[max(0, start - 2)].isdigit() or text[start - 1] in "年月点时分"
    return (left and text[end].isalnum()) or (right and text[start - 1].isalnum())


def _without(passage: Passage, pattern: str) -> Passage:
    return passage.without([match.span() for match in re.finditer(pattern, passage.text)])


def _pin(passage: Passage, annotation: re.Match[str], markup: Markup) -> bool:
    """Fix the readings of the characters before `行(hang2)`, if the brackets hold pinyin."""
    from tts_cli.text.written_pinyin import parse_pinyin

    syllables = parse_pinyin(annotation[1])
    if not syllables or (annotation[1].isupper() and len(annotation[1]) == 2):  # 纸(A4)
        return False
    before = passage.part(0, annotation.start())
    return markup.pin(before, syllables)


@lru_cache(maxsize=1024)
def _folded(character: str) -> str:
    if character in _KEPT:
        return character
    category = unicodedata.category(character)
    if character.isspace():
        return " "
    if category in ("Cf", "Cc") or "\ufe00" <= character <= "\ufe0f" or character == "\u20e3":
        return _INVISIBLE
    if "\U000e0100" <= character <= "\U000e01ef":
        return _INVISIBLE
    if category == "Nd":
        return str(unicodedata.decimal(character))
    plain = unicodedata.normalize("NFKC", character)
    is_variant = unicodedata.decomposition(character).startswith(_FOLDED_KINDS)
    if len(plain) == 1 and (is_variant or (is_chinese(plain) and category != "No")):
        return _LOOK_ALIKES.get(plain, plain)
    return _LOOK_ALIKES.get(character, character)
