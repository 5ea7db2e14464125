import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import level_db, vowel

from tts_cli.dsp.filtering.bands import band_pass
from tts_cli.voices.concatenative.bank.grains import analyse_grains
from tts_cli.voices.concatenative.bank.repair.fundamental import (
    lock_fundamentals,
    measure_fundamental,
)
from tts_cli.voices.concatenative.bank.repair.initials import initial_noises
from tts_cli.voices.concatenative.bank.repair.laterals import repair_laterals
from tts_cli.voices.concatenative.bank.repair.nasals import repair_nasal_codas
from tts_cli.voices.concatenative.bank.unit import Unit


def analysed(units):
    return {name: analyse_grains(unit, name) for name, unit in units.items()}


def after_hiss(hiss_ms):
    samples, marks = vowel((150, 150))
    hiss = 0.03 * np.random.default_rng(hiss_ms).standard_normal(24 * hiss_ms)
    return Unit(np.concatenate([hiss, samples]), marks + len(hiss))


@given(hz=st.floats(90, 400), phase=st.floats(-3, 3), drift=st.floats(-3, 3))
def test_a_drifting_fundamental_is_held_and_the_other_harmonics_stay(hz, phase, drift):
    turns = 2 * np.pi * hz * np.arange(9600) / 24000
    third = 0.1 * np.cos(3 * turns)
    marks = np.arange(2, int(0.4 * hz) - 2) * 24000 / hz
    sounds = [
        0.2 * np.cos(turns + shift) + third for shift in (0, phase + np.linspace(0, drift, 9600))
    ]
    grains = [analyse_grains(Unit(sound, marks), "a1") for sound in sounds]
    lock_fundamental = lock_fundamentals(sounds, grains)
    phasors = np.concatenate(
        [measure_fundamental(*unit)[2:-2] for unit in zip(lock_fundamental, grains, strict=True)]
    )
    assert np.abs(phasors - phasors.mean()).max() < 0.02
    assert np.abs(phasors).mean() == pytest.approx(0.2, rel=0.05)
    assert 2 * np.mean(lock_fundamental[1] * np.cos(3 * turns)) == pytest.approx(0.1, rel=0.05)


def test_a_click_is_never_sounded():
    samples, marks = vowel((200, 200))
    clean = analyse_grains(Unit(samples, marks), "a1")
    samples[round(marks[40])] += 0.9
    clicked = analyse_grains(Unit(samples, marks), "a1")
    assert 40 in clean.substitutes and 40 not in clicked.substitutes
    assert clicked.penalty > clean.penalty + 0.1


def test_a_cut_off_consonant_gives_way_to_a_whole_one():
    units = {"fa1": after_hiss(8), "fan1": after_hiss(120), "fu1": after_hiss(130)}
    noises = initial_noises(units, analysed(units))
    assert np.array_equal(noises["fa1"], noises["fan1"])
    assert len(noises["fu1"]) > len(noises["fan1"]) > 24 * 120


def test_a_stop_that_was_recorded_without_its_burst_gets_one():
    unit = after_hiss(90)
    unit.samples[: 24 * 90] *= 0.3
    noise = initial_noises({"ka1": unit}, analysed({"ka1": unit}))["ka1"]
    assert level_db(noise[: 24 * 7]) > level_db(noise[24 * 20 : 24 * 60]) + 4


def test_one_hiss_is_equalized_into_s_and_sh_and_an_f_keeps_its_spectrum():
    units = dict.fromkeys(("sa1", "sha1", "fa1"), after_hiss(120))
    noises = initial_noises(units, analysed(units))
    s, sh, f, recorded = (
        level_db(band_pass(each, 24000, 2800, 4000)) - level_db(band_pass(each, 24000, 6000, 8000))
        for each in (*map(noises.get, units), units["fa1"].samples[: 24 * 120])
    )
    assert s < sh - 5 and abs(f - recorded) < 1


def test_a_bank_without_donors_is_left_as_it_is():
    units = {name: Unit(*vowel((150, 150))) for name in ("la1", "ying1", "yin1", "deng1")}
    assert (
        repair_laterals(units, analysed(units)) == repair_nasal_codas(units, analysed(units)) == {}
    )


@given(
    name=st.sampled_from(["lan1", "ling2", "ren2", "pa1", "qiong2", "yang1", "ng2", "nar3"]),
    steps=st.lists(st.floats(2, 900), min_size=2, max_size=30),
    first=st.floats(0, 2000),
    silent=st.booleans(),
)
def test_units_with_any_marks_can_be_repaired(name, steps, first, silent):
    marks = first + np.cumsum([0, *steps])
    samples = 0.1 * np.random.default_rng(0).standard_normal(int(marks[-1]) + 1)
    samples[: int(first)] *= not silent
    units = {name: Unit(samples.astype(np.float32), marks)}
    grains = analysed(units)
    sounds = lock_fundamentals([samples], list(grains.values()))
    assert np.isfinite(sounds[0]).all()
    assert all(np.isfinite(noise).all() for noise in initial_noises(units, grains).values())
    assert np.all(np.diff(grains[name].progress) > 0) and grains[name].progress[
        -1
    ] == pytest.approx(1)
