"""The unit, one recorded syllable: denoising, endpointing and level normalization."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats, level_db, moving_average, true_runs
from tts_cli.dsp.filtering.bands import high_pass
from tts_cli.dsp.filtering.denoise import quietest_spectrum, reduce_noise, remove_rumble
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ

_LONGEST_RECORDING_S = 10
VOWEL_RMS = 0.15
_HOP = SAMPLE_RATE_HZ // 200
_LONGEST_INITIAL_S = 0.35
_LONGEST_GAP_FRAMES = 6  # inside a consonant
_CONSONANT_FLOOR_DB = -42.0  # below the vowel
_ENOUGH_SILENCE_S = 0.22
_BREATH_POP_HZ = 450.0


@dataclass(frozen=True)
class Unit:
    samples: Floats  # at SAMPLE_RATE_HZ
    marks: Floats  # pitch marks at the GCIs, in samples; the initial lies before the first


def read_recording(source: bytes | Path) -> Floats:
    return read_mono(source, SAMPLE_RATE_HZ, longest_s=_LONGEST_RECORDING_S)


def clean(samples: Floats, room_noise: Floats | None, low_hz: float) -> Floats:
    """Return the samples without rumble, and denoised if `room_noise` is given.

    That spectrum, relative to the squared peak, is used if the recording has too little silence.
    """
    if len(samples) < SAMPLE_RATE_HZ // 20:
        raise TtsError("it is shorter than 50 ms; record it again")
    samples = remove_rumble(samples, SAMPLE_RATE_HZ, 0.9 * low_hz)
    if room_noise is None:
        return samples
    level = _level_db(samples)
    level = level[level > level.max() - 80]
    silent_frames = np.sum(level < min(np.percentile(level, 5) + 6, level.max() - 12))
    if silent_frames * _HOP > _ENOUGH_SILENCE_S * SAMPLE_RATE_HZ:
        return reduce_noise(samples, moving_average(quietest_spectrum(samples), 5))
    return reduce_noise(samples, room_noise * np.max(samples**2))


def recording_faults(samples: Floats) -> tuple[float, float]:
    """Return the share of a raw recording's loud samples that are clipped, and its SNR in dB."""
    size = np.abs(samples)
    # Resampling and lossy coding leave a clipped top nearly flat, but not quite.
    is_top = size > 0.85 * size.max()
    is_flat = is_top[:-3] & is_top[3:] & (np.abs(samples[3:] - samples[:-3]) < 0.05 * size.max())
    clipped_share = is_flat.sum() / max(1, np.sum(size > 0.3 * size.max()))
    level = _level_db(high_pass(samples, SAMPLE_RATE_HZ, 150))
    return round(float(clipped_share), 3), round(float(level.max() - level[2:-2].min()), 1)


def trim(samples: Floats, marks: Floats, syllable: str) -> Unit:
    """Return the unit without its silence, and with its vowel at `VOWEL_RMS`."""
    onset, vowel_db = int(marks[0]) // _HOP, vowel_level_db(samples, marks)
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


def vowel_level_db(samples: Floats, marks: Floats) -> float:
    voiced = slice(int(marks[0]) // _HOP, int(marks[-1]) // _HOP + 1)
    return float(np.percentile(_level_db(samples)[voiced], 80))


def _level_db(samples: Floats) -> Floats:
    return level_db(samples, length=4 * _HOP, hop=_HOP)


def _without_breath_pops(samples: Floats, marks: Floats) -> Floats:
    """Return the samples with the voiceless initial high-passed: its bass is microphone pop."""
    period = marks[1] - marks[0]
    voice_share = np.clip((np.arange(len(samples)) - marks[0]) / period + 1.5, 0, 1)
    filtered = high_pass(samples, SAMPLE_RATE_HZ, _BREATH_POP_HZ)
    return filtered + voice_share * (samples - filtered)


def _consonant_start(samples: Floats, onset: int, vowel_db: float) -> int:
    # Hiss shows better with the low frequencies tilted away.
    hiss = np.maximum(_level_db(samples) - 3, _level_db(np.diff(samples, prepend=0.0)))
    audible = hiss[hiss > -110]
    floor_db = max(vowel_db + _CONSONANT_FLOOR_DB, float(np.percentile(audible, 3)) + 6)
    first = onset
    for start, stop in reversed(true_runs(hiss[:onset] > min(floor_db, vowel_db - 25))):
        if first - stop <= _LONGEST_GAP_FRAMES:
            first = start
    return max(first, onset - round(_LONGEST_INITIAL_S * SAMPLE_RATE_HZ / _HOP))
