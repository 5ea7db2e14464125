"""Formant targets of Mandarin's voiced sounds for a male voice, and each final's trajectory.

The frequencies were chosen beside Praat's measurements (fitting/formants.py) of Edward
Der-Hua Liu's recordings in gcin-voice, and the paths beside those of Chen Wang's in audio-cmn.
"""

from typing import NamedTuple

NASAL_POLE_HZ = 270.0


class Sound(NamedTuple):
    """A formant target; each field is the Klatt parameter of that name."""

    f1_hz: float
    f2_hz: float
    f3_hz: float
    f4_hz: float
    b1_hz: float
    b2_hz: float
    b3_hz: float
    nasal_zero_hz: float  # at NASAL_POLE_HZ the two cancel, and the sound is oral
    tilt_db: float
    voicing_db: float


class Step(NamedTuple):
    sound: str
    share: float  # of the final's time, when the sound is reached


# A ~ marks a vowel with the nose open, and -n and -ŋ the moment before the mouth closes.
# fmt: off
SOUNDS = {
    #              F1    F2    F3    F4   B1   B2   B3 zero tilt  AV
    "a":    Sound(850, 1320, 2600, 3650,  90,  65,  90, 270,   0, 60),
    "æ":    Sound(790, 1500, 2550, 3650,  90,  65,  90, 270,   0, 60),  # of ai and an
    "ɑ":    Sound(770, 1140, 2650, 3550,  90,  65,  90, 270,   0, 60),  # of ao and ang
    "ɛ":    Sound(560, 1830, 2600, 3650,  70,  65,  90, 270,   0, 60),  # of ian and üan
    "e":    Sound(470, 1920, 2620, 3650,  55,  65,  90, 270,   0, 60),  # of ie and ei
    "ə":    Sound(540, 1480, 2600, 3600,  60,  60,  90, 270,   0, 60),
    "ɤ":    Sound(450, 1330, 2500, 3500,  50,  60,  90, 270,   0, 60),
    "ʌ":    Sound(550, 1260, 2580, 3500,  60,  60,  90, 270,   0, 60),
    "o":    Sound(510,  930, 2600, 3400,  55,  50,  90, 270,   0, 60),
    "ɔ":    Sound(570,  950, 2700, 3500,  70,  60, 105, 270,   2, 58),  # where ao ends
    "ʊ":    Sound(420,  820, 2520, 3400,  55,  60, 105, 270,   2, 59),
    "u":    Sound(335,  700, 2450, 3450,  50,  60, 115, 270,   4, 60),
    "w":    Sound(310,  630, 2450, 3400,  55,  60, 115, 270,   8, 55),
    "ɪ":    Sound(350, 2130, 2780, 3700,  50,  70, 105, 270,   0, 58),
    "i":    Sound(280, 2220, 3050, 3750,  50,  70, 105, 270,   0, 60),
    "j":    Sound(240, 2220, 3150, 3800,  50,  85, 115, 270,   5, 53),
    "y":    Sound(285, 1880, 2260, 3200,  50,  70,  80, 270,   0, 60),
    "ɥ":    Sound(255, 1900, 2300, 3150,  50,  85,  90, 270,   2, 56),
    "ɿ":    Sound(330, 1470, 2720, 3800,  50,  70,  90, 270,   0, 60),
    "ʅ":    Sound(330, 1620, 2600, 3400,  50,  70,  90, 270,   0, 60),
    "ɐ":    Sound(650, 1330, 2350, 3500,  70,  60,  80, 270,   0, 60),  # where er starts
    "ɚ":    Sound(470, 1450, 1800, 3350,  55,  65,  70, 270,   0, 58),
    "æ~":   Sound(760, 1560, 2620, 3700, 135,  85, 115, 340,   0, 60),
    "ɑ~":   Sound(760, 1130, 2680, 3550, 135,  85, 115, 340,   0, 60),
    "ɛ~":   Sound(620, 1780, 2620, 3700, 110,  85, 115, 340,   0, 60),
    "ə~":   Sound(550, 1580, 2650, 3600, 105,  85, 115, 340,   0, 60),
    "ʌ~":   Sound(580, 1130, 2650, 3500, 105,  85, 115, 340,   0, 60),
    "ʊ~":   Sound(490,  820, 2600, 3400,  95,  75, 130, 340,   2, 60),
    "i~":   Sound(370, 2130, 2850, 3700,  90,  95, 130, 330,   0, 60),
    "ɘ~":   Sound(450, 1650, 2600, 3550,  95, 100, 130, 350,   0, 60),  # inside ing
    "-n":   Sound(520, 1680, 2680, 3700, 130, 115, 145, 400,   3, 59),
    "-ŋ":   Sound(540, 1080, 2650, 3450, 135, 115, 155, 420,   4, 59),
    "m":    Sound(450, 1200, 2300, 3400, 160, 140, 130, 500,   6, 60),
    "n":    Sound(450, 1550, 2650, 3650, 160, 290, 155, 500,  10, 60),
    "ŋ":    Sound(470, 1050, 2650, 3400, 160, 190, 185, 500,  10, 60),
    "l":    Sound(300, 1400, 2700, 3700,  50,  85, 105, 270,  10, 59),
    "ɻ":    Sound(300, 1600, 2100, 3250,  65,  95, 115, 270,   3, 55),
}

