"""Lexicon compiler: merges jieba's words, pypinyin's readings, OpenCC's forms and our tables."""

import json
import math
from array import array
from collections import Counter
from functools import cache
from itertools import accumulate
from pathlib import Path

from tts_cli.language.pinyin import parse_syllable
from tts_cli.language.tables import rows
from tts_cli.language.trie import COST_PER_NAT, ROOT_NODES, SHARED_FORMS

_RARE = 3  # jieba's count for words that it never met in text
_SCARCE = 12
_OWN_WORD_COUNT = 60  # the least count of a word that our tables name
_COMMON_WORD_COUNT = 3000
_NEAREST_SYLLABLES = {"ê̄": "ei1", "ế": "ei2", "ê̌": "ei3", "ề": "ei4", "wòng": "weng4"}
_NEAREST_SYLLABLES |= {"ń": "en2", "ň": "en3", "ǹ": "en4", "ńg": "en2", "ňg": "en3", "ǹg": "en4"}
# What OpenCC's general table leaves alone, but Taiwan and Hong Kong write.
_VARIANTS = (
    "麽么 妳你 牠它 祂他 彿佛 於于 徵征 夥伙 剋克 衞卫 "
    "敍叙 枱台 簷檐 痺痹 幷并 擡抬 牴抵 粧妆 糉粽 峯峰 "
    "揹背 砲炮 燄焰 瞇眯 搧扇 姪侄 廻回 徬彷 啣衔 妬妒 拚拼 搥捶 搾榨 撢掸 暱昵 歛敛 痲麻 "
    "舖铺 蔴麻 貍狸 踫碰 隄堤 菓果 鎗枪 荳豆 衹只 銲焊 摀捂 籐藤 蹧糟 傚效 撚捻 紥扎 鬪斗"
)
_TONES_BEFORE_SANDHI = {("一", "yi2"): "yi1", ("一", "yi4"): "yi1", ("不", "bu2"): "bu4"}

Readings = dict[str, list[str]]


def compile_sections(
    words: Path, characters: Path, phrases: Path, traditional: Path
) -> list[bytes]:
    """Return the sections of the lexicon file, in the order that `Lexicon` unpacks them."""
    readings = _character_readings(characters)
    rare = "".join(f"{key}{own[0]} " for key, own in readings.items() if ord(key) >= ROOT_NODES)
    readings |= _phrase_readings(phrases)
    counts, tags = _counted_words(words, readings)
    for word in readings:
        counts.setdefault(word, _RARE if len(word) > 1 else 1)
    for word in sorted(_correct_readings(readings)):  # the order breaks ties between examples
        counts[word] = max(counts.get(word, 0), _OWN_WORD_COUNT)
    _correct_vocabulary(counts, tags, readings)
    _neutralize_nicknames(counts, readings)
    for shared, (simplified, _) in SHARED_FORMS.items():
        twins = {w.replace(simplified, shared): n for w, n in counts.items() if simplified in w}
        counts |= {word: max(count, counts.get(word, 0)) for word, count in twins.items()}
    counts = {word: count for word, count in counts.items() if ord(max(word)) < ROOT_NODES}

    nodes = [*map(chr, range(ROOT_NODES)), *_prefixes_breadth_first(counts)]
    child_counts = Counter(node[:-1] for node in nodes[ROOT_NODES:])
    first_child = accumulate((child_counts.get(node, 0) for node in nodes), initial=ROOT_NODES)
    spellings = [" ".join(readings[node]) if node in readings else "" for node in nodes]
    total = sum(counts.values())
    cost_of = {n: round(COST_PER_NAT * math.log(total / n)) for n in set(counts.values())} | {0: 0}
    tag_numbers = {tag: n for n, tag in enumerate(["x", *sorted(set(tags.values()) - {"x"})])}
    labels = " " * ROOT_NODES + "".join(node[-1] for node in nodes[ROOT_NODES:])
    return [
        array("I", first_child).tobytes(),
        array("I", accumulate(map(len, spellings), initial=0)).tobytes(),
        array("H", [cost_of[counts.get(node, 0)] for node in nodes]).tobytes(),
        _simplified_forms(traditional).tobytes(),
        labels.encode("utf-16"),
        bytes([tag_numbers[tags.get(node, "x")] for node in nodes]),
        "".join(spellings).encode(),
        " ".join(tag_numbers).encode(),
        rare.encode(),
        _example_words(counts, tags, readings).encode(),
    ]


@cache
def _syllable(marked: str) -> str:
    return _NEAREST_SYLLABLES.get(marked) or parse_syllable(marked, default_tone=5) or ""


def _character_readings(path: Path) -> Readings:
    readings = {
        chr(int(code)): [*dict.fromkeys(filter(None, map(_syllable, marked.split(","))))]
        for code, marked in json.loads(path.read_bytes()).items()
    }
    return {character: own for character, own in readings.items() if own}


def _phrase_readings(path: Path) -> Readings:
    readings = {}
    for phrase, choices in json.loads(path.read_bytes()).items():
        syllables = [_syllable(marked[0]) for marked in choices]
        if len(syllables) == len(phrase) > 1 and all(syllables):
            pairs = zip(phrase, syllables, strict=True)
            readings[phrase] = [_TONES_BEFORE_SANDHI.get(pair, pair[1]) for pair in pairs]
    return readings


