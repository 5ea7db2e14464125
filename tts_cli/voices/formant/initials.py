"""Formant synthesis rules for the initials: loci and noise by place of articulation, and timing.

The numbers were chosen beside measurements of the same two speakers as those of the finals.
"""

from typing import NamedTuple

Corners = tuple[tuple[float, float], ...]  # (ms, dB), joined by straight lines, with 0 dB beyond


class Release(NamedTuple):
    """The formants as a constriction opens, and the spectrum of the noise that is made at it."""

    f2_hz: float
    f3_hz: float
    a2_db: float
    a3_db: float
    a4_db: float
    a5_db: float
    a6_db: float
    bypass_db: float


class Place(NamedTuple):
    transition_ms: float  # from the release to the final's own formants
    releases: dict[str, Release]  # by the sounds that may come next


class Voiceless(NamedTuple):
    """A stop, affricate or fricative, with times from its start."""

    place: str
    release_ms: float  # when the formants start towards the final's
    voice_onset_ms: float
    frication: Corners
    aspiration: Corners = ()


class Sonorant(NamedTuple):
    place: str
    sound: str  # a key of SOUNDS
    hold_ms: float
    opening_ms: float  # from that sound to the release
    release_f1_hz: float
    nasality_hz: float = 0  # how far the nasal zero still lies above its pole at the release
    frication: Corners = ()


# fmt: off
PLACES = {
    #                                  F2    F3  A2  A3  A4  A5  A6  bypass
    "labial": Place(50, {
        "a æ ɑ ə":           Release(1050, 2300, 50,  0,  0,  0,  0, 46),
        "ɤ ʌ o":             Release( 950, 2300, 50,  0,  0,  0,  0, 46),
        "e":                 Release(1450, 2300, 48,  0,  0,  0,  0, 46),
        "i":                 Release(1750, 2450, 48, 46,  0,  0,  0, 46),
        "u ʊ":               Release( 750, 2300, 52,  0,  0,  0,  0, 44),
    }),
    "alveolar": Place(80, {
        "a æ ɑ ə":           Release(1620, 2700, 50, 52, 56, 55, 48,  0),
        "ɤ ʌ o":             Release(1560, 2650, 50, 52, 56, 54, 47,  0),
        "e":                 Release(1780, 2700, 48, 52, 56, 55, 48,  0),
        "i":                 Release(1950, 2800, 44, 53, 56, 56, 51,  0),
        "y":                 Release(1800, 2500, 48, 55, 56, 50, 44,  0),
        "u ʊ":               Release(1380, 2500, 52, 54, 58, 46, 40,  0),
    }),
    "lateral": Place(35, {
        "a æ ɑ ə ɤ ʌ o":     Release(1450, 2700,  0,  0,  0,  0,  0,  0),
        "e i":               Release(1750, 2700,  0,  0,  0,  0,  0,  0),
        "y":                 Release(1700, 2450,  0,  0,  0,  0,  0,  0),
        "u ʊ":               Release(1250, 2550,  0,  0,  0,  0,  0,  0),
    }),
    "dental": Place(70, {
        "a æ ɑ ə ɤ ʌ o ɿ":   Release(1480, 2750, 38, 36, 42, 52, 59,  0),
        "e":                 Release(1600, 2750, 38, 36, 42, 52, 59,  0),
        "u ʊ":               Release(1350, 2600, 42, 40, 59, 55, 52,  0),
    }),
    "retroflex": Place(80, {
        "a æ ɑ ə ɤ ʌ o ʅ e": Release(1720, 2550, 50, 63, 65, 58, 51,  0),
        "u ʊ":               Release(1480, 2300, 54, 66, 59, 50, 44,  0),
    }),
    "palatal": Place(60, {
        "i":                 Release(2050, 3000,  0, 53, 58, 60, 57,  0),
        "y":                 Release(1950, 2500, 46, 63, 61, 55, 50,  0),
    }),
    "velar": Place(80, {
        "a æ ə":             Release(1680, 2300, 66, 52, 46, 48, 34,  0),
        "ɑ ɤ ʌ o":           Release(1420, 2300, 66, 48, 46, 48, 32,  0),
        "e":                 Release(2100, 2550, 64, 60, 48, 48, 34,  0),
        "u ʊ":               Release( 800, 2350, 66, 34, 38, 38,  0,  0),
    }),
    # The back of the tongue only narrows for h, and the formants are nearly the vowel's own.
    "open velar": Place(50, {
        "a æ ə":             Release(1450, 2500, 62, 46, 42, 40,  0,  0),
        "ɑ ɤ ʌ o m ʌ~":      Release(1230, 2500, 62, 44, 42, 40,  0,  0),
        "e":                 Release(1850, 2550, 60, 52, 44, 40,  0,  0),
        "u ʊ":               Release( 740, 2450, 62,  0, 34, 32,  0,  0),
    }),
}

