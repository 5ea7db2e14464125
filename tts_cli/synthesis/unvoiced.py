"""The voiceless layer: each initial's burst or hiss, fitted to its time and never repitched."""

from functools import cache

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.stretching.noise import MILD_STRETCH, fade_in, fit_noise
from tts_cli.language.pinyin import split_syllable
from tts_cli.synthesis.layout import SAMPLES_PER_MS, Layout
from tts_cli.voice.bank.index import Index

_FRICATIVES = frozenset(("f", "s", "sh", "x", "h"))

# A burst cannot be drawn out: the closure before it takes the spare time.
_LONGEST_STRETCH = dict.fromkeys("bdg", 1.0) | dict.fromkeys(
    ("p", "t", "k", "z", "zh", "j"), MILD_STRETCH
)

# In running speech the next consonant forms while the voice is still dying away.
_FRICATIVE_LEAD_MS = 25
_BURST_LEAD_MS = 12
_FADE_STEP = 48  # few distinct fade lengths keep their cache small


def add_initials(out: Floats, layout: Layout, index: Index, *, offset: int, gain: float) -> None:
    """Add the initials to `out`, whose sample `offset` is the sentence's first."""
    first_grains = index.unit_first_grain[layout.units]
    columns = (
        layout.timing.starts + offset,
        layout.timing.onsets + offset,
        layout.follows * layout.haste * SAMPLES_PER_MS,
        layout.gains * index.unit_initial_gain[layout.units] * gain,
        index.unit_start[layout.units],
        np.rint(index.grain_centre[first_grains]).astype(int),
        index.grain_period[first_grains].astype(int),
    )
    for row, start, onset, lead_scale, level, source_start, source_onset, period in zip(
        layout.rows, *(column.tolist() for column in columns), strict=True
    ):
        if onset == start:
            continue
        initial = _initial(row.syllable)
        noise = index.samples[source_start:source_onset]
        is_fricative = initial in _FRICATIVES
        lead = int((_FRICATIVE_LEAD_MS if is_fricative else _BURST_LEAD_MS) * lead_scale)
        length = min(onset - start + lead, onset - offset)
        if initial in _LONGEST_STRETCH:
            length = min(length, int(_LONGEST_STRETCH[initial] * len(noise)))
        if is_fricative:
            # Said alone, a fricative swells from nothing; between vowels it is at full strength.
            noise = noise[-max(length, 2 * len(noise) // 3) :]
        piece = fit_noise(noise, length)
        swell = length // 3 // _FADE_STEP * _FADE_STEP if is_fricative else min(length, 12)
        piece[:swell] *= fade_in(swell)
        overlap = min(length, period) // 8 * 8
        piece[length - overlap :] *= _fade_out(overlap)
        piece *= level
        out[onset - length : onset] += piece


@cache
def _initial(syllable: str) -> str:
    return split_syllable(syllable).initial


@cache
def _fade_out(length: int) -> Floats:
    """The complement of the first grain's rising half."""
    return fade_in(length)[::-1] ** 2
