"""The voice `neural`, wherever a voice can be used."""

import json
import shutil

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from measures import (
    PLAN_HEADER,
    SENTENCE,
    assert_refused,
    level_db,
    median_hz,
    praat_pitch,
    sound_of,
)

from tts_cli import Plan, Row, Synthesizer
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.voices.catalog import fallback_name
from tts_cli.voices.models import model_path, shipped_model_path
from tts_cli.voices.timing import time_rows


@pytest.fixture(autouse=True)
def _home(gcin, own_home):
    """No voice is installed."""


def say(cli, *arguments, **options):
    return sound_of(cli("say", "-v", "neural", *arguments, "-o", "-", **options))


def rendered(*rows):
    return next(Synthesizer("neural").render([Plan(rows)])).samples


def formant_hz(syllable, number, share):
    sound = parselmouth.Sound(rendered(Row(syllable, 400, "55", 190, 190)).astype(float), 24000)
    formants = sound.to_formant_burg(maximum_formant=5500)
    times_s = 0.4 * share + np.linspace(-0.015, 0.015, 5)
    return np.median([formants.get_value_at_time(number, each) for each in times_s])


def test_it_speaks_from_the_package_with_numpy_alone(cli, own_home):
    done = cli("say", SENTENCE, "-v", "neural", "-o", "-", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert " torch" not in done.err and " scipy" not in done.err
    assert -25 < level_db(sound_of(done)) < -20 and not (own_home / "voices/neural").exists()
    assert shipped_model_path("neural").stat().st_size < 8_000_000
    (line,) = (each for each in cli("voice", "list").out.splitlines() if each.startswith("neural"))
    assert "synthetic" in line and "CC BY-SA 4.0" in line


@pytest.mark.parametrize(
    "options",
    [{}, {"style": "citation"}, {"rate": 0.25}, {"rate": 2}]
    + [{"pitch_semitones": each} for each in (-12, 12)],
    ids=str,
)
def test_praat_finds_the_planned_contour(options):
    (chunk,) = Synthesizer("neural", **options).speak(SENTENCE)
    plan, (times_s, heard_hz) = chunk.plan, praat_pitch(chunk.samples, ceiling_hz=600)
    assert len(chunk.samples) == 24 * plan.duration_ms and -28 < level_db(chunk.samples) < -18
    timing = time_rows(plan.rows)
    places = timing.onsets[:, None] + GRID * (timing.ends - timing.onsets)[:, None]
    planned_hz = np.interp(times_s * 24000, places.ravel(), contours_hz(plan.syllable_rows).ravel())
    assert len(times_s) > 0.8 * (timing.ends - timing.onsets).sum() / 120
    assert np.median(np.abs(heard_hz / planned_hz - 1)) < 0.01


def test_every_syllable_has_a_clear_voice():
    def is_clear(syllable):
        samples = rendered(Row(syllable, 350, "55", 220, 220))
        hz = praat_pitch(samples, floor_hz=120)[1]
        return -33 < level_db(samples) < -12 and np.sum(np.abs(hz - 220) < 5) > 25

    assert [base for base in sorted(SYLLABLES) if not is_clear(f"{base}1")] == []


@pytest.mark.parametrize(
    ("front", "back"), [("xi1", "su1"), ("nv3", "nu3"), ("lve4", "luo4"), ("diu1", "dou1")]
)
def test_front_vowels_have_the_higher_second_formant(front, back):
    share = 0.15 if front == "diu1" else 0.6
    assert formant_hz(front, 2, share) > 1.4 * formant_hz(back, 2, share)


@pytest.mark.parametrize("base", ["hua", "na", "ge", "pao"])
def test_erhua_lowers_the_third_formant(base):
    assert formant_hz(f"{base}r1", 3, 0.8) < 0.88 * formant_hz(f"{base}1", 3, 0.8)


@pytest.mark.parametrize("word", ["马", "汉语", "这", "嗯"])
def test_a_tone_before_a_pause_is_heard_to_its_end(word):
    (chunk,) = Synthesizer("neural").speak(word)
    timing = time_rows(chunk.plan.rows)
    voiced = chunk.samples[timing.onsets[-1] : timing.ends[-1]]
    levels_db = [level_db(each) for each in np.array_split(voiced, 10)]
    assert max(levels_db) > -27 and levels_db[8] > max(levels_db) - 20


def test_a_pause_is_silent_and_a_gain_is_exact(cli):
    plan = PLAN_HEADER + "ma1\t400\t55\t200\t200\npause\t150\nla2\t500\t15\t150\t260\n"
    samples = say(cli, "--plan", "-", stdin=plan)
    assert len(samples) == 1050 * 24 and not samples[440 * 24 : 550 * 24].any()
    usual, quiet = (rendered(Row("ta1", 300, "55", 200, 200, gain)) for gain in (0, -10))
    assert level_db(usual) - level_db(quiet) == pytest.approx(10, abs=0.1)


def test_a_consonant_of_english_has_no_vowel():
    bare, whole = (rendered(Row("si5", 120, "33", 200, 200, 0, share)) for share in (1, None))
    assert len(praat_pitch(bare, floor_hz=120)[0]) == 0 < len(praat_pitch(whole, floor_hz=120)[0])
    assert level_db(bare) > -50


SPOKEN_ROWS = st.builds(
    Row,
    st.sampled_from(
        [f"{base}{tone}" for base in (*sorted(SYLLABLES), "huar", "zher") for tone in "135"]
    ),
    st.sampled_from([1, 20, 200, 1500]),
    st.just("214"),
    st.sampled_from([30, 150]),
    st.sampled_from([150, 1200]),
    st.sampled_from([-120, 0, 24]),
    st.sampled_from([None, 0, 0.4, 1]),
)
PAUSES = st.builds(Row, st.just("pause"), st.sampled_from([0, 1, 300]))


@given(SPOKEN_ROWS, st.lists(SPOKEN_ROWS | PAUSES, max_size=5))
def test_any_plan_gives_bounded_sound_of_its_exact_length(last, rows):
    samples = rendered(*rows, last)
    assert len(samples) == 24 * sum(row.duration_ms for row in (*rows, last))
    assert samples.dtype == np.float32 and np.abs(samples).max() <= 1


def test_plans_emotions_batches_and_timings_work(cli, tmp_path):
    usual = say(cli, SENTENCE, "--timings", tmp_path / "t.json")
    assert json.loads((tmp_path / "t.json").read_text())["duration_ms"] == len(usual) / 24
    plan = cli("plan", "-v", "neural", SENTENCE).out
    assert np.array_equal(sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan)), usual)
    sad = say(cli, SENTENCE, "--emotion", "sad")
    assert len(sad) > 1.05 * len(usual) and median_hz(sad) < median_hz(usual)
    (lines := tmp_path / "lines.txt").write_text(f"{SENTENCE}\n你好。\n", encoding="utf-8")
    assert cli("batch", lines, "-v", "neural", "-o", tmp_path / "out").returncode == 0
    assert np.array_equal(soundfile.read(tmp_path / "out/000001.wav")[0], usual)


