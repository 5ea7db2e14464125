"""Word segmentation by maximum unigram probability (jieba's method), with lexicon lookup."""

from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import word_list, word_set
from tts_cli.language.trie import COST_PER_NAT, ROOT_NODES, SHARED_FORMS
from tts_cli.text.pronunciation.polyphones import is_polyphone, open_words

DIGITS = frozenset("零〇一二三四五六七八九幺两")
NUMERALS = DIGITS | frozenset("十百千万亿")
_UNKNOWN_COST = 18 * COST_PER_NAT
_PATTERN_COST = 9 * COST_PER_NAT  # of a number, or of a doubled word such as 开开心心
_LONGEST_NUMBER = 32  # characters
_MEASURE_BONUS = 4 * COST_PER_NAT
_SHARED = frozenset(SHARED_FORMS)
_NAME_TAGS = ("nr", "ns", "nz")


class Entry(NamedTuple):
    text: str
    tag: str
    pinyin: tuple[str, ...]  # empty for a character that no dictionary has
    ambiguous: tuple[int, ...] = ()
    split_at: int = 0


def segment(text: str, *, after_number: bool = False) -> list[Entry]:
    """Return the words of simplified `text`, long ones in parts of two or three syllables."""
    return [*chain.from_iterable(map(_entries, max_probability_words(text, after_number)))]


def is_inside_word(before: str, after: str) -> bool:
    """Return whether a word runs across the place where two stretches of text meet."""
    left = before[-6:]
    position = 0
    for word in max_probability_words(lexicon().simplify(left + after[:6])):
        if position >= len(left):
            break
        position += len(word)
    return position > len(left)


def max_probability_words(
    text: str, after_number: bool = False, *, whole: bool = True
) -> list[str]:
    """Return the words with the greatest product of frequencies, by dynamic programming."""
    words = lexicon()
    find_label, first_child, costs = words.labels.find, words.first_child, words.costs
    size = len(text)
    totals = [0] * (size + 1)
    ends = [0] * size
    number_end, character = 0, ""
    for start in range(size - 1, -1, -1):
        following, character = character, text[start]
        node = ord(character)
        if node >= ROOT_NODES:
            node = 0
        end = best_end = start + 1
        best = (costs[node] or _UNKNOWN_COST) + totals[end]
        limit = size if whole or start else size - 1
        while end < limit:
            node = find_label(text[end], first_child[node], first_child[node + 1])
            if node < 0:
                break
            end += 1
            cost = costs[node]
            if cost and cost + totals[end] <= best:
                best, best_end = cost + totals[end], end
        if (
            character == following
            and start + 3 < limit
            and _reduplicated_base(text[start : start + 4])
        ):
            best, best_end = min((best, best_end), (_PATTERN_COST + totals[start + 4], start + 4))
        if character not in NUMERALS:
            number_end = 0
        elif not 0 < number_end <= start + _LONGEST_NUMBER:
            number_end = start + 1
        elif number_end <= limit and _PATTERN_COST + totals[number_end] < best:
            best, best_end = _PATTERN_COST + totals[number_end], number_end
        totals[start], ends[start] = best, best_end
    if after_number and size > 1 and text[0] in word_set("measure"):
        alone = costs[ord(text[0])] + totals[1] - _MEASURE_BONUS
        if alone < totals[0] and not text.startswith(word_list("long measure")):
            ends[0] = 1
    found = []
    start = 0
    while start < size:
        found.append(text[start : ends[start]])
        start = ends[start]
    return found


