"""Parsing of written pinyin: `ni3 hao3`, `ni3hao3`, `nǐ hǎo`, `Xī'ān`, `xièxie`."""

import re
import unicodedata

from tts_cli.language.pinyin import parse_syllable, split_syllable

_LONGEST_SYLLABLE = 7  # zhuangr
_LONGEST_WORD = 40
_NUMBERED = re.compile(r"[^0-9]+[0-5]|[^0-9]+$")
_SEPARATORS = re.compile(r"[\s'’-]+")


def parse_pinyin(text: str) -> list[str] | None:
    """Return the syllables, or None unless all of `text` is pinyin and some of it has a tone."""
    words = [word for word in _SEPARATORS.split(text) if word]
    parsed = [own for word in words if (own := parse_word(word)) is not None]
    if len(parsed) < len(words) or not any(map(has_tone, words)):
        return None
    return [syllable for own in parsed for syllable in own]


def has_tone(word: str) -> bool:
    marks = unicodedata.normalize("NFD", word)
    return any(mark in "012345\u0300\u0301\u0304\u0306\u030c" for mark in marks)


def parse_word(word: str) -> list[str] | None:
    """Return the syllables of one word, or None. Those with no tone are neutral."""
    word = unicodedata.normalize("NFC", word)
    if len(word) > _LONGEST_WORD:
        return None
    if not any(character.isdigit() for character in word):
        return _split_syllables(word)
    parts = _NUMBERED.findall(word)
    syllables = [parse_syllable(part, default_tone=5) or "" for part in parts]
    return syllables if "".join(parts) == word and all(syllables) else None


def _split_syllables(word: str) -> list[str] | None:
    # From the end: the syllables of each tail, where a vowel may start only the first of a word.
    tails: dict[int, list[str]] = {len(word): []}
    for start in range(len(word) - 1, -1, -1):
        for end in range(min(len(word), start + _LONGEST_SYLLABLE), start, -1):
            syllable = parse_syllable(word[start:end], default_tone=5) if end in tails else None
            if syllable and (not start or syllable[0] not in "aeo"):
                is_syllabic_nasal = split_syllable(syllable).final in ("m", "n", "ng")
                if not is_syllabic_nasal or end - start == len(word):
                    tails[start] = [syllable, *tails[end]]
                    break
    return tails.get(0)