# Each sound, with the percentage of the final's time at which it is reached.
FINALS = {
    "a":    "a 0, a 100",
    "o":    "o 0, o 100",
    "e":    "ɤ 0, ɤ 15, ʌ 70",
    "ii":   "ɿ 0, ɿ 100",
    "iii":  "ʅ 0, ʅ 100",
    "er":   "ɐ 0, ɐ 30, ɚ 85",
    "ai":   "æ 0, æ 27, e 68, ɪ 95",
    "ei":   "e 0, e 25, ɪ 70, i 100",
    "ao":   "ɑ 0, ɑ 35, ɔ 85, o 100",
    "ou":   "ʌ 0, o 35, ʊ 70, u 100",
    "an":   "æ 0, æ 25, æ~ 55, -n 75, n 83",
    "en":   "ə 0, ə 20, ə~ 45, -n 62, n 70",
    "ang":  "ɑ 0, ɑ 25, ɑ~ 55, -ŋ 75, ŋ 87",
    "eng":  "ʌ 0, ʌ 20, ʌ~ 45, -ŋ 62, ŋ 75",
    "ong":  "ʊ 0, ʊ 20, ʊ~ 50, ŋ 75",
    "i":    "i 0, i 100",
    "ia":   "i 0, i 5, a 45",
    "io":   "i 0, i 10, o 65",
    "ie":   "i 0, i 20, e 70, ɛ 100",
    "iai":  "i 0, i 8, æ 50, e 95",
    "iao":  "i 0, i 5, ɑ 42, ɔ 78, o 100",
    "iou":  "i 0, i 10, o 60, ʊ 80, u 100",
    "ian":  "i 0, i 12, ɛ 45, ɛ~ 62, -n 78, n 86",
    "in":   "i 0, i 25, i~ 58, n 72",
    "iang": "i 0, i 6, æ 36, ɑ~ 60, -ŋ 74, ŋ 84",
    "ing":  "i 0, i 18, i~ 38, ɘ~ 60, ŋ 80",
    "iong": "y 0, y 10, ʊ 48, ʊ~ 62, ŋ 82",
    "u":    "u 0, u 100",
    "ua":   "u 0, u 10, ɑ 50, a 80",
    "uo":   "u 0, u 15, o 65, ɔ 100",
    "uai":  "u 0, u 5, æ 42, e 75, ɪ 95",
    "uei":  "u 0, u 10, e 58, ɪ 85",
    "uan":  "u 0, u 7, æ 46, æ~ 62, -n 79, n 87",
    "uen":  "u 0, u 10, ə 42, ə~ 55, -n 68, n 76",
    "uang": "u 0, u 7, ɑ 44, ɑ~ 62, -ŋ 79, ŋ 90",
    "ueng": "u 0, u 10, ʌ 40, ʌ~ 55, -ŋ 68, ŋ 80",
    "v":    "y 0, y 100",
    "ve":   "y 0, y 22, e 72, ɛ 100",
    "van":  "y 0, y 14, ɛ 46, æ~ 64, -n 79, n 87",
    "vn":   "y 0, y 30, i~ 58, n 74",
    "m":    "m 0, m 100",
    "n":    "n 0, n 100",
    "ng":   "ʌ~ 0, -ŋ 20, ŋ 35",
}
# fmt: on

# With no initial before it, a close vowel starts closer still: the y and w of pinyin.
GLIDES = {"i": "j", "u": "w", "y": "ɥ"}


def path_of(final: str) -> list[Step]:
    steps = (step.split() for step in FINALS[final].split(","))
    return [Step(sound, int(percent) / 100) for sound, percent in steps]
