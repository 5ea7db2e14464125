"""Klatt's synthesizer, as Praat and plain spectra see it."""

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call
from scipy.signal import welch

from tts_cli.dsp.klatt.cascade_parallel import synthesize_klatt
from tts_cli.dsp.klatt.parameters import MOST_FRAMES, PARAMETERS
from tts_cli.dsp.klatt.resonator import Resonators
from tts_cli.errors import TtsError

RATE_HZ = 24_000
ON = [60] * 80


def in_praat(frames, **options):
    sound = synthesize_klatt(frames, **options)
    return parselmouth.Sound(sound.samples, sound.sample_rate_hz)


def spectrum_db(**frames):
    """Of two seconds of sound, as a function of frequency."""
    samples = synthesize_klatt({"f0_hz": [100] * 400, **frames}).samples
    hz, power = welch(samples, RATE_HZ, nperseg=960)
    return lambda at_hz: np.interp(at_hz, hz, 10 * np.log10(power + 1e-30))


@pytest.mark.parametrize("rate_hz", [16_000, 22_050, 48_000])
@pytest.mark.parametrize("wanted", [(300, 2200, 3000), (800, 1300, 2600), (400, 800, 2400)])
def test_praat_finds_the_formants(wanted, rate_hz):
    frames = dict(zip(("f1_hz", "f2_hz", "f3_hz"), wanted, strict=True))
    sound = in_praat({"voicing_db": ON, "f0_hz": 100, **frames}, sample_rate_hz=rate_hz)
    track = sound.to_formant_burg(maximum_formant=5000)
    found = [track.get_value_at_time(number, 0.2) for number in (1, 2, 3)]
    assert found == pytest.approx(wanted, rel=0.03)
    assert sound.duration == pytest.approx(0.4)


def test_praat_follows_a_gliding_formant_and_pitch():
    glides = {"f2_hz": np.linspace(1000, 2000, 81), "f0_hz": np.linspace(100, 140, 81)}
    sound = in_praat({"voicing_db": 60, **glides})
    formants, pitch = sound.to_formant_burg(maximum_formant=5000), sound.to_pitch()
    for time_s, f2_hz, f0_hz in [(0.1, 1250, 110), (0.2, 1500, 120), (0.3, 1750, 130)]:
        assert formants.get_value_at_time(2, time_s) == pytest.approx(f2_hz, rel=0.03)
        assert pitch.get_value_at_time(time_s) == pytest.approx(f0_hz, rel=0.01)


def test_aspiration_has_formants_and_no_pitch():
    sound = in_praat({"aspiration_db": ON, "f1_hz": 700, "f2_hz": 1800, "b1_hz": 300})
    track = sound.to_formant_burg(maximum_formant=5000)
    f2_hz = np.median([track.get_value_at_time(2, time_s) for time_s in track.xs()])
    assert f2_hz == pytest.approx(1800, rel=0.05)
    assert (sound.to_pitch().selected_array["frequency"] > 0).mean() < 0.1


def test_praat_finds_the_nasal_pole_and_zero():
    def long_term_spectrum(**frames):
        sound = in_praat({"aspiration_db": [60] * 400, **frames})
        return call(call(sound, "To Ltas", 50), "To Matrix").values[0, :60]

    change_db = long_term_spectrum(nasal_pole_hz=825, nasal_zero_hz=1125) - long_term_spectrum()
    assert 25 + 50 * change_db.argmax() == 825
    assert 25 + 50 * change_db.argmin() == 1125
    assert np.ptp(change_db) > 25


def test_a_nasal_zero_on_its_pole_changes_nothing():
    both_hz = np.linspace(300, 2000, 80)
    moved = synthesize_klatt({"voicing_db": ON, "nasal_pole_hz": both_hz, "nasal_zero_hz": both_hz})
    assert moved.samples == pytest.approx(synthesize_klatt({"voicing_db": ON}).samples, abs=1e-9)


@pytest.mark.parametrize("source", ["frication_db", "parallel_voicing_db"])
@pytest.mark.parametrize("number", range(1, 7))
def test_a_parallel_formant_passes_its_own_frequency_at_its_own_level(source, number):
    hz = PARAMETERS[f"f{number}_hz"].default
    flat = spectrum_db(**{source: 60, "bypass_db": 60})
    peaked = spectrum_db(**{source: 60, f"a{number}_db": 50})
    assert peaked(hz) - flat(hz) == pytest.approx(-10, abs=0.7)
    assert peaked(0.4 * hz) - flat(0.4 * hz) < -20


def test_tilt_is_the_loss_at_3_khz():
    plain, dull = spectrum_db(voicing_db=60), spectrum_db(voicing_db=60, tilt_db=12)
    assert plain(3000) - dull(3000) == pytest.approx(12, abs=0.1)
    assert plain(100) - dull(100) < 0.2


