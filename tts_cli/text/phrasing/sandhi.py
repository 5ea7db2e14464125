"""Tone sandhi rules: 一 and 不, third tones, and grammatical neutral tones."""

from functools import cache
from itertools import pairwise

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import word_list, word_set
from tts_cli.text.phrasing.cohesion import CLITIC, cohesion
from tts_cli.text.pronunciation.reduplication import is_doubled_verb
from tts_cli.text.pronunciation.segmentation import DIGITS, NUMERALS
from tts_cli.text.tokens import Token, split_clauses
from tts_cli.text.utterance import Boundary

_EDGE = "|"
_MORPHEME_EDGE, _INSIDE_WORD = CLITIC + 1, CLITIC + 2
_MARGIN = 4  # edges around a clause, so that looking at a neighbour needs no bounds check


class _Clause:
    """A clause as one row of syllables."""

    def __init__(self, tokens: list[Token]) -> None:
        self.text = _EDGE * _MARGIN + "".join([token.text for token in tokens]) + _EDGE * _MARGIN
        self.places = [(token, place) for token in tokens for place in range(len(token.text))]

    def token(self, at: int) -> tuple[Token, int]:
        return self.places[at - _MARGIN]

    def tone(self, at: int) -> str:
        """Return the dictionary tone, or "" outside the clause."""
        if self.text[at] == _EDGE:
            return ""
        token, place = self.token(at)
        return token.pinyin[place][-1]

    def is_followed_by(self, at: int, word_class: str) -> bool:
        return self.text.startswith(word_list(word_class), at + 1)

    def is_preceded_by(self, at: int, word_class: str) -> bool:
        return self.text.endswith(word_list(word_class), 0, at)


def apply_sandhi(tokens: list[Token], *, old_sandhi: bool) -> None:
    """Set `spoken` in each token."""
    changing = frozenset("一不七八" if old_sandhi else "一不")
    for token in tokens:
        token.spoken = token.pinyin.copy()
    for clause in split_clauses(tokens, Boundary.LIST):
        if not changing.isdisjoint("".join([token.text for token in clause])):
            _apply_yi_bu_sandhi(_Clause(clause), changing)
    _apply_third_tone_sandhi(tokens)
    _apply_neutral_tones(tokens)
    for token in tokens:
        for place, syllable in enumerate(token.pinyin):
            if syllable[-1] == "5" and place not in token.given:
                token.pinyin[place] = _full_tone(token.text[place], syllable)


@cache
def _full_tone(character: str, neutral: str) -> str:
    """Return the toned form of a neutral syllable (友 in 朋友), unless it is always neutral."""
    readings = lexicon().readings(character)
    if character in word_set("own neutral tone"):
        return neutral
    return next((reading for reading in readings if reading[:-1] == neutral[:-1]), neutral)


def _apply_yi_bu_sandhi(clause: _Clause, characters: frozenset[str]) -> None:
    for at, character in enumerate(clause.text):
        if character in characters:
            token, place = clause.token(at)
            base = token.pinyin[place][:-1]
            if place not in token.given and base in _TONE_RULES:
                token.spoken[place] = base + _TONE_RULES[base](clause, at)


def _tone_of_yi(clause: _Clause, at: int) -> str:
    text = clause.text
    token, place = clause.token(at)
    before, after = text[at - 1], text[at + 1]
    if clause.tone(at) == "5" or _is_between_repeated_verb(clause, at):
        return "5"
    if after == _EDGE or (place and token.tag == "nr") or _is_plain_number_one(clause, at):
        return "1"
    if before == "同" and after == "个":
        return "2"
    if place == len(token.text) - 1 > 0 and before not in "这那哪每另某同上下前后又有":
        return "1"  # 统一, 万一
    if place and before + "一" in word_set("ends in one"):
        return "1"  # 统一性
    return "2" if clause.tone(at + 1) == "4" or after == "个" else "4"


def _is_between_repeated_verb(clause: _Clause, at: int) -> bool:
    text = clause.text
    verb = text[at - 1]
    if verb != text[at + 1] or verb == _EDGE or verb in NUMERALS:
        return False
    is_counted = text[at - 2] in NUMERALS  # 一步一步
    return not is_counted and clause.token(at - 1)[0].tag[0] not in "nt"


def _is_plain_number_one(clause: _Clause, at: int) -> bool:
    """Return whether 一 is an ordinal, a digit, or the end of a larger number."""
    text = clause.text
    token, place = clause.token(at)
    before, after = text[at - 1], text[at + 1]
    is_word_start = place == 0 and len(token.text) > 1 and token.tag != "m"
    if before == "第":
        return True
    if after in "到至" and text[at + 2] in NUMERALS:
        return True  # the start of a range
    is_first_digit = token.from_digits and not place and before != _EDGE
    if is_first_digit and clause.token(at - 1)[0].written.isascii():
        return after not in "十百千万亿"  # a code: G1次
    if after in "百千万亿":
        is_decimal = before == "点" and text[at - 2] in NUMERALS
        return is_decimal or (before in "十零" and after in "万亿")
    if before in NUMERALS and (place > 0 or clause.token(at - 1)[0].tag == "m"):
        return place > 0 or not (is_word_start or before in "一万亿")
    if after in DIGITS or after == "十":
        return after != "两"
    if before == "点" and text[at - 2] in NUMERALS and text[at - 2 : at + 2] != "一点一点":
        return text[at + 1] not in "刻滴"
    if after == "点" and text[at + 2] in NUMERALS:
        return text[at + 2 : at + 4] not in ("一点", "一滴")
    is_measured = after in word_set("measure") or clause.is_followed_by(at, "long measure")
    if before == "月" and after in "日号":
        return True
    if not (is_measured or is_word_start) and clause.is_preceded_by(at, "before ordinal"):
        return True
    if clause.is_followed_by(at, "after ordinal"):
        return not clause.is_followed_by(at, "counted, not ordinal")
    return token.from_digits and not is_measured


