"""Vowel undershoot: how far a unit's formants fall short of the syllable's other recordings.

A speaker's high tones are often said with a closer mouth, so that -an is heard as -en, and a glide
may be cut off with the start of the recording.
"""

from collections.abc import Mapping
from statistics import median

from tts_cli.dsp.arrays import moving_average
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.landmarks import bands

_TOLERANCE_DB = 1.5
_LARGEST_DB = 6.0
_CLOSE, _OPEN = bands(200, 700), bands(700, 1400)  # where the first formant lies
_BACK, _FRONT = bands(700, 1400), bands(1900, 3200)  # and the second
_GLIDE_GRAINS = 5


def undershoots_db(grains: Mapping[str, Grains]) -> dict[str, float]:
    reached = {name: _reach_db(name, each) for name, each in grains.items()}
    by_base: dict[str, list[float]] = {}
    for name, reach_db in reached.items():
        by_base.setdefault(name[:-1], []).append(reach_db)
    usual_db = {base: median(found) for base, found in by_base.items()}
    return {
        name: min(max(usual_db[name[:-1]] - reach_db - _TOLERANCE_DB, 0), _LARGEST_DB)
        for name, reach_db in reached.items()
    }


def _reach_db(name: str, grains: Grains) -> float:
    final = split_syllable(name).final
    vowel_db = grains.bands_db[grains.vowel[0] : grains.vowel[1] + 1]
    reach_db = 0.0
    if final.endswith("an"):
        opening_db = vowel_db[:, _OPEN].mean(axis=1) - vowel_db[:, _CLOSE].mean(axis=1)
        reach_db += moving_average(opening_db, 5).max()
    if final.startswith(("ia", "io")) and final != "ian":
        glide_db = vowel_db[:_GLIDE_GRAINS]
        reach_db += glide_db[:, _FRONT].mean() - glide_db[:, _BACK].mean()
    return float(reach_db)
