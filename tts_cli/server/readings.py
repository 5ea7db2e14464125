"""The readings of a polyphone, each with example words."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import grouped_rows
from tts_cli.language.trie import COST_PER_NAT, ROOT_NODES

_MOST_EXAMPLES = 2
_RAREST_COST = 15.5 * COST_PER_NAT  # about one word in five million
_SANDHI = {"一": ("yi2", "yi4"), "不": ("bu2",)}  # the lexicon lists these as readings


class Reading(NamedTuple):
    pinyin: str
    words: list[str]
    is_common: bool


@lru_cache(maxsize=8192)
def polyphone_readings(character: str) -> list[Reading]:
    """Return the character's readings, the common ones first; none unless it has several."""
    changed = _SANDHI.get(character, ())
    listed = [pinyin for pinyin in lexicon().readings(character) if pinyin not in changed]
    if len(listed) < 2:
        return []
    simplified = lexicon().simplify(character)
    ruled = [rule.split()[0] for rule in grouped_rows("polyphones").get(simplified, ())]
    examples = _examples(simplified)
    readings = (
        Reading(pinyin, examples.get(pinyin, []), pinyin in (listed[0], *ruled, *examples))
        for pinyin in listed
    )
    return sorted(readings, key=lambda reading: not reading.is_common)


def _examples(character: str) -> dict[str, list[str]]:
    """Return example words by reading, the commonest first."""
    examples: dict[str, list[str]] = {}
    for cost, word in sorted(set(_pairs_with(character))):
        if not 0 < cost <= _RAREST_COST:
            continue
        tag, syllables = lexicon().tag_and_readings(word)
        # A word that has no reading of its own is read by its context, and so proves nothing.
        if syllables and not tag.startswith("nr"):
            examples.setdefault(syllables[word.index(character)], []).append(word)
    return {pinyin: words[:_MOST_EXAMPLES] for pinyin, words in examples.items()}


def _pairs_with(character: str) -> Iterator[tuple[int, str]]:
    """Yield the cost and text of each two-character trie node that contains the character."""
    trie, code = lexicon(), ord(character)
    for node in range(trie.first_child[code], trie.first_child[code + 1]):
        yield trie.costs[node], character + trie.labels[node]
    node = ROOT_NODES - 1
    while (node := trie.labels.find(character, node + 1, trie.first_child[ROOT_NODES])) >= 0:
        yield trie.costs[node], chr(bisect_right(trie.first_child, node) - 1) + character
