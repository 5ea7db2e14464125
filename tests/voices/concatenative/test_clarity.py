"""The cues that tell sounds apart, measured in the default voice's speech."""

import numpy as np
import parselmouth
import pytest
from measures import SENTENCE, level_db

from tts_cli import Row, Synthesizer
from tts_cli.dsp.filtering.bands import high_pass
from tts_cli.voices.timing import time_rows

MS = 24


def level_rows(*names, ms=220):
    return [Row(name, ms, "55", 130, 130) for name in names]


def treble_db(samples, start_ms, stop_ms):
    return level_db(high_pass(samples, 24000, 1500)[round(start_ms * MS) : round(stop_ms * MS)])


def vowel_formant_hz(speak, syllable, number):
    """From 50 to 90 ms after the voice starts."""
    rows = level_rows(syllable, ms=330)
    sound = parselmouth.Sound(speak(*rows).astype(float), 24000)
    formants = sound.to_formant_burg(maximum_formant=4800)
    times_s = time_rows(rows).onsets[0] / 24000 + np.linspace(0.05, 0.09, 7)
    return np.median([formants.get_value_at_time(number, time_s) for time_s in times_s])


@pytest.mark.parametrize(
    "syllable",
    [
        "ba1",
        "di4",
        "gui4",
        "pei4",
        "pao4",
        "ti4",
        "ku4",
        "qiao4",
        "chu4",
        "cai4",
        "jue2",
        "zao1",
        "zhan4",
    ],
)
def test_the_mouth_shuts_before_a_stop_or_an_affricate(speak, syllable):
    samples = speak(*level_rows("da4", syllable))
    assert treble_db(samples, 228, 245) < treble_db(samples, 60, 160) - 40


@pytest.mark.parametrize("syllable", ["hei1", "hao4", "xiao4", "shu4", "xue2", "fa1"])
def test_a_fricative_follows_the_vowel_with_no_gap(speak, syllable):
    samples = speak(*level_rows("da4", syllable))
    assert treble_db(samples, 228, 245) > treble_db(samples, 60, 160) - 25


@pytest.mark.parametrize(("plain", "aspirated"), [("bao4", "pao4"), ("di4", "ti4"), ("gu4", "ku4")])
def test_voice_onset_times_are_a_speakers(speak, plain, aspirated):
    def onset_time_ms(syllable):
        rows = level_rows("da4", syllable)
        treble = np.abs(high_pass(speak(*rows), 24000, 1000)[230 * MS :])
        release = 230 * MS + np.argmax(treble > 0.002)
        return (time_rows(rows).onsets[1] - release) / MS

    assert onset_time_ms(plain) < 32
    assert 55 < onset_time_ms(aspirated) < 100


@pytest.mark.parametrize(
    ("stop", "fricative"), [("pei4", "hei1"), ("qiao4", "xiao4"), ("chu4", "shu4")]
)
def test_at_the_start_of_a_word_a_stop_bursts_and_a_fricative_swells(speak, stop, fricative):
    def rise_db(syllable):
        samples = speak(*level_rows(syllable, ms=350))
        start = np.flatnonzero(samples)[0]
        return level_db(samples[start + 50 * MS : start + 70 * MS]) - level_db(
            samples[start : start + 12 * MS]
        )

    assert rise_db(stop) < 8 < 12 < rise_db(fricative)


@pytest.mark.real_speaker
@pytest.mark.parametrize(("syllable", "longest_ms"), [("ji1", 75), ("zao1", 75), ("qi1", 135)])
def test_a_slow_word_does_not_draw_out_its_opening_affricate(speak, syllable, longest_ms):
    rows = [Row(syllable, 400, "55", 130, 130, initial_share=0.5)]
    release = np.flatnonzero(speak(*rows))[0]
    assert longest_ms / 2 < (time_rows(rows).onsets[0] - release) / MS < longest_ms


def test_the_fundamental_rings_on_into_a_closure(speak):
    closure = speak(*level_rows("ma1", "ta1"))[225 * MS : 250 * MS]
    spectrum = np.abs(np.fft.rfft(closure * np.hanning(len(closure)), 24000)) ** 2
    assert spectrum.argmax() == pytest.approx(130, abs=8)
    assert spectrum[:220].sum() > 0.98 * spectrum.sum()
    assert level_db(closure) > -45


def test_a_pause_is_silent(speak):
    samples = speak(*level_rows("ma1"), Row("pause", 100), *level_rows("sa1"))
    assert not samples[232 * MS : 320 * MS].any()


@pytest.mark.parametrize("initial", ["y", "j", "x", "p", "l"])
@pytest.mark.real_speaker
def test_the_tongue_goes_back_for_ing_and_stays_forward_for_in(speak, initial):
    def back_against_front_db(syllable):
        end = speak(*level_rows(syllable, ms=350))[170 * MS : 270 * MS]
        power = np.abs(np.fft.rfft(end * np.hanning(len(end)), 2400)) ** 2
        return 10 * np.log10(power[80:150].sum() / power[170:300].sum())

    assert back_against_front_db(f"{initial}ing1") > back_against_front_db(f"{initial}in1") + 6


@pytest.mark.parametrize("initial", ["sh", "ch", "zh"])
def test_eng_is_further_back_than_en(speak, initial):
    eng_hz, en_hz = (vowel_formant_hz(speak, initial + final, 2) for final in ("eng1", "en1"))
    assert eng_hz < en_hz - 150


@pytest.mark.parametrize("initial", ["z", "zh", "sh"])
def test_an_is_more_open_than_en(speak, initial):
    an_hz, en_hz = (vowel_formant_hz(speak, initial + final, 1) for final in ("an1", "en1"))
    assert an_hz > en_hz + 150


@pytest.mark.parametrize("syllable", ["liao4", "lv3", "lian2", "li4"])
def test_an_l_between_vowels_is_a_dip_in_the_formants(speak, syllable):
    samples = speak(*level_rows("cai2", syllable))
    assert treble_db(samples, 232, 255) < treble_db(samples, 290, 340) - 6


def test_the_fundamental_keeps_its_phase_through_units_and_joins(speak):
    samples = speak(*level_rows("wo3", "men5", "ye3", "yao4", "mai3", "yu2"))
    turned = samples * np.exp(-2j * np.pi * 130 * np.arange(len(samples)) / 24000)
    phasors = np.convolve(turned, np.hanning(740), "valid")[1000:-1000]
    assert np.abs(np.angle(phasors / phasors.mean())).max() < 0.5


def test_a_fast_sentence_keeps_its_consonants_noise(gcin):
    chunk = next(Synthesizer("gcin", rate=2).speak(SENTENCE))
    timing = time_rows(chunk.plan.rows)
    for row, onset in zip(chunk.plan.syllable_rows, timing.onsets, strict=True):
        if row.syllable[0] in "tqs":
            assert level_db(chunk.samples[onset - 25 * MS : onset - 8 * MS]) > -45, row.syllable
