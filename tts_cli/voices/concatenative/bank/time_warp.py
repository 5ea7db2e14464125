"""Time warping from a citation syllable's periods to the timing of running speech."""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices.consonants import VOICED_INITIAL_SHARE

_TAIL_TIME = 0.35  # an isolated syllable trails off; a spoken one spends less time on that
# After a, the nasal is short; a long one makes -an sound like -en. It is against the vowel's time.
_OPEN_NASAL_TIME = 0.4
_LEAST_NASAL_SCALE = 0.35


def warp_progress(name: str, periods: Floats, fade: Floats, vowel: tuple[int, int]) -> Floats:
    """Return the share of a running syllable's voiced time, 0 to 1, at which each grain falls."""
    first, last = vowel
    time = periods[1:] * (1 - _TAIL_TIME * fade[1:] ** 2)
    if last < len(time) and "a" in split_syllable(name).final:
        scale = _OPEN_NASAL_TIME * time[first:last].sum() / time[last:].sum()
        time[last:] *= np.clip(scale, _LEAST_NASAL_SCALE, 1)
    if first:
        ratio = VOICED_INITIAL_SHARE / (1 - VOICED_INITIAL_SHARE)
        time[:first] *= ratio * time[first:].sum() / time[:first].sum()
    return np.concatenate([[0], np.cumsum(time) / time.sum()])
