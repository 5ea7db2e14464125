import hashlib
import shutil

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from measures import PLAN_HEADER, assert_refused, median_hz, sound_of, vowel
from parselmouth.praat import call

from tts_cli import TtsError
from tts_cli.voices.concatenative.marks.point_process import format_marks, parse_marks
from tts_cli.voices.concatenative.marks.thesis import format_thesis_marks, parse_thesis_marks

mark_lists = st.lists(st.floats(40, 400), min_size=3, max_size=60).map(np.cumsum)


def say(cli, text="ma1"):
    return cli("say", text, "-o", "-", "--style", "citation")


@pytest.mark.parametrize(
    "form", ["Save as text file", "Save as short text file", "Save as binary file"]
)
def test_marks_that_praat_saved_are_read(tmp_path, form):
    (tmp_path / "ours").write_bytes(format_marks(np.array([100.5, 300, 500]), 2400))
    points = parselmouth.read(str(tmp_path / "ours"))
    call(points, "Add point", 700 / 24000)
    call(points, form, str(tmp_path / "praat"))
    assert parse_marks((tmp_path / "praat").read_bytes(), 2400) == pytest.approx(
        [100.5, 300, 500, 700], abs=0.01
    )


@given(mark_lists, st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_marks_survive_their_files(marks, encoding):
    saved = format_marks(marks, 30_000).decode().replace("\n", "\r\n").encode(encoding)
    assert parse_marks(saved, 30_000) == pytest.approx(marks, abs=0.01)
    assert parse_thesis_marks(format_thesis_marks(marks, 16000), 16000, 30_000) == pytest.approx(
        marks, abs=0.8
    )


@given(st.integers(0, 170), st.binary(max_size=6))
def test_damaged_marks_are_usable_or_refused(place, junk):
    saved = format_marks(np.array([100, 300, 500, 700]), 2400)
    try:
        marks = parse_marks(saved[:place] + junk + saved[place + 3 :], 2400)
        assert len(marks) >= 3 and np.all(np.diff(marks) > 0) and marks[-1] < 2400
    except TtsError as error:
        assert "\n" not in str(error)


def test_corrected_marks_are_heard_at_once_and_never_overwritten(cli, small_voice):
    before = say(cli).stdout
    path = small_voice / "pitchmarks/ma1.PointProcess"
    points = parselmouth.read(str(path))
    call(points, "Remove points between", 0, 0.08)
    call(points, "Save as short text file", str(path))
    corrected = path.read_bytes()

    done = say(cli)
    assert "out of date" in done.err and done.stdout != before
    assert say(cli).err == ""
    samples, rate_hz = soundfile.read(small_voice / "units/ma1.wav")
    soundfile.write(small_voice / "units/ma1.wav", 0.9 * samples, rate_hz)
    assert "0 newly marked, 1 with your own marks" in cli("voice", "rebuild").out
    assert path.read_bytes() == corrected


def test_new_and_replaced_units_are_marked_and_left_as_they_are(cli, small_voice):
    samples = np.pad(vowel((150, 150), rate_hz=44100)[0], 20_000)
    soundfile.write(small_voice / "units/a1.flac", np.column_stack([samples, samples]), 44100)
    shutil.copy(small_voice / "units/ma2.wav", small_voice / "units/ma1.wav")
    added = (small_voice / "units/a1.flac").read_bytes()
    done = cli("voice", "rebuild", "gcin")
    assert (
        done.returncode == 0 and "13 units cover 10 of" in done.out and "2 newly marked" in done.out
    )
    assert (small_voice / "units/a1.flac").read_bytes() == added
    marks = parse_marks((small_voice / "pitchmarks/a1.PointProcess").read_bytes(), 40_000)
    assert np.median(np.diff(marks)) == pytest.approx(160, abs=0.5)
    level = cli("say", "--plan", "-", "-o", "-", stdin=PLAN_HEADER + "a1\t400\t55\t92\t175\n")
    assert median_hz(sound_of(level)) == pytest.approx(175, rel=0.01)


def test_a_syllable_whose_sounds_the_voice_lacks_is_named(cli, small_voice):
    assert "lacks the sounds of qu," in say(cli, "ma3 qu4 ta1").err


def test_damaged_files_are_reported_and_the_rest_still_speaks(cli, small_voice):
    (small_voice / "units/ma2.wav").write_bytes(b"RIFF")
    (small_voice / "pitchmarks/ma1.PointProcess").write_text("oops")
    done = cli("voice", "rebuild")
    assert done.returncode == 1 and "units/ma2.wav" in done.err and "ma1.PointProcess" in done.err
    assert (small_voice / "pitchmarks/ma1.PointProcess").read_text() == "oops"
    assert len(sound_of(say(cli, "ma2"))) > 5000


def test_a_damaged_index_is_rebuilt_to_the_same_sound(cli, small_voice):
    before, index = say(cli).stdout, (small_voice / "index.bin").read_bytes()
    table = index.index(b"}\n") + 200
    for damaged in (index[:-100], index[:table] + b"\xff" * 64 + index[table + 64 :]):
        (small_voice / "index.bin").write_bytes(damaged)
        assert say(cli).stdout == before


def test_a_voice_in_format_1_opens_whole(cli, own_home):
    """These files are written out, since later releases must go on reading exactly them."""
    folder = own_home / "voices/old"
    for part in ("units", "pitchmarks"):
        (folder / part).mkdir(parents=True)
    (folder / "voice.toml").write_text('format = 1\nlow_hz = 80\nhigh_hz = 160\ncredit = "A"\n')
    samples, pulses = vowel((120, 120))
    marks = format_marks(pulses, len(samples))
    for name in ("a1", "o1"):
        soundfile.write(folder / f"units/{name}.wav", samples, 24000)
        (folder / f"pitchmarks/{name}.PointProcess").write_bytes(marks)
    unit_sum, marks_sum = (
        hashlib.sha256(each).hexdigest()[:16]
        for each in ((folder / "units/a1.wav").read_bytes(), marks)
    )
    (folder / "automatic.tsv").write_text(f"a1\t{unit_sum}\t{marks_sum}\timport\t0.0\t50.0\n")
    assert "0 newly marked, 1 with your own marks, 0 damaged" in cli("voice", "rebuild").out
    assert "old\tinstalled\t80-160 Hz\t\tA" in cli("voice", "list").out


def test_a_voice_of_a_later_format_is_refused(cli, small_voice):
    description = small_voice / "voice.toml"
    description.write_text(description.read_text().replace("format = 1", "format = 99"))
    assert_refused(say(cli), "upgrade")


def test_marks_are_plotted_exported_and_imported(cli, small_voice, tmp_path):
    done = cli("voice", "marks", "gcin", "shī", cwd=tmp_path)
    assert "Praat" in done.out and (tmp_path / "gcin-shi1.png").read_bytes().startswith(b"\x89PNG")
    binary = ("voice", "marks", "gcin", "shi1", "--sample-rate", 16000)
    cli(*binary, "--export", tmp_path / "shi1.mark")
    path = small_voice / "pitchmarks/shi1.PointProcess"
    marks, values = (
        parse_marks(path.read_bytes(), 24000),
        np.fromfile(tmp_path / "shi1.mark", "<i2"),
    )
    assert values[0] == round(marks[0] / 1.5) > values[1] and values[-1] == round(marks[-1] / 1.5)
    assert_refused(cli(*binary[:4], "--import", tmp_path / "shi1.mark"), "--sample-rate")
    values[:-2].tofile(tmp_path / "shi1.mark")
    assert cli(*binary, "--import", tmp_path / "shi1.mark").returncode == 0
    assert parse_marks(path.read_bytes(), 24000) == pytest.approx(marks[:-2], abs=0.8)
    assert_refused(cli(*binary, "--import", tmp_path / "shi1.mark"), "your own marks")