def test_an_exported_copy_speaks_alike_unless_it_is_damaged(cli, tmp_path, own_home):
    assert cli("voice", "export", "neural", tmp_path / "a.voice").returncode == 0
    assert not (own_home / "voices/neural").exists()
    assert "CC BY-SA" in cli("voice", "install", "copy", "--from", tmp_path / "a.voice").err
    assert np.array_equal(sound_of(cli("say", "-v", "copy", "你好", "-o", "-")), say(cli, "你好"))

    path = model_path(own_home / "voices/copy", "neutral")
    whole, arrays = path.read_bytes(), dict(np.load(path))
    changes = {"head": arrays["head"][1:]}, {"kernels": np.nan * arrays["kernels"]}, {"head": [{}]}
    for change in changes:
        np.savez(path, **arrays | change)
        assert_refused(cli("say", "你", "-v", "copy", "-o", "-"), "damaged")
    path.write_bytes(whole.replace(b"'shape': (", b"'shape': [", 2))
    assert_refused(cli("say", "你", "-v", "copy", "-o", "-"), "damaged")


def test_a_users_voice_of_that_name_keeps_its_place(cli, small_voice, own_home):
    cli("voice", "install", "neural")
    assert fallback_name() == "neural"
    shutil.rmtree(own_home / "voices/neural")
    shutil.copytree(small_voice, own_home / "voices/neural")
    theirs = sound_of(cli("say", "-v", small_voice.name, "妈妈", "-o", "-"))
    assert np.array_equal(say(cli, "妈妈"), theirs) and fallback_name() == "average"
    assert "installed already" in cli("voice", "install", "neural").err
