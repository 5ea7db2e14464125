"""What users stored opens whole. The files in `0.1.0/` were written by that release."""

import shutil
import zipfile
from pathlib import Path

import pytest
import soundfile
from measures import median_hz, sound_of

from tts_cli import Row
from tts_cli.batch.manifest import OutputFile, read_journal
from tts_cli.building.opening import open_voice
from tts_cli.configuration import configured_defaults
from tts_cli.prosody.planfile import PlanReader
from tts_cli.voices.concatenative.marks.point_process import read_marks
from tts_cli.voices.description import Description

RELEASED = Path(__file__).with_name("0.1.0")
VOICE = RELEASED / "home/voices/own"


@pytest.fixture
def old_home(own_home):
    return shutil.copytree(RELEASED / "home", own_home, dirs_exist_ok=True)


def users_files(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "index.bin")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def assert_whole(cli, folder):
    report = cli("voice", "rebuild", folder.name)
    assert report.returncode == 0, report.err
    assert "5 units" in report.out and "0 newly marked, 1 with your own marks" in report.out
    assert users_files(folder) == users_files(VOICE)
    assert open_voice(folder.name).description == Description(
        68, 126, "Five syllables of the formant voice", "mandarin-tts 合成", "MIT"
    )
    assert 60 < median_hz(sound_of(cli("say", "妈妈", "-v", folder.name, "-o", "-"))) < 200


def test_a_voice_opens(cli, old_home):
    assert_whole(cli, old_home / "voices/own")


def test_an_exported_voice_installs_and_exports_again(cli, own_home, tmp_path):
    assert cli("voice", "install", "again", "--from", RELEASED / "own.voice").returncode == 0
    assert_whole(cli, own_home / "voices/again")
    cli("voice", "export", "again", tmp_path / "again.voice")
    names = zipfile.ZipFile(tmp_path / "again.voice").namelist()
    assert {name.removeprefix("again/") for name in names} >= users_files(VOICE).keys()


def test_marks_keep_their_places():
    length = soundfile.info(VOICE / "units/ma1.wav").frames
    corrected = read_marks(VOICE / "pitchmarks/ma1.PointProcess", length)
    assert len(corrected) == 27 and corrected[0] / 24000 == pytest.approx(0.0836482)


def test_a_voice_gets_a_new_engines_index_with_its_corrected_marks(cli, old_home):
    folder = old_home / "voices/own"
    corrected = cli("say", "ma1", "-o", "-").stdout
    _, _, rest = (folder / "index.bin").read_bytes().partition(b"\n")
    (folder / "index.bin").write_bytes(b"mandarin-tts index 0\n" + rest)

    done = cli("say", "ma1", "-o", "-")
    assert "out of date" in done.err and done.stdout == corrected
    assert users_files(folder) == users_files(VOICE)
    (folder / "pitchmarks/ma1.PointProcess").unlink()
    assert cli("say", "ma1", "-o", "-").stdout != corrected


def test_a_plan_opens(cli, old_home):
    reader = PlanReader([(RELEASED / "hello.plan").read_text("utf-8")])
    assert [row for plan in reader for row in plan.rows] == [
        Row("ni2", 195, "35", 49, 94, -6.9, None, (0.3, -0.7, -0.6, 0.4, 0.7)),
        Row("hao3", 240, "214", 59, 82, -8.4, 0.25, (1, 0, -0.3, -0.2, -1.1)),
        Row("pause", 185),
        Row("shi4", 206, "51", 96, 116, -4.7, 0.48, (-0.1, -0.1, -0.1, 0.1, 0.5), "own"),
        Row("ma5", 213, "21", 94, 116, -5.2, None, (-0.6, -1.2, -0.5, 0.5, 1.6), "own"),
        Row("pause", 396),
    ]
    assert reader.voice == "own"
    assert len(sound_of(cli("say", "--plan", RELEASED / "hello.plan", "-o", "-"))) == 1435 * 16


def test_a_dictionary_opens(cli, old_home):
    assert cli("read", "单于乐乐k8s360").out.strip() == (
        "chan2 yu2 le4 le5 rong2 qi4 ping2 tai2 san1 liu4 ling2"
    )


def test_a_configuration_opens(old_home):
    assert configured_defaults() == {
        "voice": "own",
        "rate": 1.25,
        "pitch_semitones": -2,
        "volume": 0.5,
        "sample_rate_hz": 16000,
        "emotion": "relaxed",
        "style": "natural",
        "contour_model": "quartic",
        "engine": "td-psola",
    }


def test_a_batch_folder_is_carried_on(cli, old_home, tmp_path):
    folder = shutil.copytree(RELEASED / "batch", tmp_path / "batch")
    mother = OutputFile("mother.wav", "a219c41b776c6dcf7002", "26924:1797850070793687485", 840)
    assert read_journal(folder).keys() == {"hello.wav", "mother.wav"}
    assert read_journal(folder)["mother.wav"] == mother

    (tmp_path / "fewer.csv").write_text("name,text\nhello,你好\n", encoding="utf-8")
    done = cli("batch", tmp_path / "fewer.csv", "-o", folder)
    assert done.returncode == 0 and "hello.srt is from an earlier run" in done.err
    assert read_journal(folder)["mother.wav"] == mother
    assert (folder / "mother.wav").read_bytes() == (RELEASED / "batch/mother.wav").read_bytes()