def _counted_words(path: Path, readings: Readings) -> tuple[dict[str, int], dict[str, str]]:
    counts, tags = {}, {}
    for line in path.read_text(encoding="utf-8").splitlines():
        word, digits, tag = line.split()
        count = int(digits)
        # Rare entries are mostly chance strings of words, which read better one by one.
        is_phrase = len(word) > 3 or tag == "n"
        is_rare = count <= _RARE if is_phrase else count <= _SCARCE and tag[0] not in "nijz"
        if (not is_rare or len(word) == 1 or word in readings) and min(word) >= "〇":
            counts[word], tags[word] = count, tag
    return counts, tags


def _correct_readings(readings: Readings) -> set[str]:
    """Apply our tables, and return the words that they name."""
    changes: dict[str, dict[int, str]] = {}
    for key, words in (*rows("terms"), *rows("readings")):
        character, syllable = key.split()
        for word in words.split():
            if word == character:
                readings[word] = [*dict.fromkeys([syllable, *readings.get(word, ())])]
            else:
                places = (place for place, own in enumerate(word) if own == character)
                changes.setdefault(word, {}).update(dict.fromkeys(places, syllable))
    for word in sorted(changes, key=len):
        old = readings.get(word) or _reading_from_parts(word, readings)
        readings[word] = [changes[word].get(place, own) for place, own in enumerate(old)]
    neutral = {word: int(key) - 1 for key, words in rows("neutral") for word in words.split()}
    # 好朋友 ends as 朋友 does.
    lasts = {word: len(word) - 1 for word in readings if len(word) == 3 or word in changes}
    neutral |= {
        word: last
        for word, last in lasts.items()
        if last > 1 and neutral.get(word[-2:]) == 1 and last not in changes.get(word, ())
    }
    for word, place in neutral.items():
        own = readings.setdefault(word, [readings[character][0] for character in word])
        own[place] = own[place][:-1] + "5"
    return {*changes, *neutral}


def _reading_from_parts(word: str, readings: Readings) -> list[str]:
    if word[1:-1] == "得":
        return [readings[word[0]][0], "de5", readings[word[2]][0]]  # 找得着
    syllables: list[str] = []
    while rest := word[len(syllables) :]:
        part = next(rest[:size] for size in (4, 3, 2, 1) if rest[:size] in readings)
        syllables += readings[part][: len(part)]
    return syllables


def _correct_vocabulary(counts: dict[str, int], tags: dict[str, str], readings: Readings) -> None:
    for action, words in rows("vocabulary"):
        for word in words.split():
            if action == "not a word":
                counts.pop(word, None)
                readings.pop(word, None)
            elif action == "read by context":
                readings.pop(word, None)
            elif action == "common":
                counts[word] = max(counts.get(word, 0), _COMMON_WORD_COUNT)
            else:
                counts[word] = max(counts.get(word, 0), _OWN_WORD_COUNT)
                tags[word] = action


def _neutralize_nicknames(counts: dict[str, int], readings: Readings) -> None:
    """Make the suffix of 小顺子 and 二愣子 neutral; 小王子 ends in a word of its own."""
    for word in counts:
        is_nickname = len(word) == 3 and word[0] in "小二老" and word[2] == "子"
        if is_nickname and word not in readings and counts.get(word[1:], 0) < _OWN_WORD_COUNT:
            readings[word] = [readings[word[0]][0], readings[word[1]][0], "zi5"]


def _example_words(counts: dict[str, int], tags: dict[str, str], readings: Readings) -> str:
    """Return each character with a common, short word that has no common homophone."""
    words = [w for w, n in counts.items() if 1 < len(w) < 5 and (n > _RARE or w in readings)]
    sounds = {
        word: tuple(readings.get(word) or (readings.get(each, [""])[0] for each in word))
        for word in words
    }
    count_by_sound: Counter[tuple[str, ...]] = Counter()
    for word, sound in sounds.items():
        count_by_sound[sound] += counts[word]
    best: dict[str, tuple[float, str]] = {}
    for word, sound in sounds.items():
        score = counts[word] * (counts[word] / count_by_sound[sound]) ** 8 / 8 ** len(word)
        # A particle or a chance pair is a poor example.
        if tags.get(word, "x") not in ("n", "v", "vn", "a", "ns", "i", "t") or word[0] == word[1]:
            score /= 6
        for character, syllable in zip(word, sound, strict=True):
            own = score if [syllable] == readings.get(character, [])[:1] else score / 1000
            if own > best.get(character, (0, ""))[0]:
                best[character] = own, word
    return "".join(f" {character}{word}" for character, (_, word) in best.items())


def _prefixes_breadth_first(words: dict[str, int]) -> list[str]:
    prefixes = dict.fromkeys(word[:end] for word in words for end in range(2, len(word) + 1))
    return sorted(sorted(prefixes), key=len)


def _simplified_forms(path: Path) -> "array[int]":
    forms = array("H", range(ROOT_NODES))
    pairs = [line.split() for line in path.read_text(encoding="utf-8").splitlines()]
    for traditional, *simplified in [*pairs, *map(list, _VARIANTS.split())]:
        if traditional not in simplified and ord(max(traditional, simplified[0])) < ROOT_NODES:
            forms[ord(traditional)] = ord(simplified[0])
    return forms
