"""A character that is said twice has one reading: 量量, 数一数, 了不了解."""

from tts_cli.language.tables import word_set
from tts_cli.text.pronunciation.segmentation import segment
from tts_cli.text.tokens import Token


def match_echoes(tokens: list[Token]) -> None:
    text = "".join([token.text for token in tokens])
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
        if (
            any(token.trailing for token, _ in places[at:last] if token is not other)
            or one.tag == "eng"
        ):
            continue
        if (
            text[last - 1] in "不没"
            and text[at:last] != "还没"
            and text[at] not in "得不没"
            and (here in one.unsettled or len(one.text) < 4)
        ):
            _match_question(text[last : last + 2], (one, here), (other, there))
        elif (
            text[at] in word_set("repeatable verb")
            and here not in one.given
            and _is_free(one, here)
        ):
            one.pinyin[here] = other.pinyin[there] = _verb_reading(text[at], one.pinyin[here])


def _match_question(word: str, first: tuple[Token, int], second: tuple[Token, int]) -> None:
    """The first half of 便不便宜 is that of the whole word."""
    (one, here), (other, there) = first, second
    if here in one.given or there in other.given or (here and here not in one.unsettled):
        return
    entry = segment(word)[0]
    if len(entry.text) == 2 and not entry.unsettled and word[1] not in "啊呀呢的了":
        other.pinyin[there] = entry.pinyin[0]
    elif there in other.unsettled or len(other.text) == 1:
        other.pinyin[there] = one.pinyin[here]
    one.pinyin[here] = other.pinyin[there]


def _is_free(token: Token, place: int) -> bool:
    """Not the end of another word, as in 质量量化."""
    return not place and (len(token.text) == 1 or token.text.count(token.text[0]) == 2)


def _verb_reading(character: str, chosen: str) -> str:
    return next((each[1:] for each in word_set("verb reading") if each[0] == character), chosen)
