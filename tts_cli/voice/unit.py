"""One recorded syllable, and how a raw recording is cleaned and cut to become one."""

from dataclasses import dataclass

import numpy as np

from tts_cli.dsp.arrays import Floats, level_db, true_runs
from tts_cli.dsp.denoise import reduce_noise, remove_rumble
from tts_cli.dsp.filters import high_pass
from tts_cli.errors import TtsError
from tts_cli.text.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.voice import SAMPLE_RATE_HZ

LONGEST_RECORDING_S = 10
VOWEL_RMS = 0.15
_HOP = SAMPLE_RATE_HZ // 200
_LONGEST_INITIAL_S = 0.35
_LONGEST_LULL_FRAMES = 6  # inside a consonant
_CONSONANT_FLOOR_DB = -42.0  # below the vowel
_BREATH_POP_HZ = 450.0


@dataclass(frozen=True)
class Unit:
    samples: Floats  # at SAMPLE_RATE_HZ
    marks: Floats  # positions of the voiced pulses, in samples; the initial lies before the first


def clean(samples: Floats, noise_spectrum: Floats | None, low_hz: float) -> Floats:
    if len(samples) < SAMPLE_RATE_HZ // 20:
        raise TtsError("it is shorter than 50 ms; record it again")
    level = remove_rumble(samples, SAMPLE_RATE_HZ, 0.9 * low_hz)
    return level if noise_spectrum is None else reduce_noise(level, noise_spectrum)


def trim(samples: Floats, marks: Floats, syllable: str) -> Unit:
    """Cut off the silence, keep the consonant, and bring the vowel to the bank's level."""
    onset, offset = int(marks[0]) // _HOP, int(marks[-1]) // _HOP
    vowel_db = float(np.percentile(_level_db(samples)[onset : offset + 1], 80))
    if split_syllable(syllable).initial in SONORANT_INITIALS:
        first = onset - 3
    else:
        samples = _without_breath_pops(samples, marks)
        first = _consonant_start(samples, onset, vowel_db)
    begin = max(0, (first - 2) * _HOP)
    end = min(len(samples), int(marks[-1]) + 6 * _HOP)
    kept = samples[begin:end] * VOWEL_RMS / 10 ** (vowel_db / 20)
    position = np.arange(len(kept))
    kept *= np.minimum(1, position / (_HOP / 2)) * np.minimum(1, position[::-1] / (2 * _HOP))
    return Unit(kept / max(1.0, float(np.abs(kept).max()) / 0.99), marks - begin)


def _level_db(samples: Floats) -> Floats:
    return level_db(samples, length=4 * _HOP, hop=_HOP)


def _without_breath_pops(samples: Floats, marks: Floats) -> Floats:
    """A voiceless consonant has no bass of its own; what is there is air hitting the microphone."""
    period = marks[1] - marks[0]
    voice_share = np.clip((np.arange(len(samples)) - marks[0]) / period + 1.5, 0, 1)
    thin = high_pass(samples, SAMPLE_RATE_HZ, _BREATH_POP_HZ)
    return thin + voice_share * (samples - thin)


def _consonant_start(samples: Floats, onset: int, vowel_db: float) -> int:
    # Hiss shows better with the low frequencies tilted away.
    hiss = np.maximum(_level_db(samples) - 3, _level_db(np.diff(samples, prepend=0.0)))
    audible = hiss[hiss > -110]
    floor_db = max(vowel_db + _CONSONANT_FLOOR_DB, float(np.percentile(audible, 3)) + 6)
    first = onset
    for start, stop in reversed(true_runs(hiss[:onset] > min(floor_db, vowel_db - 25))):
        if first - stop <= _LONGEST_LULL_FRAMES:
            first = start
    return max(first, onset - round(_LONGEST_INITIAL_S * SAMPLE_RATE_HZ / _HOP))
