import shutil
import zlib

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from tts_cli.analysis.tones.change import Levels, match_tone
from tts_cli.analysis.tones.contour import Contour, syllable_contour
from tts_cli.audio.reading import read_mono
from tts_cli.errors import TtsError
from tts_cli.prosody.shapes import CITATION_SHAPES
from tts_cli.voices.concatenative.file_names import syllable_of_gcin_file


def contour_of(f0_hz):
    return Contour(0.0, f0_hz, np.ones(len(f0_hz), bool), np.zeros(len(f0_hz)))


@pytest.mark.real_speaker
def test_syllables_left_out_of_the_fit_are_recognized(cli, gcin_recordings, tmp_path):
    tones = {}
    for path in sorted(gcin_recordings.glob("*/3.ogg")):
        name = syllable_of_gcin_file(path)
        # Half of those that corpora/tone_syllables.py holds out.
        if name and name[-1] != "5" and zlib.crc32(name[:-1].encode()) % 6 == 0:
            tones[shutil.copy(path, tmp_path / f"{len(tones)}.ogg").name] = name[-1]
    rows = [
        row.split("\t") for row in cli("tone", "recognize", *tones, cwd=tmp_path).out.splitlines()
    ]
    assert len(tones) > 150
    assert sum(tones[name] == tone for name, tone, *_ in rows) >= 0.95 * len(tones)


@given(tone=st.integers(1, 4), low_hz=st.floats(90, 200), frames=st.integers(60, 110))
def test_a_textbook_tone_is_recognized_in_any_voice(tone, low_hz, frames):
    levels = Levels(low_hz, 1.9 * low_hz)
    match = match_tone(contour_of(levels.model_hz(CITATION_SHAPES[tone], frames)), levels)
    assert (match.tone, match.shape) == (tone, CITATION_SHAPES[tone])


def test_a_change_keeps_as_much_detail_as_is_asked():
    levels = Levels(100, 200)
    ripple, drift = 2 * np.sin(np.arange(80)), np.linspace(-5, 5, 80)
    match = match_tone(contour_of(levels.model_hz("55", 80) + ripple + drift))
    for detail, kept in (("all", ripple + drift), ("fine", ripple), ("none", 0)):
        wanted_hz = levels.model_hz("35", 80) + kept
        assert match.changed_hz("35", detail=detail) == pytest.approx(wanted_hz, abs=1)


@pytest.mark.real_speaker
def test_bad_files_are_reported_and_names_stay_text(cli, gcin_recordings, tmp_path):
    shutil.copy(gcin_recordings / "ㄇㄚ" / "3.ogg", tmp_path / "=a\tb.ogg")
    soundfile.write(tmp_path / "silent.wav", np.zeros(8000), 8000)
    soundfile.write(tmp_path / "long.wav", np.zeros(88_000), 8000)
    files = ("silent.wav", "long.wav", "missing.wav", "=a\tb.ogg")
    done = cli("tone", "recognize", "--range", 80, 140, *files, cwd=tmp_path)
    name, tone, shape, low_hz, high_hz = done.out.rstrip("\n").split("\t")
    assert (done.returncode, name, tone, shape) == (1, "./=a\\tb.ogg", "1", "55")
    assert 120 < int(low_hz) < int(high_hz) < 150
    causes = ("no voiced sound", "longer than 10 s", "cannot read")
    assert all(cause in line for cause, line in zip(causes, done.err.splitlines(), strict=True))


def test_two_syllables_are_refused(gcin_recordings):
    one = read_mono(gcin_recordings / "ㄇㄚ" / "3.ogg", 8000, longest_s=2)
    with pytest.raises(TtsError, match="more than one syllable"):
        syllable_contour(np.concatenate([one, np.zeros(4000), one]), 8000)


@pytest.mark.parametrize(
    ("to", "levels_hz"), [("15", (103, 140, 195)), ("3", (120, 100, 155)), ("4", (200, 175, 130))]
)
@pytest.mark.real_speaker
def test_praat_finds_the_new_tone(cli, gcin_recordings, tmp_path, to, levels_hz):
    source = gcin_recordings / "ㄇㄚ" / "3.ogg"
    cli("tone", "change", source, tmp_path / "out.wav", "--to", to, "--detail", "none")
    sound = parselmouth.Sound(str(tmp_path / "out.wav"))
    assert sound.n_samples == soundfile.info(source).frames
    hz = sound.to_pitch(0.005).selected_array["frequency"]
    assert [np.median(part) for part in np.array_split(hz[hz > 0], 5)[::2]] == pytest.approx(
        levels_hz, rel=0.08
    )


@pytest.mark.real_speaker
def test_the_plot_names_both_shapes(cli, gcin_recordings, tmp_path):
    source = gcin_recordings / "ㄇㄚ4" / "3.ogg"
    cli("tone", "change", source, "out.wav", "--to", 2, "--plot", "out.svg", cwd=tmp_path)
    picture = (tmp_path / "out.svg").read_text()
    assert "before: 41" in picture
    assert "after: 35" in picture


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("out.wav --to 60", 2),
        ("out.wav --to 2 --range 200 100", 2),
        ("missing/out.wav --to 2 --plot out.png", 1),
    ],
)
def test_a_refused_change_writes_nothing(cli, gcin_recordings, tmp_path, arguments, code):
    source = gcin_recordings / "ㄇㄚ" / "3.ogg"
    done = cli("tone", "change", source, *arguments.split(), cwd=tmp_path)
    assert (done.returncode, done.err.count("\n")) == (code, 1)
    assert not list(tmp_path.iterdir())