@lru_cache(maxsize=8192)
def _entries(word: str) -> tuple[Entry, ...]:
    words = lexicon()
    tag, own = words.tag_and_readings(word)
    for shared in _SHARED.intersection(word):
        simplified, own_reading = SHARED_FORMS[shared]
        variant = word.replace(shared, simplified)
        if words.find(variant) and (
            shared in "著乾瞭藉" if len(word) == 1 else own_reading not in own
        ):
            return _entries(variant)
    if len(word) == 1:
        return (Entry(word, tag, tuple(own[:1]), (0,) if is_polyphone(word) else ()),)
    overridable: tuple[int, ...] = ()
    if word in open_words():
        overridable = tuple(place for place, each in enumerate(word) if is_polyphone(each))
    if len(word) == 2 and own:
        return (Entry(word, tag, tuple(own), overridable),)
    if NUMERALS.issuperset(word) and (tag in ("m", "x") or not own):
        return tuple(Entry(group, "m", _usual_syllables(group)) for group in _number_groups(word))
    if len(word) == 2:
        return _two_character_entries(word, tag)
    if not own and (simple := _reduplicated_base(word)):
        first, second = _entries(simple)[0].pinyin
        return Entry(word[:2], "z", (first, first)), Entry(word[2:], "z", (second, second))
    parts = [part for w in max_probability_words(word, whole=False) for part in _entries(w)]
    if not all(part.pinyin for part in parts):
        return tuple(parts)
    pinyin = tuple(own or (syllable for part in parts for syllable in part.pinyin))
    ambiguous = overridable or (() if own else _ambiguous_places(parts))
    if len(word) <= 3:
        split_at = len(parts[0].text) if len(word) == 3 and len(parts) == 2 else 0
        return (Entry(word, tag, pinyin, ambiguous, split_at),)
    if len(word) == 4 and (tag in ("i", "z") or (own and tag == "l")):
        parts = [Entry(word[:2], tag, ()), Entry(word[2:], tag, ())]  # an idiom has two feet
    is_name = tag.startswith(_NAME_TAGS)
    return _split_into_feet(
        Entry(word, tag, pinyin, ambiguous), parts, keep_tags=not (own or is_name)
    )


def _two_character_entries(word: str, tag: str) -> tuple[Entry, ...]:
    """Return the entries of a two-character word that has no reading of its own."""
    (first,), (second,) = _entries(word[0]), _entries(word[1])
    if not (first.pinyin and second.pinyin):
        return first, second
    ambiguous = first.ambiguous + (1,) * len(second.ambiguous)
    return (Entry(word, tag, first.pinyin + second.pinyin, ambiguous),)


def _split_into_feet(word: Entry, parts: list[Entry], *, keep_tags: bool) -> tuple[Entry, ...]:
    """Return a long word's metrical feet, cut where its `parts` meet."""
    entries = []
    start = 0
    for group in _rhythmic_groups(parts):
        text = "".join(part.text for part in group)
        end = start + len(text)
        places = tuple(place - start for place in word.ambiguous if start <= place < end)
        tag = group[0].tag if keep_tags and len(group) == 1 else word.tag
        split_at = group[0].split_at if len(group) == 1 else len(group[0].text) * (len(text) > 2)
        entries.append(Entry(text, tag, word.pinyin[start:end], places, split_at))
        start = end
    return tuple(entries)


def _reduplicated_base(text: str) -> str:
    """Return the word of which `text` is the AABB form, or "": 开心 for 开开心心."""
    if len(text) != 4 or text[::2] != text[1::2] or text[0] == text[2] or text[0] in NUMERALS:
        return ""
    return text[::2] if lexicon().find(text[::2]) and len(_entries(text[::2])) == 1 else ""


def _usual_syllables(text: str) -> tuple[str, ...]:
    return tuple(_entries(character)[0].pinyin[0] for character in text)


def _ambiguous_places(parts: list[Entry]) -> tuple[int, ...]:
    places: list[int] = []
    start = 0
    for part in parts:
        if part.text not in open_words():
            places += (start + place for place in part.ambiguous)
        start += len(part.text)
    return tuple(places)


def _rhythmic_groups(parts: list[Entry]) -> list[list[Entry]]:
    """Return the parts in feet: single characters pair off, and an odd one joins a neighbour."""
    groups: list[list[Entry]] = []
    sizes: list[int] = []
    for index, part in enumerate(parts):
        size = len(part.text)
        has_partner = index + 1 < len(parts) and len(parts[index + 1].text) == 1
        is_odd_one = size == 1 and not has_partner
        if sizes and (sizes[-1] + size <= 3 + is_odd_one) and (sizes[-1] == 1 or is_odd_one):
            groups[-1].append(part)
            sizes[-1] += size
        else:
            groups.append([part])
            sizes.append(size)
    return groups


def _number_groups(number: str) -> list[str]:
    """Return a number's feet: 一百|二十三万|四千, or digits by twos: 一九|八一."""
    if DIGITS.issuperset(number):
        starts = range(0, len(number) - 1, 2)
        return [number[start : start + 2 if start != starts[-1] else None] for start in starts]
    groups = [""]
    for character in number:
        if groups[-1][-1:] in ("百", "千", "万", "亿") and character not in "万亿":
            groups.append("")
        groups[-1] += character
    return groups