def _tone_of_bu(clause: _Clause, at: int) -> str:
    text = clause.text
    token, place = clause.token(at)
    before, after = text[at - 1], text[at + 1]
    if after == _EDGE:
        return "4"
    if clause.tone(at) == "5" or _is_a_not_a(clause, at):
        return "5"
    if before != _EDGE and clause.is_followed_by(at, "potential complement"):
        verb, _ = clause.token(at - 1)
        is_inside = place == 1 and len(token.text) == 3
        is_after_verb = verb.tag == "v" and len(verb.text) == 1 and len(token.text) <= 2
        is_ban = after == "得" and text[at + 2] not in (_EDGE, "的", "了", "啊", "呀")  # 不得使用
        is_complement = is_inside or (is_after_verb and not is_ban)
        if is_complement and before not in word_set("takes no complement"):
            return "5"
    return "2" if clause.tone(at + 1) == "4" else "4"


def _is_a_not_a(clause: _Clause, at: int) -> bool:
    """Return True for an A-not-A question (好不好, 喜欢不喜欢), False for 一动不动 or 得不得了."""
    text = clause.text
    token, place = clause.token(at)
    if text[at - 1] in ("不", _EDGE) or token.tag == "i":
        return False
    if place == 0 and len(token.text) > 2 and (text[at - 1] == "得" or clause.token(at - 1)[1]):
        return False
    if text[at - 1] == text[at + 1]:
        return text[at - 2] not in "一不"
    return text[at - 2 : at] == text[at + 1 : at + 3]


def _tone_of_seven_or_eight(clause: _Clause, at: int) -> str:
    return "2" if clause.tone(at + 1) == "4" and clause.text[at - 1] != "第" else "1"


_TONE_RULES = {
    "yi": _tone_of_yi,
    "bu": _tone_of_bu,
    "qi": _tone_of_seven_or_eight,
    "ba": _tone_of_seven_or_eight,
}


def _apply_third_tone_sandhi(tokens: list[Token]) -> None:
    """Apply sandhi from the closest pairs outwards: 纸[老虎] is 3 2 3, and [展览]馆 is 2 2 3."""
    pairs: list[tuple[int, Token, int, Token, int]] = []
    for index, token in enumerate(tokens):
        last = len(token.spoken) - 1
        for place, syllable in enumerate(token.spoken):
            if syllable[-1] != "3" or place in token.exact:
                continue
            if place < last:
                strength = _MORPHEME_EDGE if place + 1 == token.split_at else _INSIDE_WORD
                pairs.append((strength, token, place, token, place + 1))
            elif index + 1 < len(tokens) and _is_in_sandhi_domain(
                token, following := tokens[index + 1]
            ):
                strength = cohesion(token, following) - _MORPHEME_EDGE * bool(token.boundary)
                is_first = not index or tokens[index - 1].boundary >= Boundary.PHRASE
                is_pair = len(token.text + following.text) == 2
                if is_first and is_pair and (token.tag, following.tag) == ("r", "v"):
                    strength = CLITIC  # feet are paired from the left, so 我想 is one
                pairs.append((strength, token, place, following, 0))
    for _, token, place, following, next_place in sorted(pairs, key=lambda pair: -pair[0]):
        if following.spoken[next_place][-1] == "3":
            token.spoken[place] = token.spoken[place][:-1] + "2"


def _is_in_sandhi_domain(left: Token, right: Token) -> bool:
    # The 得 of "must" is stressed, and starts afresh after its subject.
    is_stressed = right.text == "得" and right.pinyin[0] == "dei3"
    is_joined = left.boundary < Boundary.PHRASE and not left.pause_ms
    return right.spoken[0][-1] == "3" and is_joined and not is_stressed


def _apply_neutral_tones(tokens: list[Token]) -> None:
    """Set grammatical neutral tones. Third-tone sandhi comes first: 想想 is xiang2 xiang5."""
    verbs, directions = word_set("repeatable verb"), word_set("direction")
    for token in tokens:
        text = token.text
        if len(text) > 1 and text[0] == text[1] and text[0] in verbs and token.tag != "z":
            _make_neutral(token, 1)
        elif len(text) == 3 and text[1:] in directions:
            _make_neutral(token, 2)
    for left, right in pairwise(tokens):
        if left.boundary >= Boundary.PHRASE:
            continue
        if right.text in directions:
            is_verb = left.tag[0] in "va" or left.text == "了"
            if is_verb and left.text not in word_set("takes no complement"):
                _make_neutral(right, 1)
        elif right.text[0] == left.text and is_doubled_verb(left, right):
            _make_neutral(right, 0)


def _make_neutral(token: Token, place: int) -> None:
    if place not in token.given:
        token.spoken[place] = token.spoken[place][:-1] + "5"
