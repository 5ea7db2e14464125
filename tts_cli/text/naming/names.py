"""Spoken names of characters, emoji and keys, from our tables, CLDR and Unicode's names."""

import json
import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from tts_cli.language.lexicon import lexicon, package_file
from tts_cli.language.tables import items_of, mapping
from tts_cli.text.directions import PUNCTUATION_LEVELS
from tts_cli.text.folding import INVISIBLE, fold
from tts_cli.text.normalization.numerals import cardinal, digit_names

_LONGEST_EMOJI = 10  # code points
_SPACES = {"\t": "制表符", "\n": "换行", "\r": "回车", "\u3000": "全角空格"}


def symbol_spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the span of each character, or of the several that make one emoji."""
    start = 0
    while start < len(text):
        end = start + 1
        if not "⺀" <= text[start] <= "\uffff" and not text[start : start + 2].isascii():
            ends = range(min(len(text), start + _LONGEST_EMOJI), end, -1)
            end = next((each for each in ends if text[start:each] in _emoji_names()), end)
        yield start, end
        start = end


def level_of(symbol: str) -> int:
    """Return the index of the lowest of PUNCTUATION_LEVELS at which the symbol is named."""
    return _listed().get(symbol, (1, ""))[0]


def name_of(symbol: str) -> str:
    if symbol.isspace():
        return _SPACES.get(symbol, "空格")
    if len(symbol) == 1 and (folded := fold(symbol)) != INVISIBLE:
        symbol = folded
    if symbol.isascii() and symbol.isalnum():
        return "大写" * symbol.isupper() + digit_names(symbol.upper())
    if symbol in _listed():
        return _listed()[symbol][1]
    if symbol.isupper() and len(small := symbol.lower()) == 1 and small != symbol:
        return "大写" + name_of(small)
    return mapping("symbols").get(symbol) or _emoji_names().get(symbol) or _unicode_name(symbol)


def script_of(letter: str) -> str:
    return _glossary("word").get(unicodedata.name(letter, "").partition(" ")[0]) or "外文"


def key_name(key: str) -> str:
    """Return the spoken name of a key such as control_alt_delete or kp-enter."""
    names, keys = [], _glossary("key")
    for part in key.split("_") if len(key) > 1 else [key]:
        if part.startswith("kp-"):
            names.append(keys["kp"])
            part = part[3:]
        names.append(name_of(part) if len(part) == 1 else keys.get(part.lower(), part))
    return " ".join(names)


def _unicode_name(character: str) -> str:
    if "一" <= character <= "鿿" and lexicon().readings(character):
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and all(mark in _listed() for mark in marks):
        return f"{name_of(base)}，带{'和'.join(map(name_of, marks))}"
    name = unicodedata.name(character, "")
    if not name or re.search("-[0-9A-F]{4,5}$", name):
        kind = "汉字" if name.startswith("CJK") else "字符"
        return f"{kind}，编码 {' '.join(digit_names(f'{ord(character):X}'))}"
    words = re.split("[ -]", name.replace("SMALL LETTER", "LETTER"))
    if (value := unicodedata.numeric(character, -1.0)) >= 0:
        if value.is_integer() and (kind := _glossary("word").get(words[words[0] == "SMALL"], "")):
            return kind + cardinal(str(int(value)))
        if "FRACTION" in words and "⁄" in unicodedata.normalize("NFKC", character)[:-1]:
            return character
    # The last word of a letter's name is its sound, whatever else it may mean.
    sound = [words.pop().lower()] if character.isalpha() and len(words) > 1 else []
    said = [_glossary("word").get(word, digit_names(word.lower())) for word in words]
    return " ".join(filter(None, said + sound))


@cache
def _listed() -> dict[str, tuple[int, str]]:
    return {
        item[0]: (level, item[1:])
        for level, key in enumerate(PUNCTUATION_LEVELS[1:], 1)
        for item in items_of("names", key)
    }


@cache
def _glossary(key: str) -> dict[str, str]:
    items = items_of("names", key)
    return {word: meaning for word, _, meaning in (item.partition("=") for item in items)}


@cache
def _emoji_names() -> dict[str, str]:
    """Return the Chinese name of each emoji, from the Unicode Consortium's CLDR."""
    with open(package_file("emoji", "unicode_codes/emoji_zh.json"), "rb") as file:
        names: dict[str, str] = json.load(file)
    said = {emoji: name.strip(":").replace("_", " ") + "表情" for emoji, name in names.items()}
    # Running text has lost its invisible joiners by now.
    return {re.sub("[\u200d\ufe0f]", "", emoji): name for emoji, name in said.items()} | said
