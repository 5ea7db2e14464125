"""English G2P to ARPAbet: CMUdict lookup, then compounds, then letter-to-sound rules."""

import mmap
import re
from bisect import bisect_left
from functools import cache

from tts_cli.language.lexicon import package_file
from tts_cli.language.tables import mapping, rows

_STRESS_BEFORE = re.compile(r"([st]ions?|ic|ics|ial|ian)$")
_WEAK_PREFIX = re.compile(r"(re|de|be|con|com|ex|pre|dis)[a-z]{4}")
# spelling.txt explains these symbols.
_VOWELS = {
    "a": "AA", "e": "EH", "i": "IY", "o": "AO", "u": "UW", "@": "AH", "A": "EY", "I": "AY",
    "O": "OW", "W": "AW", "Y": "OY", "R": "ER", "U": "UW",
}  # fmt: skip
_CONSONANTS = {"C": "CH", "S": "SH", "T": "TH", "N": "NG", "c": "T S", "j": "JH", "h": "HH"}
_ENDINGS = {"'s": "Z", "s": "Z", "es": "IH0 Z", "ed": "D", "ing": "IH0 NG"}
_ENDINGS |= {"er": "ER0", "ly": "L IY0"}
_SHORTEST_PART = 3
_BLOCK_BYTES = 2048


def lookup_phones(word: str) -> list[str]:
    """Return the dictionary's phones for a lower-case word; none if it is not listed."""
    if corrected := mapping("arpabet").get(word):
        return corrected.split()
    content, key = _dictionary(), word.encode(errors="replace")

    def line_at(place: int) -> bytes:
        return content[content.rfind(b"\n", 0, place) + 1 : content.find(b"\n", place)]

    # A few entries are out of order, so bisection only finds the region to search.
    starts = range(0, len(content), _BLOCK_BYTES)
    near = _BLOCK_BYTES * bisect_left(starts, key, key=line_at)
    found = content.find(b"\n%s " % key, max(0, near - 3 * _BLOCK_BYTES), near + 2 * _BLOCK_BYTES)
    # With nothing found, this is the first line, which no newline precedes.
    entry, *phones = line_at(found + 1).partition(b"#")[0].decode().split()
    return phones if entry == word else []


def word_to_phones(word: str) -> list[str]:
    return lookup_phones(word) or _compound_phones(word) or _letter_to_sound(word.replace("'", ""))


@cache
def _dictionary() -> mmap.mmap:
    with open(package_file("uberduct", "dict/cmudict.dict"), "rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _compound_phones(word: str) -> list[str]:
    """Return the phones of a listed word with an ending, or of two listed words; else none."""
    for cut in range(len(word) - 1, _SHORTEST_PART - 1, -1):
        head, tail = word[:cut], word[cut:]
        rest = _ENDINGS.get(tail, "").split()
        if not rest and len(tail) >= _SHORTEST_PART and len(word) > 2 * _SHORTEST_PART:
            rest = [each.replace("1", "2") for each in lookup_phones(tail)]
        if rest and (start := lookup_phones(head)):
            return start + rest
    return []


def _letter_to_sound(word: str) -> list[str]:
    symbols = ""
    at = 0
    while at < len(word):
        matches = ((pattern.match(word, at), own) for pattern, own in _spelling_rules(word[at]))
        at, own = next(((match.end(), own) for match, own in matches if match), (at + 1, ""))
        symbols += own
    symbols = re.sub(r"(.)\1", r"\1", symbols).replace("U", "yU")
    vowels = [place for place, symbol in enumerate(symbols) if symbol in _VOWELS]
    if not vowels:
        return []
    is_second = len(vowels) > 1 and _WEAK_PREFIX.match(word)
    stressed = vowels[-2:][0] if _STRESS_BEFORE.search(word) else vowels[1 if is_second else 0]
    phones = (
        f"{_VOWELS[symbol]}{int(place == stressed)}"
        if place in vowels
        else _CONSONANTS.get(symbol, symbol.upper())
        for place, symbol in enumerate(symbols)
    )
    return " ".join(phones).split()


@cache
def _spelling_rules(letter: str) -> list[tuple[re.Pattern[str], str]]:
    def expand(pattern: str) -> re.Pattern[str]:
        pattern = pattern.replace("LONG", "(?=C(?:e[sdr]?|ing|ely|ement|le|ion)$)")
        pattern = pattern.replace("LATE", "(?:(?<=VC)|(?<=VCC)|(?<=VCCC))")
        return re.compile(pattern.replace("C", "[^aeiouy]").replace("V", "[aeiouy]"))

    rules = (
        rule.partition("→")
        for key, items in rows("spelling")
        if key == letter
        for rule in items.split()
    )
    return [(expand(pattern), phones) for pattern, _, phones in rules]
