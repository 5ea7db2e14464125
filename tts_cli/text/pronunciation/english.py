"""English words as a Mandarin speaker says them: letters to sounds, and sounds to syllables."""

import re
from functools import cache, lru_cache

from tts_cli.language.orthography import parse_word
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.language.tables import mapping, rows

_VOWELS = "aeiou@AIOWYRU"  # spelling.txt explains these symbols
_SOUND_SYLLABLE = re.compile(rf"([^{_VOWELS}]?w?)([{_VOWELS}])([nN](?![{_VOWELS}]))?|(.)")
_STRESS_BEFORE = re.compile(r"([st]ions?|ic|ics|ial|ian)$")
_WEAK_PREFIX = re.compile(r"(re|de|be|con|com|ex|pre|dis)[a-z]{4}")
_PINYIN_LOOK = re.compile(r"zh|^x[iu]|q[^u]|ao|uo|iang|uang|ji|^y[iu]|ei$|eng|[gh]ui$|[hy]uan")
_ENDINGS = {"s": ("si5",), "es": ("si5",), "'s": ("si5",), "ed": ("de5",), "ing": ("ying5",)}

# For each sound, the spellings to try, the nearest first.
_INITIALS = {"v": "w", "T": "s", "S": "sh x", "C": "q ch", "j": "j zh", "s": "s x", "z": "z j"}
_INITIALS |= {"r": "r l", "N": "n", "": "_ y w"}
_FINALS = {
    "a": "a ia ua", "e": "ai ei ie e", "i": "i ei ui", "o": "ao o uo iao ou", "u": "u ou",
    "@": "e o ie u", "A": "ei ai ui ie", "I": "ai uai ei a", "O": "ou o uo iu", "W": "ao iao ou",
    "Y": "uo o ao", "R": "er e o ie", "U": "iu ou u",
    "an": "an ian", "en": "en an ian", "in": "in ing en un", "on": "ang ong iang",
    "un": "un ong en", "@n": "en un in eng", "An": "en an ian", "In": "an ian",
    "On": "ong eng", "Wn": "ang iang", "Yn": "un en", "Rn": "en un eng", "Un": "un ong en",
    "aN": "ang iang", "iN": "ing eng", "oN": "ong ang",
}  # fmt: skip
_ALONE = {  # a consonant with no vowel of its own
    "b": "bu", "p": "pu", "m": "mu", "f": "fu", "v": "fu", "d": "de", "t": "te", "n": "en",
    "N": "en", "l": "ou", "g": "ge", "k": "ke", "j": "ji", "C": "qi", "S": "shi", "T": "si",
    "s": "si", "z": "zi", "c": "ci", "w": "wu", "y": "yi",
}  # fmt: skip
_AWKWARD = {"si": "xi", "zi": "zei", "shi": "xi", "ri": "rui", "ci": "qi", "me": "mo", "lo": "luo"}


def is_listed(word: str) -> bool:
    return word in mapping("english")


@lru_cache(maxsize=1024)
def pronounce(word: str) -> tuple[str, ...]:
    """The syllables of a lower-case word; none if it has no vowel sound."""
    if syllables := _from_listed_parts(word):
        return syllables
    word = word.replace("'", "")
    if _PINYIN_LOOK.search(word) and (toneless := parse_word(word)):
        return _with_tones([syllable[:-1] for syllable in toneless], len(toneless) - 1, None)
    parts = _SOUND_SYLLABLE.findall(_sounds(word))
    vowels = [index for index, part in enumerate(parts) if part[1]]
    if not vowels:
        return ()
    is_second = len(vowels) > 1 and _WEAK_PREFIX.match(word)
    stressed = vowels[-2:][0] if _STRESS_BEFORE.search(word) else vowels[1 if is_second else 0]
    bases = [_nearest(*part[:3]) if part[1] else _ALONE.get(part[3], "") for part in parts]
    return _with_tones(bases, stressed, vowels)


def listed_syllables(word: str) -> tuple[str, ...]:
    """From our own table, where capitals stand for letters to be spelled."""
    items = mapping("english").get(word, "").split()
    return tuple(s for item in items for s in (spell(item) if item.isupper() else (item,)))


def spell(letters: str) -> tuple[str, ...]:
    return tuple(s for letter in letters.lower() for s in listed_syllables(letter))


def _from_listed_parts(word: str) -> tuple[str, ...]:
    """A listed word with an ending, or two listed words in one."""
    for cut in range(len(word) - 1, 2, -1):
        head, tail = word[:cut], word[cut:]
        if is_listed(head) and (tail in _ENDINGS or (len(tail) > 2 and is_listed(tail))):
            return listed_syllables(head) + (_ENDINGS.get(tail) or listed_syllables(tail))
    return ()


def _sounds(word: str) -> str:
    sounds = []
    at = 0
    while at < len(word):
        for pattern, own in _spelling_rules(word[at]):
            if match := pattern.match(word, at):
                sounds.append(own)
                at = match.end()
                break
        else:
            at += 1
    return re.sub(r"(.)\1", r"\1", "".join(sounds))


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
    return [(expand(pattern), sounds) for pattern, _, sounds in rules]


def _nearest(onset: str, vowel: str, nasal: str) -> str:
    glide = "u" if len(onset) == 2 else ""
    initials = _INITIALS.get(onset[:1], onset[:1]).replace("_", "").split(" ")
    finals = (_FINALS.get(vowel + nasal) or _FINALS[vowel + nasal.lower()]).split()
    if glide:
        finals = [glide + final for final in finals] + finals
    if not onset and vowel in "iuU":
        initials = ["w" if vowel == "u" else "y"]
    spellings = (initial + final for final in finals for initial in initials)
    base = next((spelling for spelling in spellings if spelling in SYLLABLES), "e")
    return _AWKWARD.get(base, base)


def _with_tones(bases: list[str], stressed: int, vowels: list[int] | None) -> tuple[str, ...]:
    """Level up to the stress, which falls if it comes last; after it, all is light."""
    last = vowels[-1] if vowels else len(bases) - 1
    syllables = []
    for index, base in enumerate(bases):
        if index == last:
            tone = "4" if index == stressed or index > stressed + 1 else "5"
        else:
            tone = "1" if vowels is None or index in vowels else "5"
        if base:
            syllables.append(base + tone)
    return tuple(syllables)
