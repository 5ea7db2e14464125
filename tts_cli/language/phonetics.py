"""The phones of syllables, and distances between them for building a missing one from two."""

from functools import cache

from tts_cli.language.pinyin import Parts, split_syllable

# The phones of each final. E is the front vowel of ie and ian, A the back one of ao and ang,
# @ a schwa, Z and R the apical vowels, and N the velar nasal.
_FINAL_TABLE = """
a:a o:o e:@ ai:ai ei:Ei ao:Au ou:ou an:an en:@n ang:AN eng:@N er:@r ii:Z iii:R
i:i ia:ia io:io ie:iE iai:iai iao:iAu iou:iou ian:iEn in:in iang:iAN ing:iN iong:iuN
u:u ua:ua uo:uo uai:uai uei:uEi uan:uan uen:u@n uang:uAN ueng:u@N ong:uN
v:v ve:vE van:vEn vn:vn
m:@n n:@n ng:@N
"""
FINAL_SOUNDS = dict(pair.split(":") for pair in _FINAL_TABLE.split())
_SIMILAR_PHONES = ("aA", "@oE", "iv", "uo", "ZR@", "nN")
_SIMILAR_INITIALS = ("b d g", "p t k h", "z zh j", "c ch q", "s sh x", "f h", "m n l", "l r")

# How much an initial changes the vowel after it.
_COARTICULATION = {"m": 0.5, "n": 0.5, "l": 0.4, "r": 0.6}
_PLACES = ("b p m f", "d t n l z c s", "zh ch sh r", "j q x", "g k h")


@cache
def phones_in(syllable: str) -> tuple[str, ...]:
    """Return its initial, its final, and "er" if it has erhua."""
    _, initial, final, _, erhua = split_syllable(syllable)
    final = {"m": "en", "n": "en", "ng": "eng"}.get(final, final)
    return (*filter(None, [initial]), final, *["er"] * erhua)


def opening_distance(target: Parts, donor_name: str) -> float:
    """Return the cost of using the donor's start: 0 for the same initial and following vowel."""
    donor = split_syllable(donor_name)
    if target.initial == donor.initial:
        consonant = 0.0
    else:
        consonant = (
            8.0 if _in_same_group(target.initial, donor.initial, _SIMILAR_INITIALS) else 12.0
        )
    return consonant + _front_distance(target.final, donor.final)


def ending_distance(target: Parts, donor_name: str) -> float:
    """Return the cost of using the donor's end: 0 for the same final and coarticulation."""
    donor = split_syllable(donor_name)
    is_alike = target.initial == donor.initial or _in_same_group(
        target.initial, donor.initial, _PLACES
    )
    coarticulation = _COARTICULATION.get(donor.initial, 0.0) + (0.0 if is_alike else 0.25)
    no_vowel = 20.0 if donor.final in ("m", "n", "ng") else 0.0
    return coarticulation + no_vowel + _back_distance(target.final, donor.final)


@cache
def _front_distance(wanted: str, offered: str) -> float:
    if offered in ("m", "n", "ng"):
        return 20.0
    first, second = FINAL_SOUNDS[wanted].ljust(2), FINAL_SOUNDS[offered].ljust(2)
    return 3.0 * _phone_distance(first[0], second[0]) + 0.4 * _phone_distance(first[1], second[1])


@cache
def _back_distance(wanted: str, offered: str) -> float:
    first, second = FINAL_SOUNDS[wanted].rjust(3), FINAL_SOUNDS[offered].rjust(3)
    return sum(
        weight * _phone_distance(one, other)
        for weight, one, other in zip((3.0, 5.0, 6.0), first, second, strict=True)
    )


def _phone_distance(one: str, other: str) -> float:
    if one == other:
        return 0.0
    return 0.35 if any(one in group and other in group for group in _SIMILAR_PHONES) else 1.0


@cache
def _in_same_group(one: str, other: str, groups: tuple[str, ...]) -> bool:
    return any({one, other} <= set(group.split()) for group in groups)
