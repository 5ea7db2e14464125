"""What the tests measure sound with, and checks that many of them share."""

import io

import numpy as np
import parselmouth
import soundfile

SENTENCE = "今天天气很好，我们去公园散步吧。"
PLAN_HEADER = "syllable\tms\tshape\tlow_hz\thigh_hz\n"


def praat_pitch(samples, rate_hz=24000, floor_hz=55, ceiling_hz=500):
    """The times and the F0 of the voiced frames."""
    sound = parselmouth.Sound(np.asarray(samples, dtype=float), rate_hz)
    pitch = sound.to_pitch_ac(time_step=0.005, pitch_floor=floor_hz, pitch_ceiling=ceiling_hz)
    hz = pitch.selected_array["frequency"]
    return pitch.xs()[hz > 0], hz[hz > 0]


def median_hz(samples, rate_hz=24000):
    return np.median(praat_pitch(samples, rate_hz)[1])


def level_db(samples):
    return 10 * np.log10(np.mean(np.square(samples)) + 1e-20)


def vowel(f0_hz, seconds=0.4, rate_hz=24000):
    """A pulse train through two resonances, and its pulses; `f0_hz` is a start and an end."""
    count = round(seconds * rate_hz)
    phase = np.cumsum(np.linspace(*f0_hz, count)) / rate_hz
    pulses = np.interp(np.arange(1, int(phase[-1])), phase, np.arange(count))
    age_s = np.maximum(np.arange(count) - pulses[:, None], 0) / rate_hz
    rings = np.exp(-500 * age_s) * (
        np.sin(2 * np.pi * 700 * age_s) + 0.4 * np.sin(2 * np.pi * 1300 * age_s)
    )
    return 0.3 * rings.sum(axis=0), pulses


def sound_of(done):
    """The samples of the WAV that a command wrote to standard output."""
    assert done.returncode == 0, done.err
    return soundfile.read(io.BytesIO(done.stdout))[0]


def assert_refused(done, *words, code=1):
    assert done.returncode == code, done.err
    assert len(done.err.strip().splitlines()) == 1, done.err
    for word in words:
        assert word in done.err
