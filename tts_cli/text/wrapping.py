"""Tells a line that was wrapped inside a sentence from a title, a list item or a line of verse."""

import re
from unicodedata import east_asian_width

from tts_cli.text.segmentation import is_inside_word
from tts_cli.text.tables import word_list

_NARROWEST_PAGE = 30  # columns
_RAGGED_EDGE = 6  # columns by which the lines of one wrapped paragraph may differ
_NUMBER = r"[\d一二三四五六七八九十百零]+"
_HEADING = re.compile(rf"\s*(#|\||```|[-=*_]{{3}}|第{_NUMBER}[章节節回篇卷](\s|$))")
_ITEM = re.compile(
    rf"\s*([-*+>]\s|[•·●○■◆▪①-⒛]|{_NUMBER}(、|[.．)）](?!\d))|[(（]{_NUMBER}[)）]|\w{{1,6}}：)"
    r"|\u3000|\t"
)
_PUNCTUATION = re.compile("[，。！？；、]")


def is_wrapped(line: str, following: str) -> bool:
    if not following.strip() or _HEADING.match(line) or _HEADING.match(following):
        return False
    if _ITEM.match(following):
        return False
    width, next_width = _width(line), _width(following)
    line, following = line.strip(), following.strip()
    if not line or line[-1] in "：:；;…":
        return False
    if line[-1] in "，,、（(“《" or following[0] in "，。、；：！？）”》":
        return True
    is_prose = bool(_PUNCTUATION.search(line + following)) or following.endswith(".")
    if len(line) > 2 and (is_prose or width >= next_width) and is_inside_word(line, following):
        return True
    if is_prose and (line.endswith(word_list("never line final")) or following[0] in "的了着们"):
        return True
    if width < _NARROWEST_PAGE or next_width > width + _RAGGED_EDGE * (1 + line[-1].isascii()):
        return False  # a title is narrower than the text under it
    return is_prose or (width >= 2 * _NARROWEST_PAGE and abs(width - next_width) <= _RAGGED_EDGE)


def _width(line: str) -> int:
    return sum(1 if east_asian_width(character) in ("Na", "N", "H") else 2 for character in line)
