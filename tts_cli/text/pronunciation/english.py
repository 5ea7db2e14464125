"""Mapping of English phones to the nearest Mandarin syllables, with stress as tone.

A syllable that stands for a consonant alone has BARE in place of its tone.
"""

import re
from functools import lru_cache

from tts_cli.language.orthography import parse_word
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.language.tables import mapping
from tts_cli.text.pronunciation.english_g2p import lookup_phones, word_to_phones
from tts_cli.text.tokens import BARE

_PINYIN_LOOK = re.compile(r"zh|^x[iu]|q[^u]|ao|uo|iang|uang|ji|^y[iu]|ei$|eng|[gh]ui$|[hy]uan")
_SURELY_PINYIN = re.compile(r"^zh|^x[iu]|^q[^u]|iang|uang")
_VOWEL = r"([AEIOU][A-Z])([012]) "
_SYLLABLE = re.compile(
    rf"(?:([B-DF-HJ-NP-TV-Z][A-Z]?) )?(?:([WY]) )?{_VOWEL}"
    r"(?:(NG?|M(?= [PB] )|R|L) (?![AEIOUY]))?|(\w+) "
)
# What running English makes of these clusters.
_MERGERS = (
    (r"\bT R (?=[AEIOU])", "CH W "),
    (r"\bD R (?=[AEIOU])", "JH W "),
    (r"\bT S (?![AEIOU])", "C "),
    (r"\bD Z (?![AEIOU])", "Z "),
    (r"\bS P ", "S B "),
    (r"\bS T (?=[AEIOU])", "S D "),
    (r"\bS K (?=[AEIOUW])", "S G "),
    (r"\bNG (?=[AEIOU])", "NG G "),
    (r"\bER(\d) (?=[AEIOU])", r"AH\1 R "),
    (r"\b([PBFV]) Y UW(\d)", r"\1 IY\2 Y UW0"),
    (r"\bAH0 L (?![AEIOUY])", "OW0 "),
    (r"\bOY(\d)", r"OY\1 Y"),
    (r"\b(IY|OW)2 $", r"\g<1>0 "),
)

# For each sound, the spellings to try, the nearest first.
_INITIALS = {
    "V": "w", "TH": "s x", "DH": "d z", "SH": "sh x", "CH": "ch q", "JH": "zh j", "ZH": "r",
    "S": "s x", "Z": "z j", "R": "r l", "NG": "n", "HH": "h", "C": "c q", "": "_ y w",
}  # fmt: skip
_FINALS = {
    "AA": "a ao ia", "AE": "ai a ia", "AH": "a ia", "AH0": "e a o ie u", "AO": "ao o uo iao ou",
    "AW": "ao iao a", "AY": "ai uai a", "EH": "ai ei ie e", "ER": "e o ie ou", "EY": "ei ie ai ui",
    "IH": "i ei ui", "IY": "i ei ui", "OW": "ou o uo iu ao", "UH": "u ou", "UW": "u ou",
    "AA N": "ang an", "AE N": "an ian", "AH N": "ang an", "AH0 N": "en un in eng",
    "AO N": "ang ong", "AW N": "ang iang",
    "EH N": "en an ian", "ER N": "en un eng", "IH N": "in ing en un",
    "IY N": "in ing en un", "OW N": "ong eng", "UH N": "un ong en", "UW N": "un ong en",
    "AA NG": "ang ong", "AE NG": "an ang", "AH NG": "ang", "AO NG": "ong ang", "EH NG": "eng",
    "IH NG": "ing eng", "IY NG": "ing eng", "AO R": "uo o ou ao", "OY": "o uo ao", "AA R": "a ia",
}  # fmt: skip
_ROUNDED = {
    "ei": "ui", "i": "ui", "in": "un", "en": "un", "ao": "uo", "ou": "uo", "e": "uo", "u": "u",
}  # fmt: skip
_BARE_CONSONANTS = {
    "B": "bu", "P": "pu", "M": "mu", "F": "fu", "V": "fu", "D": "de", "T": "te", "N": "en",
    "NG": "en", "L": "ou", "G": "ge", "K": "ke", "JH": "zhi", "CH": "chi", "SH": "shi", "TH": "si",
    "DH": "si", "S": "si", "Z": "si", "ZH": "shi", "C": "ci", "W": "wu", "Y": "yi", "R": "er",
    "HH": "he",
}  # fmt: skip
# The i of these is no English vowel.
_SUBSTITUTES = {
    "si": "xi",
    "zi": "zei",
    "shi": "xi",
    "ri": "rui",
    "ci": "qi",
    "chi": "qi",
    "zhi": "ji",
}
_SUBSTITUTES |= {"lo": "luo", "yo": "you", "o": "ao"}


