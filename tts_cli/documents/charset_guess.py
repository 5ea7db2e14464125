"""Encoding detection, by the unigram cost of the text that each candidate decodes to."""

import codecs
import unicodedata

from tts_cli.language.lexicon import lexicon
from tts_cli.language.trie import COST_PER_NAT, ROOT_NODES

# Each with its cost in nats: the rarer an encoding, the more evidence it needs.
_PRIOR_COSTS = {"utf-8": 0, "gb18030": 2, "cp950": 3, "utf-16-le": 5, "utf-16-be": 6}
_PRIOR_COSTS |= {"big5hkscs": 8, "utf-32-le": 8, "utf-32-be": 8}
CANDIDATES = tuple(_PRIOR_COSTS)
_SAMPLE_BYTES = 4096
_WORST_COST_PER_BYTE = 7.0  # random bytes cost more, and Chinese prose about half
_COMMON_MARKS = frozenset("，。、！？：；“”‘’（）《》「」…—\u3000")
_RARE_ASCII = frozenset("`^{}|~\\[]@")
_IMPOSSIBLE = 40.0
_WORD_BONUS = 2.0


def likeliest_encoding(data: bytes, candidates: tuple[str, ...], *, final: bool) -> str | None:
    """Return the candidate of least cost, or None if none gives plausible text."""
    sample = _sample(data)
    final = final and data.endswith(sample)
    costs = {}
    for encoding in candidates:
        text = codecs.getincrementaldecoder(encoding)("replace").decode(sample, final)
        costs[encoding] = _text_cost(text) + _PRIOR_COSTS[encoding]
    best = min(costs, key=costs.__getitem__)
    is_text = costs[best] - _PRIOR_COSTS[best] <= _WORST_COST_PER_BYTE * len(sample) + 8
    return best if is_text else None


def _sample(data: bytes) -> bytes:
    """Return a sample of bytes from where the encodings first differ."""
    start = 0
    while len(data) - start > _SAMPLE_BYTES and data[start : start + 1024].isascii():
        start += 1024
    return data[start : start + _SAMPLE_BYTES]


def _text_cost(text: str) -> float:
    """Return the cost in nats. Two characters that make a word cost what that word does."""
    words = lexicon()
    text = words.simplify(text)
    before, total = 0.0, 0.0  # the costs up to the last character but one, and up to the last
    for at, character in enumerate(text):
        cost = total + _character_cost(character)
        if at and (node := words.find(text[at - 1 : at + 1])):
            cost = min(cost, before + words.costs[node] / COST_PER_NAT - _WORD_BONUS)
        before, total = total, cost
    return total


def _character_cost(character: str) -> float:
    if character in _COMMON_MARKS or character in "\t\n\r":
        return 4.0
    if character.isascii() and (character.isprintable() or character in "\x1b\f"):
        return 7.0 if character in _RARE_ASCII else 3.0 if character.islower() else 4.0
    category = unicodedata.category(character)
    if character == "\ufffd" or category in ("Cc", "Cn", "Co", "Cs"):
        return _IMPOSSIBLE
    if ord(character) < ROOT_NODES and (cost := lexicon().costs[ord(character)]):
        return cost / COST_PER_NAT * 1.1
    is_familiar = character <= "\u01dc" or "\uff01" <= character <= "\uff5e" or category == "So"
    is_lettered = category[0] == "L" and (character < "\u0530" or "ぁ" <= character <= "ヿ")
    return 11.0 if is_familiar or is_lettered else 20.0
