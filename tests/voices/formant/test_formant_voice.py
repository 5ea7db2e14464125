"""The real command builds the formant voice on first use, and speaks with it."""

import numpy as np
import parselmouth
import pytest

from tts_cli.language.pinyin import SYLLABLES


@pytest.fixture(scope="module")
def spoken(cli, tmp_path_factory):
    home = tmp_path_factory.mktemp("formant")
    plan = (
        "syllable\tms\tshape\tlow_hz\thigh_hz\n"
        "ma1\t400\t55\t90\t150\n"
        "yi2\t400\t15\t90\t170\n"
        "huar4\t300\t51\t90\t150\n"
    )
    arguments = ("say", "-v", "formant", "--plan", "-", "-o", home / "out.wav")
    done = cli(*arguments, stdin=plan, env={"MANDARIN_TTS_HOME": str(home)})
    assert done.returncode == 0, done.err
    return home, parselmouth.Sound(str(home / "out.wav"))


def test_every_syllable_has_a_unit(spoken):
    home, _ = spoken
    units = home / "voices" / "formant" / "units"
    assert {path.name for path in units.iterdir()} == {f"{base}1.wav" for base in SYLLABLES}


def test_the_engine_gives_it_the_planned_tones_and_keeps_its_vowels(spoken):
    _, sound = spoken
    pitch, formants = sound.to_pitch(), sound.to_formant_burg(maximum_formant=5000)
    assert sound.duration == pytest.approx(1.1)
    assert 0.1 < np.abs(sound.values).max() < 1
    for time_s, f0_hz, f2_hz in [(0.25, 150, 1320), (0.6, 130, 2220)]:
        assert pitch.get_value_at_time(time_s) == pytest.approx(f0_hz, rel=0.03)
        assert formants.get_value_at_time(2, time_s) == pytest.approx(f2_hz, rel=0.05)
