import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import SENTENCE, level_db, median_hz, praat_pitch

from tts_cli import Plan, Row, Synthesizer
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.options import CHOICES
from tts_cli.voices.timing import time_rows

# Each shape as (share of the voiced part, level), from the thesis.
TURNS = {
    "55": [(0, 5), (1, 5)],
    "35": [(0, 3), (1, 5)],
    "214": [(0, 2), (2 / 3, 1), (1, 4)],
    "211": [(0, 2), (3 / 4, 1), (1, 1)],
    "51": [(0, 5), (1 / 4, 5), (1, 1)],
    "514": [(0, 5), (1 / 2, 1), (1, 4)],
    "351": [(0, 3), (1 / 2, 5), (1, 1)],
    "335": [(0, 3), (1 / 3, 3), (1, 5)],
    "535": [(0, 5), (1 / 2, 3), (1, 5)],
    "1524": [(0, 1), (1 / 3, 5), (2 / 3, 2), (1, 4)],
}


@pytest.mark.parametrize("shape", TURNS)
@pytest.mark.parametrize("syllable", ["ma1", "shan4"])
@pytest.mark.real_speaker
def test_praat_finds_the_planned_contour_on_the_voiced_part(speak, syllable, shape):
    row = Row(syllable, 420, shape, 95, 170)
    times_s, hz = praat_pitch(speak(row, Row("pause", 80)), floor_hz=75)
    onset_s = time_rows([row]).onsets[0] / 24000
    levels = np.interp((times_s - onset_s) / (0.42 - onset_s), *zip(*TURNS[shape], strict=True))
    assert len(hz) > 45
    assert np.median(np.abs(hz / (95 + (levels - 1) / 4 * 75) - 1)) < 0.012


@pytest.mark.real_speaker
def test_every_syllable_sounds_in_every_tone_and_with_erhua(gcin):
    synthesizer = Synthesizer("gcin")
    bases = [*sorted(SYLLABLES), *(base + "r" for base in sorted(SYLLABLES - {"e", "er"}))]
    shapes = ["55", "35", "214", "51", "33"]
    plans = [
        Plan(tuple(Row(f"{base}{i}", 240, shape, 95, 170) for i, shape in enumerate(shapes, 1)))
        for base in bases
    ]
    for base, chunk in zip(bases, synthesizer.render(plans), strict=True):
        for syllable in chunk.samples.reshape(5, -1):
            assert -34 < level_db(syllable) < -14, base


@pytest.mark.parametrize("syllable", ["chuai4", "lia3", "nen4", "nou4"])
def test_an_assembled_syllable_is_voiced_to_its_end(speak, syllable):
    times_s, hz = praat_pitch(speak(Row(syllable, 300, "55", 140, 140), Row("pause", 50)))
    assert times_s[-1] > 0.26 and len(hz) > 32
    assert np.abs(hz / 140 - 1).max() < 0.08


def test_erhua_lowers_the_third_formant(speak):
    def late_f3_hz(syllable):
        sound = parselmouth.Sound(speak(Row(syllable, 350, "55", 130, 130)).astype(float), 24000)
        formants = sound.to_formant_burg(maximum_formant=5000)
        return np.median([formants.get_value_at_time(3, t) for t in np.linspace(0.24, 0.3, 7)])

    assert late_f3_hz("huar1") < late_f3_hz("hua1") - 150


def test_loudness_holds_when_pitch_moves(speak):
    for syllable in ("ma1", "yi1", "wu1"):
        levels = [level_db(speak(Row(syllable, 300, "55", hz, hz))) for hz in (70, 100, 140, 200)]
        assert np.ptp(levels) < 3.5, syllable


def test_a_stretched_fricative_gains_no_buzz_and_ignores_the_pitch(speak):
    low, high = (speak(Row("si1", 1500, "55", hz, hz, initial_share=0.6)) for hz in (90, 140))
    assert len(praat_pitch(low[:20_000])[1]) == 0
    assert level_db(low[8000:20_000]) > -40
    assert np.array_equal(low[:20_000], high[:20_000])


def test_the_voice_runs_on_through_a_join_without_a_click_or_a_gap(speak):
    samples = speak(*(Row(name, 220, "55", 130, 130) for name in ("wo3", "men5", "yao4", "lai2")))
    times_s, hz = praat_pitch(samples)
    assert np.diff(times_s).max() < 0.006
    assert np.percentile(np.abs(hz / 130 - 1), 95) < 0.04
    roughness = np.abs(np.diff(samples, 2))
    for join in (5280, 10560, 15840):
        assert roughness[join - 240 : join + 240].max() <= np.percentile(roughness, 99.9)


@pytest.mark.parametrize("engine", CHOICES["engine"])
def test_every_engine_gives_the_planned_pitch_at_a_like_loudness(speak, engine):
    row = Row("lan2", 300, "55", 110, 110)
    samples = speak(row, engine=engine)
    assert median_hz(samples) == pytest.approx(110, rel=0.01)
    assert level_db(samples) == pytest.approx(level_db(speak(row)), abs=3)


def test_the_loudest_volume_does_not_clip(gcin):
    samples = next(Synthesizer("gcin", volume=4, pitch_semitones=-12).speak(SENTENCE)).samples
    assert 0.9 < np.abs(samples).max() < 0.96


syllable_rows = st.builds(
    lambda name, ms, shape, hz, gain, share: Row(name, ms, shape, min(hz), max(hz), gain, share),
    st.sampled_from(["a1", "ba2", "si4", "ma3", "huar1", "ng2", "qiong2"]),
    st.floats(2.5, 900),
    st.text("12345", min_size=1, max_size=8),
    st.tuples(st.floats(30, 1200), st.floats(30, 1200)),
    st.floats(-120, 24),
    st.none() | st.floats(0, 0.8),
)


@given(
    st.lists(
        syllable_rows | st.builds(Row, st.just("pause"), st.floats(0, 300)), min_size=1, max_size=6
    )
)
def test_any_plan_is_as_long_as_its_rows_and_stays_in_range(speak, rows):
    samples = speak(*rows)
    assert len(samples) == pytest.approx(24 * sum(row.duration_ms for row in rows), abs=0.51)
    assert np.all(np.abs(samples) < 1)


def test_a_consonant_alone_has_no_voice(speak):
    alone, whole = (speak(Row("si5", 200, "33", 100, 160, initial_share=n)) for n in (1, 0.5))

    def low_share(samples):
        power = np.abs(np.fft.rfft(samples, 24_000)) ** 2
        return power[:1000].sum() / power.sum()

    assert low_share(alone) < 0.1 < 0.5 < low_share(whole)
