"""Acoustic landmarks: the release of a voiced initial, and the start of a nasal coda."""

import numpy as np

from tts_cli.dsp.arrays import Floats, moving_average
from tts_cli.language.pinyin import VOICED_INITIALS, split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ

BAND_EDGES_HZ = (200, 450, 700, 1000, 1400, 1900, 2500, 3200, 4200)
_LONGEST_INITIAL_S = 0.14
_FEWEST_GRAINS = 9


def bands(low_hz: int, high_hz: int = BAND_EDGES_HZ[-1]) -> slice:
    """Return the columns of a coarse spectrum between two of its band edges."""
    return slice(BAND_EDGES_HZ.index(low_hz), BAND_EDGES_HZ.index(high_hz))


def find_vowel(name: str, centres: Floats, bands_db: Floats, fade: Floats) -> tuple[int, int]:
    """Return the numbers of the vowel's first and last grain."""
    _, initial, final, _, erhua = split_syllable(name)
    first, last = 0, len(centres) - 1
    if initial in VOICED_INITIALS:
        # The hiss of an r is no release, and nor is the rise of the first formant out of an i.
        cue = bands(450, 1400) if initial == "r" else bands(1900 if final[0] in "iv" else 450)
        first = _release(centres, bands_db[:, cue].mean(axis=1))
    if final[1:].endswith(("n", "ng")) and not erhua:
        openness_db = bands_db[:, bands(700)].mean(axis=1) + 10 * np.log10(1.001 - fade)
        last = first + _nasal_start(openness_db[first:])
    return first, last


def _release(centres: Floats, openness_db: Floats) -> int:
    """Return the grain at which the formants' level rises most steeply."""
    if len(centres) < _FEWEST_GRAINS:
        return 0
    longest = min(_LONGEST_INITIAL_S * SAMPLE_RATE_HZ, 0.45 * (centres[-1] - centres[0]))
    rises = np.where(centres[3:] < centres[0] + longest, openness_db[3:] - openness_db[:-3], -99)
    return 2 + int(np.argmax(rises))


def _nasal_start(openness_db: Floats) -> int:
    """Return the change point: the grain that best divides the vowel from the nasal murmur."""
    if len(openness_db) < _FEWEST_GRAINS:
        return len(openness_db) - 1
    peak = int(np.argmax(moving_average(openness_db, 5)[: int(0.6 * len(openness_db))]))
    rest = openness_db[peak:]
    before = np.arange(1, len(rest))
    after = len(rest) - before
    sums = np.cumsum(rest)[:-1]
    steps = (sums / before - (rest.sum() - sums) / after) * np.sqrt(before * after)
    return peak + 1 + int(np.argmax(steps))
