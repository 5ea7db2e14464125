"""Hard-wrap detection: tells a wrapped line of prose from a title, a list item or verse."""

import re
from unicodedata import east_asian_width

from tts_cli.documents.blocks import HEADING_MARK
from tts_cli.language.tables import word_list
from tts_cli.text.pronunciation.segmentation import is_inside_word

_NARROWEST_PAGE = 30  # columns
_RAGGED_EDGE = 6  # columns by which the lines of one wrapped paragraph may differ
_NUMBER = r"[\d一二三四五六七八九十百零]+"
_HEADING = re.compile(rf"\s*(#|{HEADING_MARK}|\||```|[-=*_]{{3}}|第{_NUMBER}[章节節回篇卷](\s|$))")
_ITEM = re.compile(
    rf"\s*([-*+>]\s|[•·●○■◆▪①-⒛]|{_NUMBER}(、|[.．)）](?!\d))|[(（]{_NUMBER}[)）]|\w{{1,6}}：)"
    r"|\u3000|\t"
)
_INNER_STOP = re.compile(r"[。！？]\w")
_PUNCTUATION = re.compile("[，。！？；、]")


def is_wrapped(line: str, following: str) -> bool:
    is_heading = _HEADING.match(line) or _HEADING.match(following)
    if not following.strip() or is_heading or _ITEM.match(following):
        return False
    width, next_width = _width(line), _width(following)
    line, following = line.strip(), following.strip()
    if not line or line[-1] in "：:；;…":
        return False
    if line[-1] in "，,、（(“《" or following[0] in "，。、；：！？）”》":
        return True
    is_prose = bool(_PUNCTUATION.search(line + following)) or following.endswith(".")
    is_even = abs(width - next_width) <= 2
    if not is_prose:  # most likely a list, or a transcript with a sentence on each line
        return is_even and width >= 2 * _NARROWEST_PAGE
    if len(line) > 2 and is_inside_word(line, following):
        return True
    if line.endswith(word_list("never line final")) or following[0] in "的了着们":
        return True
    if line.endswith(word_list("title final")) and not _PUNCTUATION.search(line):
        return False
    if is_even and _INNER_STOP.search(f"{line}\n{following}"):
        return True  # however narrow, only prose starts a sentence in mid-line
    # A title is narrower than the text under it.
    slack = _RAGGED_EDGE * (1 + line[-1].isascii())
    return width >= _NARROWEST_PAGE and next_width <= width + slack


def _width(line: str) -> int:
    return sum(1 if east_asian_width(character) in ("Na", "N", "H") else 2 for character in line)
