"""Syntactic cohesion between adjacent words, which sets the order of third-tone sandhi."""

from tts_cli.language.tables import word_set
from tts_cli.text.pronunciation.segmentation import NUMERALS
from tts_cli.text.tokens import Token

CLITIC, COUNTED, SUFFIXED, MODIFIED, PAIRED, GOVERNED, LOOSE, APART = range(7, -1, -1)


def is_clitic(token: Token) -> bool:
    if len(token.text) == 1:
        return token.pinyin[0][-1] == "5" or (token.tag == "y" and not token.given)
    return token.text in word_set("clitic")


def cohesion(left: Token, right: Token) -> int:
    if is_clitic(right):
        return CLITIC
    is_left_short, is_right_short = len(left.text) == 1, len(right.text) == 1
    if left.text == "的" and is_right_short and right.tag[0] == "n":
        return SUFFIXED
    if not (is_left_short or is_right_short) or is_clitic(left):
        return APART
    if is_left_short and right.text[0] == "不" and left.tag == "v" and len(right.text) < 3:
        return APART if left.text in "是说想要" and right.text[1:] != left.text else SUFFIXED
    measures = word_set("measure")
    if left.text in word_set("prefix") and is_left_short:
        return COUNTED if right.tag == "m" or left.text == "不" else MODIFIED
    if left.tag == "m" and left.text[-1] in NUMERALS:
        is_counted = right.text in measures or right.tag in ("m", "q")
        return COUNTED if is_counted else GOVERNED
    if is_right_short:
        if right.tag == "q" and left.tag == "r":
            return COUNTED
        if right.tag[0] == "n" and (left.tag in ("m", "q", "r") and left.text[-1] in measures):
            return MODIFIED
        if right.tag[0] == "r" and left.tag[0] in "nqmf":
            return APART
        if right.text == "所" and left.tag[0] != "n":
            return APART
        if right.text in word_set("suffix") and left.tag[0] not in "pcd":
            return SUFFIXED
        if left.tag[0] in "va" and right.text in word_set("complement"):
            return SUFFIXED if is_left_short else PAIRED
        if right.tag[0] in "pcd" or right.text in word_set("prefix"):
            return GOVERNED if is_left_short and left.tag[0] in "rdc" else APART
    if left.pinyin[0] == "dei3" or (is_left_short and left.tag[0] in "dab"):
        return MODIFIED
    if is_left_short and is_right_short:
        return PAIRED
    if is_left_short:
        return LOOSE if left.tag[0] in "qfcn" else GOVERNED
    return GOVERNED if right.tag[0] == "n" or (right.tag, left.tag[0]) == ("r", "v") else LOOSE
