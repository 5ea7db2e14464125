"""Reduplication: a repeated character keeps one reading, as in 量量, 数一数 and 了不了解."""

import re

from tts_cli.language.tables import word_set
from tts_cli.text.pronunciation.segmentation import segment
from tts_cli.text.tokens import Token


def unify_reduplication(tokens: list[Token]) -> None:
    text = "".join([token.text for token in tokens])
    if "地" in text and text.count("一") > 1:
        _mark_adverbs(text, tokens)
    firsts = [
        at
        for at, (a, b, c) in enumerate(zip(text, text[1:], text[2:] + " ", strict=False))
        if a == b or (a == c and b in "不没一了")
    ]
    if not firsts:
        return
    places = [(token, place) for token in tokens for place in range(len(token.text))]
    for at in firsts:
        last = at + 1 if text[at] == text[at + 1] else at + 2
        (one, here), (other, there) = places[at], places[last]
        is_split = any(token.trailing for token, _ in places[at:last] if token is not other)
        if is_split or one.tag == "eng":
            continue
        is_question = text[last - 1] in "不没" and text[at:last] != "还没"
        is_question = is_question and text[at] not in "得不没"
        if is_question and (here in one.ambiguous or len(one.text) < 4):
            _unify_a_not_a(text[last : last + 2], (one, here), (other, there))
        elif here in one.given or there in other.given:
            continue
        elif last == at + 1 and len(other.text) > 1 and not there:
            if is_doubled_verb(one, other):
                reading = _verb_reading(text[at], other.pinyin[there])
                one.pinyin[here] = other.pinyin[there] = reading
        elif text[at] in word_set("repeatable verb") and _is_free(one, here):
            one.pinyin[here] = other.pinyin[there] = _verb_reading(text[at], one.pinyin[here])


def _mark_adverbs(text: str, tokens: list[Token]) -> None:
    """Read the 地 of 一本一本地读 as the particle, though 本地 is a word."""
    places = [(token, place) for token in tokens for place in range(len(token.text))]
    for phrase in re.finditer(r"一(.{1,2})[又接]?一\1地(?=.)", text):
        token, place = places[phrase.end() - 1]
        if len(token.text) > 1 and place not in token.given:
            token.pinyin[place] = "de5"


def is_doubled_verb(left: Token, right: Token) -> bool:
    """Return whether a verb is repeated across two words: 照|照镜子, but not 扇|扇子."""
    if left.text != right.text[0] or right.text[1:] == "子":
        return False
    if left.text in word_set("repeatable verb"):
        return True
    is_verb = left.tag[0] == "v" or right.tag == "v"
    has_object = len(right.text) > 1 and right.tag in ("v", "vn", "n", "l")
    return is_verb and has_object and left.text not in word_set("never doubled")


def _unify_a_not_a(word: str, first: tuple[Token, int], second: tuple[Token, int]) -> None:
    """Give the first half of 便不便宜 the reading that it has in the whole word."""
    (one, here), (other, there) = first, second
    if here in one.given or there in other.given or (here and here not in one.ambiguous):
        return
    entry = segment(word)[0]
    if len(entry.text) == 2 and not entry.ambiguous and word[1] not in "啊呀呢的了":
        other.pinyin[there] = entry.pinyin[0]
    elif there in other.ambiguous or len(other.text) == 1:
        other.pinyin[there] = one.pinyin[here]
    one.pinyin[here] = other.pinyin[there]


def _is_free(token: Token, place: int) -> bool:
    """Return whether the character is not the end of another word, as it is in 质量量化."""
    return not place and (len(token.text) == 1 or token.text.count(token.text[0]) == 2)


def _verb_reading(character: str, chosen: str) -> str:
    return next((each[1:] for each in word_set("verb reading") if each[0] == character), chosen)
