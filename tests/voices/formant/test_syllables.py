"""The formant voice's syllables have the cues that tell Mandarin's sounds apart."""

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import welch

from tts_cli.dsp.klatt.parameters import complete_table
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.formant import formant_recording
from tts_cli.voices.formant.frames import syllable_frames


def parts_of(base):
    """The voiceless and the voiced samples."""
    recording = formant_recording(base)
    first, last = recording.marks.marks[[0, -1]].astype(int)
    return np.trim_zeros(recording.content[:first]), recording.content[first:last]


def formants_hz(base, share):
    sound = parselmouth.Sound(parts_of(base)[1], SAMPLE_RATE_HZ)
    track = sound.to_formant_burg(0.002, maximum_formant=5000, window_length=0.01)
    return [track.get_value_at_time(number, share * sound.duration) for number in (1, 2, 3)]


def share_above(samples, cutoff_hz):
    hz, power = welch(samples, SAMPLE_RATE_HZ)
    return power[hz > cutoff_hz].sum() / power.sum()


def test_no_two_syllables_are_alike_and_all_are_valid():
    tables = (complete_table(syllable_frames(base)) for base in SYLLABLES)
    assert len({np.array(list(table.values())).tobytes() for table in tables}) == len(SYLLABLES)


@given(st.sampled_from(sorted(SYLLABLES)))
def test_a_recording_is_repeatable_and_marked_on_a_level_tone(base):
    recording = formant_recording(base)
    assert np.array_equal(recording.content, formant_recording(base).content)
    assert recording.marks.fits(recording.content)
    assert np.diff(recording.marks.marks) == pytest.approx(SAMPLE_RATE_HZ / 120)
    assert 0.05 < np.abs(recording.content).max() < 1


@pytest.mark.parametrize(
    ("base", "share", "wanted"),
    [
        ("ba", 0.5, (850, 1320, 2600)),
        ("xi", 0.5, (280, 2220, 3050)),
        ("gu", 0.5, (335, 700, 2450)),
        ("qu", 0.5, (285, 1880, 2260)),
        ("er", 0.9, (470, 1450, 1800)),
        ("gei", 0.9, (300, 2190, 2960)),
    ],
)
def test_praat_finds_the_vowels(base, share, wanted):
    assert formants_hz(base, share) == pytest.approx(wanted, rel=0.1)


def test_f2_comes_from_the_consonants_place():
    after_b, after_d = (formants_hz(base, 0.07)[1] for base in ("ba", "da"))
    assert after_b + 50 < formants_hz("a", 0.5)[1] < after_d - 100


def test_the_vowel_tells_n_from_ng():
    assert formants_hz("an", 0.6)[1] > formants_hz("ang", 0.6)[1] + 300


@pytest.mark.parametrize(("base", "murmur"), [("ma", slice(1200)), ("an", slice(-500, None))])
def test_a_nasal_murmur_is_all_bass(base, murmur):
    voiced = parts_of(base)[1]
    assert share_above(voiced[murmur], 700) < 0.01
    assert share_above(voiced[2000:2800], 700) > 0.3


@pytest.mark.parametrize("pair", ["ba pa", "da ta", "ga ka", "za ca", "zha cha", "ji qi"])
def test_aspiration_delays_the_voice(pair):
    plain, aspirated = (len(parts_of(base)[0]) / SAMPLE_RATE_HZ for base in pair.split())
    assert aspirated - plain > 0.03


def test_the_hiss_falls_as_the_tongue_moves_back():
    s, x, sh, h = (share_above(parts_of(base)[0], 4500) for base in ("sa", "xia", "sha", "ha"))
    assert s > 0.9 > x > 0.5 > sh > 0.1 > h
