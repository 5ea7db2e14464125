"""The pinyin syllable inventory, and the analysis of a syllable into initial, final and tone."""

import unicodedata
from functools import cache
from typing import NamedTuple

_SPELLED_FINALS = {
    "": "a o e ai ei ao ou an en ang eng er",
    "y": "a o e ai ao ou an ang i in ing ong u ue uan un",
    "w": "a o ai ei an en ang eng u",
    "b": "a o ai ei ao an en ang eng i ie iao ian in iang ing u",
    "p": "a o ai ei ao ou an en ang eng i ie iao ian in ing u",
    "m": "a o e ai ei ao ou an en ang eng i ie iao iu ian in ing u",
    "f": "a o ei ou an en ang eng iao u",
    "d": "a e ai ei ao ou an en ang eng i ia ie iao iu ian in ing u uo ui uan un ong",
    "t": "a e ai ei ao ou an ang eng i ie iao ian ing u uo ui uan un ong",
    "n": "a e ai ei ao ou an en ang eng i ia ie iao iu ian in iang ing u uo uan un ong v ve",
    "l": "a o e ai ei ao ou an ang eng i ia ie iao iu ian in iang ing u uo uan un ong v ve",
    "g k h": "a e ai ei ao ou an en ang eng u ua uo uai ui uan un uang ong",
    "j q x": "i ia ie iao iu ian in iang ing iong u ue uan un",
    "zh": "a e i ai ei ao ou an en ang eng u ua uo uai ui uan un uang ong",
    "ch": "a e i ai ao ou an en ang eng u ua uo uai ui uan un uang ong",
    "sh": "a e i ai ei ao ou an en ang eng u ua uo uai ui uan un uang",
    "r": "e i ao ou an en ang eng u ua uo ui uan un ong",
    "z c": "a e i ai ei ao ou an en ang eng u uo ui uan un ong",
    "s": "a e i ai ao ou an en ang eng u uo ui uan un ong",
}
_GLIDE_FINALS = {"yi": "i", "yin": "in", "ying": "ing", "wu": "u"}
_GLIDE_FINALS |= {"yu": "v", "yue": "ve", "yuan": "van", "yun": "vn"}
_SHORTENED_FINALS = {"iu": "iou", "ui": "uei", "un": "uen"}
_SYLLABIC_NASALS = ("m", "n", "ng", "hm", "hng")  # interjections with no vowel

_SPELLINGS = {
    initial + final: (initial, final)
    for initials, finals in _SPELLED_FINALS.items()
    for initial in initials.split(" ")
    for final in finals.split()
}
SYLLABLES = frozenset((*_SPELLINGS, *_SYLLABIC_NASALS))
VOICED_INITIALS = frozenset(("m", "n", "l", "r"))
SONORANT_INITIALS = VOICED_INITIALS | {""}
_TONE_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0306": "3", "\u0300": "4"}


class Parts(NamedTuple):
    base: str  # toneless, without the r of erhua
    initial: str  # "" when there is none; y and w belong to the final
    final: str  # in full: "iou", "uei", "van"; "ii" after z, c, s and "iii" after zh, ch, sh, r
    tone: int  # 5 is neutral
    erhua: bool


@cache
def split_syllable(syllable: str) -> Parts:
    """Return the parts of a syllable in our spelling ("huar1"), or raise ValueError."""
    base, tone = syllable[:-1], syllable[-1:]
    erhua = base not in SYLLABLES and base.endswith("r")
    if erhua:
        base = base[:-1]
    if base not in SYLLABLES or tone not in ("1", "2", "3", "4", "5"):
        raise ValueError(f"{syllable!r} is not a syllable")
    return Parts(base, *_initial_and_final(base), int(tone), erhua)


def parse_syllable(written: str, *, default_tone: int | None = None) -> str | None:
    """Return our spelling of "MA1", "mā", "lü4", "lu:4", "luu4" or "de0"; None if invalid."""
    letters = unicodedata.normalize("NFKD", written).lower().replace("ɑ", "a").replace("ɡ", "g")
    tones = [_TONE_MARKS[mark] for mark in letters if mark in _TONE_MARKS]
    letters = "".join(letter for letter in letters if letter not in _TONE_MARKS)
    if letters[-1:].isdigit():
        tones.append(letters[-1].replace("0", "5"))
        letters = letters[:-1]
    for umlaut in ("u\u0308", "u:", "uu"):
        letters = letters.replace(umlaut, "v")
    if letters[:2] in ("jv", "qv", "xv", "yv"):
        letters = letters.replace("v", "u")
    elif letters[:3] in ("lue", "nue"):
        letters = letters.replace("u", "v")
    if len(tones) > 1:
        return None
    syllable = f"{letters}{tones[0] if tones else default_tone}"
    is_known = letters in SYLLABLES or (letters[-1:] == "r" and letters[:-1] in SYLLABLES)
    return syllable if is_known and syllable[len(letters) :] in tuple("12345") else None


def _initial_and_final(base: str) -> tuple[str, str]:
    if base in _SYLLABIC_NASALS:
        return ("h", base[1:]) if base[0] == "h" else ("", base)
    initial, final = _SPELLINGS[base]
    if initial in ("y", "w"):
        return "", _GLIDE_FINALS.get(base) or ("i" if initial == "y" else "u") + final
    if initial in ("j", "q", "x") and final[0] == "u":
        return initial, "v" + final[1:]
    if final == "i" and initial in ("z", "c", "s"):
        return initial, "ii"
    if final == "i" and initial in ("zh", "ch", "sh", "r"):
        return initial, "iii"
    if final == "o" and initial in ("b", "p", "m", "f"):
        return initial, "uo"
    return initial, _SHORTENED_FINALS.get(final, final)
