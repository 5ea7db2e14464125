"""Takes out of a sentence what a reader does not see or say: Markdown, invisible marks, wraps."""

import re
import unicodedata
from functools import lru_cache

from tts_cli.text.markup import Markup
from tts_cli.text.passage import Passage
from tts_cli.text.tokens import is_chinese
from tts_cli.text.utterance import PLAIN, Delivery

_FOLDABLE = re.compile("[^\n\r\t -~\u3001-\u302f\u3400-\u9fff，！？；：（）“”]")
_INVISIBLE = "\0"
_KEPT_WIDE = frozenset("，！？；：（）")
_LOOK_ALIKES = {"−": "-", "‐": "-", "‑": "-", "﹣": "-", "∼": "~", "⁄": "/", "｡": "。", "､": "、"}
_FOLDED_KINDS = ("<wide>", "<small>", "<font>", "<vertical>", "<noBreak>")
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_MARKDOWN_CUES = re.compile(r"[-#>*+•●○■◆▪|`~\[<_=]")
_MARKDOWN = re.compile(
    r"^(?:\s*(?:#{1,6}\s|#{2,6}|>+|[-*+]\s(?:\[[ xX]\])?|[•●○■◆▪]|```\w*|[-=*_|: ]{3,}$))+"
    r"|!?\[(?=[^\[\]]*\]\()|\]\([^()\s]*(?: \"[^\"]*\")?\)|\[\^?[0-9]{1,3}\]"
    r"|</?(?:a|b|i|u|p|br|hr|em|img|div|span|strong|code|kbd|sub|sup|li|ul|h[1-6])\b[^<>]*>"
    r"|<!--.*?-->|`+|~~|(?<![0-9])\*{2,}|\*{2,}(?![0-9])|__+"
    r"|(?<![0-9A-Za-z) ])\*|\*(?![0-9A-Za-z( ])"
)
_BOLD = re.compile(r"\*\*([^*]+)\*\*")
_SPACE = re.compile(r"\s+")
_ANNOTATION = re.compile(r"[(（]([A-Za-z][^()（）\u3000-\u9fff]{0,60}|[à-ǜ][^()（）]{0,9})[)）]")
_EMPHASIZED = Delivery(emphasis=1.0)


def fold(text: str) -> str:
    """One character for each: ASCII for full-width forms, and NUL for what cannot be seen."""
    return _FOLDABLE.sub(lambda match: _folded(match[0]), text)


def clean(passage: Passage, markup: Markup) -> Passage:
    """Pinyin in brackets and bold type leave their meaning in `markup`."""
    if "\x1b" in passage.text:
        passage = _without(passage, _TERMINAL_CODES)
    passage = Passage(fold(passage.text), passage.starts, passage.ends)
    if _INVISIBLE in passage.text:
        passage = _without(passage, re.compile(_INVISIBLE))
    if _MARKDOWN_CUES.search(passage.text):
        if not markup.deliveries:
            for bold in _BOLD.finditer(passage.text):
                start, end = passage.span(*bold.span(1))
                markup.deliveries += [(start, _EMPHASIZED), (end, PLAIN)]
        passage = _without(passage, _MARKDOWN)
    passage = without_idle_spaces(passage)
    if "(" in passage.text or "（" in passage.text:
        annotations = _ANNOTATION.finditer(passage.text)
        passage = passage.without([a.span() for a in annotations if _pin(passage, a, markup)])
    return passage


def without_idle_spaces(passage: Passage) -> Passage:
    """Keep one space between Latin words, and where it stands for a comma."""
    text = passage.text
    cuts = []
    for space in _SPACE.finditer(text):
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
    return (left and text[end].isalnum()) or (right and text[start - 1].isalnum())


def _without(passage: Passage, pattern: re.Pattern[str]) -> Passage:
    return passage.without([match.span() for match in pattern.finditer(passage.text)])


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
    if len(plain) == 1 and character not in _KEPT_WIDE:
        if is_variant or (is_chinese(plain) and category != "No"):
            return plain
    return _LOOK_ALIKES.get(character, character)
