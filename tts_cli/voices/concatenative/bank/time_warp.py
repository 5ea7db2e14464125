"""How a spoken syllable's time is shared among the periods of one said alone."""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices.consonants import VOICED_INITIAL_SHARE

_TAIL_TIME = 0.35  # an isolated syllable trails off; a spoken one spends less time on that
# After a, the nasal is short; a long one makes -an sound like -en. It is against the vowel's time.
_OPEN_NASAL_TIME = 0.4
_LEAST_NASAL_SCALE = 0.35


def warp(name: str, periods: Floats, fade: Floats, vowel: tuple[int, int]) -> Floats:
    """By grain, from 0 to 1."""
    first, last = vowel
    time = periods[1:] * (1 - _TAIL_TIME * fade[1:] ** 2)
    if last < len(time) and "a" in split_syllable(name).final:
        scale = _OPEN_NASAL_TIME * time[first:last].sum() / time[last:].sum()
        time[last:] *= np.clip(scale, _LEAST_NASAL_SCALE, 1)
    if first:
        time[:first] *= (
            VOICED_INITIAL_SHARE
            / (1 - VOICED_INITIAL_SHARE)
            * time[first:].sum()
            / time[:first].sum()
        )
    return np.concatenate([[0], np.cumsum(time) / time.sum()])
