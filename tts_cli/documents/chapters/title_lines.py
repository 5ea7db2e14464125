"""Recognizing chapter lines (第十二章 风雪), as against sentences that start the same way."""

import re
import unicodedata
from typing import NamedTuple

PART, CHAPTER, SECTION = 1, 2, 3
_LONGEST_LINE = 60
_LONGEST_ATTACHED_TITLE = 12
_NUMBER = r"[\d零〇○一二三四五六七八九十百千万两兩壹贰叁肆伍陆柒捌玖拾佰仟廿卅]{1,9}"
_LEVELS = {
    **dict.fromkeys("卷部篇集辑輯册冊", PART),
    **dict.fromkeys("章回幕课課讲講话話", CHAPTER),
    **dict.fromkeys("节節", SECTION),
}
_NAMES = "楔子|序章|序幕|序言|自序|序|前言|引子|引言|尾声|尾聲|终章|終章|后记|後記|跋|大结局|大結局"
_OPENING = re.compile(
    rf"第\s*(?P<number>{_NUMBER})\s*(?P<unit>部分|[{''.join(_LEVELS)}])"
    rf"|(?P<volume>卷之?{_NUMBER})|(?:{_NAMES})|(?:番外篇?|附录|附錄)(?:{_NUMBER})?"
    r"|(?i:chapter\s+(?:\d+|[ivxlc]+))"
)
_SEPARATORS = " \t\u3000\xa0:：、·.．-—_】]（(《"
# What a sentence goes on with: 第三章的, 第一回合, 第二节课, 第五章讲了.
_SENTENCE_CONTINUATION = re.compile(
    "[的是里裡中就也都还還又才则則和与與及到至合课課了]|[讲講说說写寫谈談提][的了到过過述]"
    "|我们|我們|主要|已经|已經|介绍|介紹|讨论|討論|内容|內容|开始|開始|结束|結束|[以之][后後前]|完$"
)


class ChapterLine(NamedTuple):
    level: int
    label: str  # 第十二章
    is_sure: bool  # nothing is attached to the label


def parse_ordinal(line: str) -> tuple[str, int] | None:
    """Return a numbered line's unit and number: ("章", 12), even for 第十二章 重逢。"""
    if not ((opening := _opening(line)) and opening["number"]):
        return None
    rest = opening.string[opening.end() :]
    is_sentence = rest[:1] not in _SEPARATORS and re.search("[，,。；！？!?]", rest)
    return None if is_sentence else (opening["unit"], _parse_number(opening["number"]))


def chapter_line(line: str) -> ChapterLine | None:
    if not (opening := _opening(line)):
        return None
    rest = opening.string[opening.end() :]
    if (
        "。" in rest
        or rest.endswith(tuple("，,；;、"))
        or (rest.isascii() and rest[1:][-1:] == ".")
    ):
        return None
    unit = opening["unit"] or ("卷" if opening["volume"] else "章")
    label = "".join(opening[0].split())
    if not rest or rest[0] in _SEPARATORS:
        title = rest.lstrip(_SEPARATORS)
        is_sentence = re.search("[，,]", title) and _SENTENCE_CONTINUATION.match(title)
        if is_sentence or "：“" in rest or "；" in rest:
            return None
        # "第一卷 风起 第一章 初见" is a chapter.
        inner = chapter_line(rest[rest.find("第") :]) if "第" in rest else None
        return inner or ChapterLine(_LEVELS[unit[0]], label, True)
    is_title = (
        opening["number"]
        and len(rest.split()[0]) <= _LONGEST_ATTACHED_TITLE
        and not re.search("[，,！？!?：…]", rest)
        and not _SENTENCE_CONTINUATION.match(rest)
    )
    return ChapterLine(_LEVELS[unit[0]], label, False) if is_title else None


def _opening(line: str) -> re.Match[str] | None:
    line = line.strip().lstrip("【[☆★◆●■、*=-— \u3000").rstrip("*=-— ")
    return (
        _OPENING.match(line.removeprefix("正文").lstrip()) if len(line) <= _LONGEST_LINE else None
    )


def _parse_number(number: str) -> int:
    """Return the value of a number such as 120, 一二〇 or 一百二十."""
    total = digits = 0
    for character in number:
        value = int(unicodedata.numeric(character, 2))  # Unicode long had none for 两
        if value < 10:
            digits = 10 * digits + value
        elif value == 10_000:
            total, digits = (total + digits) * value, 0
        else:
            total, digits = total + (digits or 1) * value, 0
    return total + digits
