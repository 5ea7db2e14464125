"""Prosodic word and phrase prediction by logistic regression, with weights in `phrasing.txt`."""

from itertools import accumulate, pairwise

from tts_cli.language.tables import fitted_weights
from tts_cli.text.phrasing.cohesion import is_clitic
from tts_cli.text.pronunciation.segmentation import NUMERALS
from tts_cli.text.tokens import Token, split_clauses
from tts_cli.text.utterance import Boundary

_SHORTEST_PHRASE = 3
_LONGEST_GROUP = 4  # syllables, before any particles
_LONGEST_UNBROKEN_PHRASE = 10
# The log odds that a break needs fall with each further syllable. No break beats a wrong one.
_BREAK_LOG_ODDS, _LOG_ODDS_PER_SYLLABLE = 1.3, 0.17
_LONGEST_PHRASE = 26
_LONGEST_NUMBER = 17  # characters; more digits than this need a phrase break


def mark_boundaries(tokens: list[Token]) -> None:
    for clause in split_clauses(tokens, Boundary.PHRASE):
        _mark_prosodic_words(clause)
        _mark_phrases(clause)


def is_ambiguous_juncture(left: Token, right: Token) -> bool:
    """Return whether the model decides. Otherwise a clitic attaches, and longer words do not."""
    return (len(left.text) == 1 or len(right.text) == 1) and not is_clitic(right)


def word_features(clause: list[Token], index: int, size: int) -> list[str]:
    """Return the features of the juncture after a word, `size` syllables into a prosodic word."""
    left, right = clause[index], clause[index + 1]
    later = clause[index + 2] if index + 2 < len(clause) else None
    sizes = f"{size}{len(right.text)}"
    beyond = "|" if later is None else "c" if is_clitic(later) else str(len(later.text))
    return [
        sizes,
        sizes + beyond,
        sizes + left.tag + "_",
        f"{sizes}_{right.tag}",
        f"{sizes}{left.tag[0]}_{right.tag[0]}",
        f"{left.text}_{len(right.text)}",
        f"{size}_{right.text}",
        f"{left.text[-1]}_{right.tag[0]}",
        f"_{right.tag[0]}{later.tag[0] if later else ''}{beyond}",
    ]


def break_features(clause: list[Token], index: int, done: int, left_over: int) -> list[str]:
    """Return the features of the juncture after a word, given the syllables on each side."""
    left, right = clause[index], clause[index + 1]
    earlier = clause[index - 1].tag[0] if index else "|"
    ahead = clause[index + 2 : index + 6]
    later = ahead[0] if ahead else right
    before, after = left.tag[0], right.tag[0]
    texts = [each.text for each in ahead]
    modifier = texts.index("的") if "的" in texts else 4
    return [
        f"<{min(done, 9)}",
        f">{min(left_over, 9)}",
        f"{left.tag}{len(left.text)}_",
        f"_{right.tag}{len(right.text)}",
        f"{before}_{after}",
        left.text + "_",
        "_" + right.text,
        f"{left.text[-1]}_{after}",
        f"{earlier}{before}_{after}",
        f"{before}_{after}{later.tag[0]}",
        f"_{after}_{later.text}",
        f"{before}的{modifier}",
    ]


def break_candidates(clause: list[Token]) -> list[tuple[int, int, int]]:
    """Return each possible phrase break: the word's index, and the syllables before and after."""
    ends = list(accumulate([len(token.text) for token in clause]))
    return [
        (index, end, ends[-1] - end)
        for index, end in enumerate(ends[:-1])
        if clause[index].boundary
        and _SHORTEST_PHRASE <= end < ends[-1] - _SHORTEST_PHRASE
        and not _is_inside_number(clause[index], clause[index + 1])
        and not is_clitic(clause[index + 1])
    ]


def _mark_prosodic_words(clause: list[Token]) -> None:
    weight, size = fitted_weights("phrasing", "word").get, 0
    for index, (left, right) in enumerate(pairwise(clause)):
        size += len(left.text)
        if left.boundary:
            is_boundary = True
        elif not is_ambiguous_juncture(left, right):
            is_boundary = not is_clitic(right) or size > _LONGEST_GROUP + 1
        elif size + len(right.text) > _LONGEST_GROUP:
            is_boundary = True
        else:
            is_boundary = sum(filter(None, map(weight, word_features(clause, index, size)))) > 0
        if is_boundary:
            left.boundary, size = left.boundary or Boundary.PROSODIC_WORD, 0


def _mark_phrases(clause: list[Token]) -> None:
    size = sum([len(token.text) for token in clause])
    if size <= _LONGEST_UNBROKEN_PHRASE:
        return
    weight = fitted_weights("phrasing", "breath").get
    places = [
        (sum(filter(None, map(weight, break_features(clause, index, done, rest)))), done, index)
        for index, done, rest in break_candidates(clause)
    ]
    spans = [(0, size)]
    while spans:
        start, end = spans.pop()
        spare = end - start - _LONGEST_UNBROKEN_PHRASE
        inner = [
            each for each in places if start + _SHORTEST_PHRASE <= each[1] < end - _SHORTEST_PHRASE
        ]
        if spare <= 0 or not inner:
            continue
        # Of two places that are about as good, the nearer to the middle is taken.
        odds, done, index = max(
            inner, key=lambda each: each[0] - 2 * abs((each[1] - start) / (end - start) - 0.5)
        )
        if odds > _BREAK_LOG_ODDS - _LOG_ODDS_PER_SYLLABLE * spare or end - start > _LONGEST_PHRASE:
            clause[index].boundary = Boundary.PHRASE
            spans += [(start, done), (done, end)]


def _is_inside_number(left: Token, right: Token) -> bool:
    if left.spans[-1] == right.spans[0] and left.tag != "eng":
        start, end = left.spans[-1]
        return end - start <= _LONGEST_NUMBER and right.text[0] != "到"
    is_counting = left.tag == "m" and left.text[-1] in NUMERALS
    return is_counting or (left.text.endswith(("点", "分之", "第")) and right.text[0] in NUMERALS)