_HISS = ((0, 50), (30, 59), (90, 60), (110, 56), (120, 44))
_AFFRICATE = ((0, 60), (5, 57), (15, 60), (40, 59), (55, 50))
_ASPIRATED_AFFRICATE = ((0, 62), (5, 59), (15, 62), (50, 62), (70, 54), (90, 40))
_BREATH_AFTER_AFFRICATE = ((35, 45), (60, 60), (85, 60), (95, 54), (110, 40))
_BREATH_AFTER_STOP = ((5, 58), (15, 63), (55, 62), (70, 57), (85, 42))

VOICELESS = {
    "b":  Voiceless("labial",       5,  10, ((0, 62), (5, 52))),
    "d":  Voiceless("alveolar",     5,  15, ((0, 60), (5, 55), (10, 46))),
    "g":  Voiceless("velar",       15,  25, ((0, 60), (10, 58), (20, 48))),
    "p":  Voiceless("labial",       5,  70, ((0, 65), (5, 58), (15, 45)), _BREATH_AFTER_STOP),
    "t":  Voiceless("alveolar",    10,  70, ((0, 64), (10, 60), (30, 45)), _BREATH_AFTER_STOP),
    "k":  Voiceless("velar",       20,  75, ((0, 64), (20, 60), (50, 45)), _BREATH_AFTER_STOP),
    "z":  Voiceless("dental",      45,  55, _AFFRICATE),
    "zh": Voiceless("retroflex",   45,  50, _AFFRICATE),
    "j":  Voiceless("palatal",     50,  60, _AFFRICATE),
    "c":  Voiceless("dental",      60,  95, _ASPIRATED_AFFRICATE, _BREATH_AFTER_AFFRICATE),
    "ch": Voiceless("retroflex",   60,  95, _ASPIRATED_AFFRICATE, _BREATH_AFTER_AFFRICATE),
    "q":  Voiceless("palatal",     70,  95, _ASPIRATED_AFFRICATE, _BREATH_AFTER_AFFRICATE),
    "s":  Voiceless("dental",     110, 120, _HISS),
    "sh": Voiceless("retroflex",  110, 120, _HISS),
    "x":  Voiceless("palatal",    110, 120, _HISS),
    "f":  Voiceless("labial",      85,  90, ((0, 48), (30, 53), (75, 55), (90, 48))),
    "h":  Voiceless("open velar",  60,  90, ((0, 42), (25, 50), (60, 50), (85, 40)),
                    ((0, 47), (30, 55), (75, 56), (90, 52), (105, 42))),
}

SONORANTS = {
    "m": Sonorant("labial", "m", 60, 8, 450, nasality_hz=100),
    "n": Sonorant("alveolar", "n", 60, 8, 450, nasality_hz=100),
    "l": Sonorant("lateral", "l", 65, 5, 420),
    "r": Sonorant("retroflex", "ɻ", 45, 20, 350, frication=((0, 42), (35, 44), (60, 30))),
}
# fmt: on


def release_of(place: str, next_sound: str) -> Release:
    releases = PLACES[place].releases
    return next(releases[sounds] for sounds in releases if next_sound in sounds.split())