def is_listed(word: str) -> bool:
    """Return whether the word is in our own table of letters, names and loanwords."""
    return word in mapping("english")


def is_english(word: str) -> bool:
    return is_listed(word) or bool(lookup_phones(word))


@lru_cache(maxsize=1024)
def pronounce(word: str) -> tuple[str, ...]:
    """Return the syllables of a lower-case word; none if it has no vowel sound."""
    if is_listed(word):
        return _listed_syllables(word)
    is_pinyin = _SURELY_PINYIN.search(word) or (_PINYIN_LOOK.search(word) and not is_english(word))
    if is_pinyin and (toneless := parse_word(word.replace("'", ""))):
        return (*(each[:-1] + "1" for each in toneless[:-1]), toneless[-1][:-1] + "4")
    phones = "".join(each + " " for each in word_to_phones(word))
    for pattern, merged in _MERGERS:
        phones = re.sub(pattern, merged, phones)
    return _stress_to_tones(
        [each for part in _SYLLABLE.findall(phones) for each in _nearest_syllables(*part)]
    )


def spell(letters: str) -> tuple[str, ...]:
    return tuple(s for letter in letters.lower() for s in _listed_syllables(letter))


def _listed_syllables(word: str) -> tuple[str, ...]:
    """Return a word's syllables from our table, where capitals are letters to be spelled."""
    items = mapping("english").get(word, "").split()
    return tuple(s for item in items for s in (spell(item) if item.isupper() else (item,)))


def _nearest_syllables(
    onset: str, glide: str, vowel: str, stress: str, coda: str, alone: str
) -> list[tuple[str, str]]:
    """Return toneless syllables, each with its stress, or with "" for a consonant alone."""
    if alone:
        return [(_BARE_CONSONANTS[alone], "")]
    vowel += "0" * (vowel == "AH" and stress == "0")
    finals = _FINALS.get(f"{vowel} {coda.replace('M', 'N')}")
    rest = [(_BARE_CONSONANTS[coda], "")] if coda and not finals else []
    own = (finals or _FINALS[vowel]).split()
    initials = _INITIALS.get(onset, onset.lower()).replace("_", "").split(" ")
    if glide == "W":
        rounded = [_ROUNDED.get(own[0], "u" + own[0])]
        if initials[0] + rounded[0] not in SYLLABLES and onset not in ("CH", "JH"):
            return [
                (_BARE_CONSONANTS[onset], ""),
                *_nearest_syllables("W", "", vowel[:2], stress, coda, ""),
            ]
        own, initials = rounded + own, initials[:1]
    elif glide == "Y":
        own = ["iu"] * (own[0] == "u") + ["i" + each for each in own] + own
        initials = {"K": ["q"], "G": ["j"], "HH": ["x"]}.get(onset, initials)
    elif onset == "R" and own[0] in ("ai", "ei") and vowel != "AY":
        own = ["ui"]
    elif onset == "Y" and own[0] == "u":
        own = ["ou"]
    elif not onset and own[0][0] in "iu":
        initials = ["y" if own[0][0] == "i" else "w"]
    spellings = (initial + final for final in own for initial in initials)
    base = next((spelling for spelling in spellings if spelling in SYLLABLES), "e")
    if vowel == "AY" and not base.endswith("ai"):
        rest.insert(0, ("yi", ""))
    base = _SUBSTITUTES.get(base, base)
    if vowel == "ER" and not coda:
        base += "r"
    return [(base, stress), *rest]


def _stress_to_tones(parts: list[tuple[str, str]]) -> tuple[str, ...]:
    """Return toned syllables: low before the stress, high on it (falling if last), then neutral."""
    vowels = [place for place, (_, stress) in enumerate(parts) if stress]
    if not vowels:
        return ()
    main = next((place for place in vowels if parts[place][1] == "1"), vowels[0])
    syllables = []
    for place, (base, stress) in enumerate(parts):
        if not stress:
            tone = BARE
        elif place < main:
            tone = "1" if stress == "2" else "3"
        elif place == vowels[-1] and (place == main or stress != "0"):
            tone = "4"
        else:
            tone = "1" if place == main else "5"
        syllables.append(base + tone)
    return tuple(syllables)
