"""Groups words into prosodic words, and those into phrases short enough for one breath."""

from itertools import accumulate, pairwise

from tts_cli.language.tables import word_set
from tts_cli.text.pronunciation.segmentation import NUMERALS
from tts_cli.text.tokens import Token
from tts_cli.text.utterance import Boundary

# How closely two neighbours hold together.
CLITIC, COUNTED, SUFFIXED, MODIFIED, PAIRED, GOVERNED, LEANING, APART = range(7, -1, -1)
_LONGEST_GROUP = {
    CLITIC: 6,
    COUNTED: 4,
    SUFFIXED: 4,
    MODIFIED: 3,
    PAIRED: 3,
    GOVERNED: 3,
    LEANING: 3,
}
_CLITIC_TAGS = frozenset(("uj", "ul", "uz", "ug", "uv", "ud", "y", "k"))
_LONGEST_PHRASE = 13
_COMFORTABLE_PHRASE = 10  # a longer one is parted too, if it has a very good place
_SHORTEST_PHRASE = 3
_VERY_GOOD_PLACE = 2.0
_LONGEST_NUMBER = 17  # characters; more digits than this need a breath


def is_clitic(token: Token) -> bool:
    if len(token.text) == 1:
        return token.pinyin[0][-1] == "5" or (token.tag == "y" and not token.given)
    return token.text in word_set("clitic")


def bond(left: Token, right: Token) -> int:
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
        return LEANING if left.tag[0] in "qfcn" else GOVERNED
    return GOVERNED if right.tag[0] == "n" or (right.tag, left.tag[0]) == ("r", "v") else LEANING


def mark_boundaries(tokens: list[Token]) -> list[int]:
    """Set each token's boundary, and return the bond between each and the next."""
    bonds = [APART if left.boundary else bond(left, right) for left, right in pairwise(tokens)]
    _mark_prosodic_words(tokens, bonds)
    start = 0
    for end, token in enumerate(tokens, 1):
        if token.boundary >= Boundary.PHRASE or end == len(tokens):
            _mark_phrases(tokens[start:end])
            start = end
    return bonds


def _mark_prosodic_words(tokens: list[Token], bonds: list[int]) -> None:
    # A group's size and its other end are kept up to date at its first and last token only.
    sizes = [len(token.text) for token in tokens]
    other_end = list(range(len(tokens)))
    bonded = [index for index, strength in enumerate(bonds) if strength]
    waiting = sorted(bonded, key=bonds.__getitem__, reverse=True)
    parted = [index for index, strength in enumerate(bonds) if not strength]
    # In the second round, a syllable that is still alone may join a group that was full.
    for allowance in (0, 1):
        refused = []
        for index in waiting:
            strength, left, right = bonds[index], sizes[index], sizes[index + 1]
            may_join = left == 1 or right == 1 or (strength >= SUFFIXED and not allowance)
            if may_join and left + right <= _LONGEST_GROUP[strength] + allowance:
                first, last = other_end[index], other_end[index + 1]
                other_end[first], other_end[last] = last, first
                sizes[first] = sizes[last] = left + right
            else:
                refused.append(index)
        waiting = refused
    for index in parted + waiting:
        tokens[index].boundary = tokens[index].boundary or Boundary.PROSODIC_WORD


def _mark_phrases(clause: list[Token]) -> None:
    ends = list(accumulate([len(token.text) for token in clause]))
    total = ends[-1]
    if total <= _COMFORTABLE_PHRASE:
        return
    places = [
        (_breath_score(clause, index) - 5 * abs(end / total - 0.5), index)
        for index, end in enumerate(ends[:-1])
        if clause[index].boundary
        and _SHORTEST_PHRASE <= end < total - _SHORTEST_PHRASE
        and not _is_inside_number(clause[index], clause[index + 1])
    ]
    if not places:
        return
    score, index = max(places)
    if total > _LONGEST_PHRASE or score >= _VERY_GOOD_PLACE:
        clause[index].boundary = Boundary.PHRASE
        _mark_phrases(clause[: index + 1])
        _mark_phrases(clause[index + 1 :])


def _is_inside_number(left: Token, right: Token) -> bool:
    if left.spans[-1] == right.spans[0] and left.tag != "eng":
        start, end = left.spans[-1]
        return end - start <= _LONGEST_NUMBER and right.text[0] != "到"
    is_counting = left.tag == "m" and left.text[-1] in NUMERALS
    return is_counting or (left.text.endswith(("点", "分之", "第")) and right.text[0] in NUMERALS)


def _breath_score(clause: list[Token], index: int) -> float:
    """How well a breath would fall after this word."""
    left, right = clause[index], clause[index + 1]
    before, after = left.tag[0], right.tag[0]
    if is_clitic(right) or right.text == "的":
        return -20.0
    later = clause[index + 2] if index + 2 < len(clause) else None
    score = 0.0
    if after == "c":
        score += 3.0 if len(right.text) > 1 else 2.0
    elif after == "p":
        score += 2.5 if before not in "va" else 0.5
    elif after == "d" or right.text in word_set("auxiliary"):
        score += 2.5
    elif after == "v" and right.tag != "vn" and before in "nrsftjl":
        # Many verbs are nouns too, as in 市场调控政策; what follows tells a sure one.
        score += 2.0 if later and later.tag[0] in "umrqp" and later.text != "的" else 0.6
    elif after in "mr" and before in "nv":
        score += 0.7
    elif after == "f" or right.text == "等":
        score -= 3.0
    if left.text in word_set("reporting verb"):
        score += 3.0
    elif before in "fs" or left.text in word_set("clause final"):
        score += 1.5
    elif left.text == "了":
        score += 1.2
    elif left.text == "的":
        score += 0.3 if after not in "dpc" and len(clause) - index > 4 else -2.0
    elif before in "pdc" or left.text in word_set("auxiliary"):
        score -= 3.5 if len(left.text) == 1 else 2.5
    elif left.tag == right.tag == "eng":
        score -= 2.0
    elif left.text[0] in word_set("prefix") and before == "r":
        score -= 1.5  # 每个, 这种
    elif before in "abmq" or (before == "n" and (after == "n" or right.tag == "vn")):
        score -= 1.0
    if later and later.text == "的":
        score -= 1.0  # it would tear a short modifier apart
    return score