def test_sinusoidal_voicing_is_mostly_its_fundamental():
    spectrum = spectrum_db(sinusoidal_voicing_db=60)
    assert spectrum(100) > spectrum(1500) + 35


def test_a_longer_open_phase_strengthens_the_first_harmonic():
    pressed, breathy = (spectrum_db(voicing_db=60, open_quotient=q) for q in (0.3, 0.8))
    assert breathy(100) - breathy(200) > pressed(100) - pressed(200) + 6


def test_the_voice_starts_on_its_frame():
    sound = synthesize_klatt({"voicing_db": [0] * 9 + [60] * 6, "f0_hz": 100})
    assert sound.pulses.tolist() == [1080, 1320, 1560]
    assert not sound.samples[:960].any()


@pytest.mark.parametrize("frames", [{"f1_hz": [500]}, {"voicing_db": ON, "f0_hz": 0}])
def test_without_a_source_there_is_silence(frames):
    sound = synthesize_klatt(frames)
    assert not sound.samples.any()
    assert len(sound.pulses) == 0


@pytest.mark.parametrize("source", ["voicing_db", "aspiration_db", "frication_db"])
def test_levels_are_decibels_at_any_sample_rate(source):
    def level_db(value_db, rate_hz):
        frames = {source: [value_db] * 200, "a3_db": 60}
        return 20 * np.log10(synthesize_klatt(frames, sample_rate_hz=rate_hz).samples.std())

    assert level_db(60, 16_000) - level_db(40, 44_100) == pytest.approx(20, abs=1)


def test_the_seed_decides_the_noise():
    first, again, other = (
        synthesize_klatt({"aspiration_db": ON}, seed=seed).samples for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.2


def test_the_resonator_is_klatts_difference_equation():
    source = np.random.default_rng(0).standard_normal(100)
    c = -np.exp(-2 * np.pi * 50 / 10_000)
    b = 2 * np.exp(-np.pi * 50 / 10_000) * np.cos(2 * np.pi * 1000 / 10_000)
    wanted = [0.0, 0.0]
    for sample in source:
        wanted.append((1 - b - c) * sample + b * wanted[-1] + c * wanted[-2])
    found = Resonators(2, 50, 10_000).resonate(source, np.full(2, 1000), np.full(2, 50))
    assert found == pytest.approx(wanted[2:])


@st.composite
def tables(draw):
    count = draw(st.integers(1, 6))
    table = {"voicing_db": [60] * count}
    for name in draw(st.lists(st.sampled_from(list(PARAMETERS)), unique=True)):
        values = st.floats(PARAMETERS[name].least, PARAMETERS[name].most)
        table[name] = draw(st.lists(values, min_size=count, max_size=count))
    return table


@given(tables(), st.integers(16_000, 48_000))
def test_any_valid_table_gives_finite_sound_of_its_length(table, rate_hz):
    sound = synthesize_klatt(table, sample_rate_hz=rate_hz)
    assert abs(len(sound.samples) - len(table["voicing_db"]) * rate_hz / 200) <= 0.501
    assert np.isfinite(sound.samples).all()
    assert (np.diff([-1, *sound.pulses, len(sound.samples)]) > 0).all()


@given(st.floats(80, 400))
def test_praat_finds_any_pitch(f0_hz):
    pitch = in_praat({"voicing_db": [60] * 30, "f0_hz": f0_hz}).to_pitch()
    assert pitch.get_value_at_time(0.08) == pytest.approx(f0_hz, rel=0.005)


@pytest.mark.parametrize(
    ("frames", "options", "message"),
    [
        ([{"f1_hz": 500}], {}, "not a table"),
        ({}, {}, "no length"),
        ({"f1_hz": 500}, {}, "no length"),
        ({"f1_hz": []}, {}, "has 0 frames"),
        ({"f1_hz": [500] * (MOST_FRAMES + 1)}, {}, "give 1 to 12000"),
        ({"f1_hz": [500], "f2_hz": [900, 900]}, {}, "f1_hz has 1 and f2_hz has 2 frames"),
        ({"F1": [500]}, {}, "try one of: f1_hz"),
        ({"f1_hz": ["500"]}, {}, "not a number"),
        ({"f1_hz": [[500]]}, {}, "flat list"),
        ({"f1_hz": [500, [500]]}, {}, "flat list"),
        ({"f1_hz": [500, np.nan]}, {}, "f1_hz is nan in frame 1"),
        ({"b1_hz": [0]}, {}, "between 30 and 2000"),
        ({"f1_hz": [500]}, {"sample_rate_hz": 8000}, "from 16000 to 48000"),
        ({"f1_hz": [500]}, {"sample_rate_hz": "24000"}, "whole number"),
        ({"f1_hz": [500]}, {"seed": -1}, "seed is -1"),
    ],
)
def test_bad_input_is_refused_in_one_line(frames, options, message):
    with pytest.raises(TtsError, match=message) as raised:
        synthesize_klatt(frames, **options)
    assert "\n" not in str(raised.value)
