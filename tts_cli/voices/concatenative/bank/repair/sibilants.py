"""Equalization of the sibilants s, sh and x and their affricates, to keep them distinct.

The cavity before the tongue sets where a hiss starts: near 5 kHz for s, and near 2 kHz for sh. In
a syllable said alone, breath and early lip rounding fill in what lies below, and they sound alike.
"""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.bands import filter_by
from tts_cli.language.pinyin import Parts
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.unit import VOWEL_RMS

_EDGES_HZ = (300, 2000, 4700, 8000)
_STEPS_HZ = (1500, 2500, 4200, 5200)  # between them, one band's gain gives way to the next's
# Each band against the vowel, with spread lips and with rounded ones: the medians of audio-cmn's
# words (Yue Tan, the Shtooka project; CC BY-SA).
_LEVELS_DB = {
    "s": ((-32, -28, -12), (-32, -20, -13)),
    "z": ((-32, -28, -14), (-32, -21, -15)),
    "c": ((-21, -22, -13), (-26, -19, -13)),
    "sh": ((-24, -8, -5), (-22, -11, -4)),
    "zh": ((-28, -10, -6), (-28, -15, -6)),
    "ch": ((-22, -8, -6), (-23, -13, -5)),
    "x": ((-35, -23, -9), (-36, -16, -12)),
    "j": ((-37, -23, -11), (-37, -16, -13)),
    "q": ((-30, -15, -7), (-31, -11, -9)),
}
_CORRECTION = 0.6  # how far each band is moved towards that level
_GAIN_LIMITS_DB = (-10, 6)
_HISS_SHARE = 0.8  # the rest has the start of the voice


def equalize_sibilant(noise: Floats, syllable: Parts) -> Floats:
    """Return a sibilant's noise equalized towards its usual spectrum, and any other unchanged."""
    if syllable.initial not in _LEVELS_DB:
        return noise
    is_rounded = syllable.final.startswith(("u", "v", "ong", "iong"))
    lacking_db = _LEVELS_DB[syllable.initial][is_rounded] - _band_levels_db(noise)
    gains_db = (_CORRECTION * lacking_db).clip(*_GAIN_LIMITS_DB).repeat((1, 2, 1))
    return filter_by(
        noise, SAMPLE_RATE_HZ, lambda hz: 10 ** (np.interp(hz, _STEPS_HZ, gains_db) / 20)
    ).astype(np.float32)


def _band_levels_db(noise: Floats) -> Floats:
    hiss = noise[: int(_HISS_SHARE * len(noise))] / VOWEL_RMS
    powers = 2 * np.abs(np.fft.rfft(hiss) / len(hiss)) ** 2
    edges = np.fft.rfftfreq(len(hiss), 1 / SAMPLE_RATE_HZ).searchsorted(_EDGES_HZ)
    return 10 * np.log10(np.add.reduceat(powers, edges)[:-1] + 1e-12)
