"""The voice `average`, wherever a voice can be used."""

import io
import json
import shutil
import subprocess
import sys
import zipfile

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
from tts_cli.voices.catalog import describe_voice
from tts_cli.voices.models import shipped_model_path


@pytest.fixture(autouse=True)
def _home(gcin, own_home):
    """These tests install the voice."""


def say(cli, *arguments, **options):
    return sound_of(cli("say", "-v", "average", *arguments, "-o", "-", **options))


def test_it_ships_small_and_speaks_in_its_range(cli):
    assert shipped_model_path("average").stat().st_size < 8_000_000
    samples, about = say(cli, SENTENCE), describe_voice("average")
    assert 2.8 < len(samples) / 24000 < 5 and -28 < level_db(samples) < -18
    assert about.low_hz < median_hz(samples) < about.high_hz
    assert "average" in cli("voice", "list").out


def test_its_vowels_and_tones_are_those_asked_for(cli):
    def second_formant_hz(text):
        sound = parselmouth.Sound(say(cli, text), 24000)
        formants = sound.to_formant_burg(maximum_formant=5000)
        return formants.get_value_at_time(2, np.median(praat_pitch(sound.values[0])[0]))

    assert second_formant_hz("西") > 1900 > 1500 > second_formant_hz("他") > 1100
    rising, falling = (praat_pitch(say(cli, text))[1] for text in "麻骂")
    assert rising[-1] > 1.2 * rising.min() and falling[5] > 1.3 * falling[-5]


def test_a_plan_gives_exact_times_and_its_contour(cli):
    plan = PLAN_HEADER + "ma1\t400\t55\t200\t200\npause\t150\nla2\t500\t15\t90\t180\n"
    samples = say(cli, "--plan", "-", stdin=plan)
    assert len(samples) == 1050 * 24 and not samples[430 * 24 : 545 * 24].any()
    times_s, hz = praat_pitch(samples)
    assert np.interp([0.2, 0.8], times_s, hz) == pytest.approx([200, 135], rel=0.05)


def test_a_saved_plan_sounds_as_its_text_does(cli):
    plan = cli("plan", "-v", "average", SENTENCE).out
    assert np.array_equal(
        sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan)), say(cli, SENTENCE)
    )


syllables = st.sampled_from(["a1", "ba3", "shi4", "huar1", "n2", "lv4", "qiong2", "yo1", "de5"])
rows = st.builds(
    Row, syllables, st.integers(10, 900), st.just("51"), st.integers(50, 200), st.integers(200, 600)
)


@given(
    st.lists(rows | st.builds(Row, st.just("pause"), st.integers(10, 200)), min_size=1, max_size=5)
)
def test_any_rows_give_bounded_sound_of_their_length(rows):
    samples = next(Synthesizer("average").render([Plan(tuple(rows))])).samples
    assert len(samples) == 24 * sum(row.duration_ms for row in rows)
    assert np.abs(samples).max() <= 1


def test_options_batches_and_subtitles_work(cli, tmp_path):
    usual = say(cli, SENTENCE, "--timings", tmp_path / "t.json")
    assert json.loads((tmp_path / "t.json").read_text())["duration_ms"] == len(usual) / 24
    changed = say(cli, SENTENCE, "--rate", 2, "--pitch", 6)
    assert len(changed) / len(usual) == pytest.approx(0.5, abs=0.03)
    assert median_hz(changed) / median_hz(usual) == pytest.approx(2**0.5, rel=0.04)
    assert len(say(cli, SENTENCE, "--emotion", "sad")) > 1.05 * len(usual)
    (tmp_path / "lines.txt").write_text(f"{SENTENCE}\n你好。\n", encoding="utf-8")
    assert (
        cli("batch", tmp_path / "lines.txt", "-v", "average", "-o", tmp_path / "out").returncode
        == 0
    )
    assert np.array_equal(soundfile.read(tmp_path / "out/000001.wav")[0], usual)


def test_it_can_be_exported_and_installed_and_a_damaged_one_is_refused(cli, tmp_path):
    packed = tmp_path / "a.voice"
    assert cli("voice", "export", "average", packed).returncode == 0
    assert cli("voice", "install", "copy", "--from", packed).returncode == 0
    assert np.array_equal(sound_of(cli("say", "-v", "copy", "你好", "-o", "-")), say(cli, "你好"))

    with np.load(shipped_model_path("average")) as model:
        arrays = dict(model)
    arrays["spectrum.children"][5] = 0  # a loop
    np.savez(looped := io.BytesIO(), **arrays)
    for content in (looped.getvalue(), shipped_model_path("average").read_bytes()[:5000]):
        with zipfile.ZipFile(packed) as good, zipfile.ZipFile(tmp_path / "bad.voice", "w") as bad:
            bad.writestr("a/voice.toml", good.read("average/voice.toml"))
            bad.writestr("a/models/neutral.npz", content)
        done = cli("voice", "install", "bad", "--from", tmp_path / "bad.voice")
        assert done.returncode == 1 and "damaged" in done.err
    assert "bad" not in cli("voice", "list").out


def test_work_on_syllables_refuses_it(cli):
    cli("voice", "install", "average")
    assert_refused(cli("voice", "check", "average"), "statistical")
    assert_refused(cli("voice", "export", "formant", "--format", "htsvoice"), "syllables")


@pytest.mark.skipif(not shutil.which("hts_engine"), reason="needs Debian's htsengine")
def test_hts_engine_speaks_the_exported_voice_from_our_labels(cli, tmp_path):
    assert cli("voice", "export", "average", "--format", "htsvoice", cwd=tmp_path).returncode == 0
    cli("labels", "-v", "average", SENTENCE, "-o", tmp_path / "a.lab")
    command = "hts_engine -m average.htsvoice -vp -ow a.wav a.lab"
    subprocess.run(command.split(), cwd=tmp_path, check=True)
    (theirs, rate_hz), ours = soundfile.read(tmp_path / "a.wav"), say(cli, SENTENCE)
    assert rate_hz == 24000 and len(theirs) == pytest.approx(len(ours), rel=0.02)
    assert level_db(theirs) == pytest.approx(level_db(ours), abs=4)
    (times_s, hz), own = praat_pitch(theirs), praat_pitch(ours)
    assert np.median(np.abs(12 * np.log2(hz / np.interp(times_s, *own)))) < 1
    done = cli("align", tmp_path / "a.wav", SENTENCE, "-o", tmp_path / "a.json")
    assert (done.returncode, done.err) == (0, "")


def test_a_syllable_voice_imports_neither_hsmm_nor_scipy(gcin, shared_home, monkeypatch):
    monkeypatch.setenv("MANDARIN_TTS_HOME", str(shared_home))
    program = "import sys, tts_cli; list(tts_cli.Synthesizer().speak('你好')); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "voices.hsmm" not in loaded and "scipy" not in loaded


def test_a_phrase_longer_than_any_it_has_learned_keeps_its_pace():
    def mean_ms(words):
        text = "<speak>" + f"<w>{'我们打算下个月去看草原' * words}</w>" + "</speak>"
        (plan,) = Synthesizer("average").plan(text)
        return np.mean([row.duration_ms for row in plan.syllable_rows])

    assert mean_ms(3) == pytest.approx(mean_ms(1), rel=0.2)
