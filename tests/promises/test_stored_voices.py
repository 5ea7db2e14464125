"""Voices of formats 2 and 3 open whole. The files in `0.3.0/` were written by that release."""

import os
import re
import shutil
import zipfile
from pathlib import Path

import pytest
import soundfile
from measures import median_hz, sound_of
from promises.test_stored_files import users_files

from tts_cli import Synthesizer
from tts_cli.batch.manifest import read_journal

RELEASED = Path(__file__).with_name("0.3.0")


@pytest.fixture
def old_home(own_home):
    return shutil.copytree(RELEASED / "home", own_home, dirs_exist_ok=True)


def assert_has_its_emotion(cli, name):
    about = Synthesizer(name).voice.description
    assert (about.low_hz, about.high_hz, about.is_statistical) == (88, 180, True)
    plan = (RELEASED / "sad.plan").read_text("utf-8").replace("lin", name)
    # The shared tables may be refitted, but the learned emotion keeps its slower pace.
    today = Synthesizer(name, emotion="sad").plan("他走了。")
    assert next(today).duration_ms == pytest.approx(1668, rel=0.05)
    sad = sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan))
    plain = sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan.replace("sad", "neutral")))
    assert len(sad) == len(plain) == 1668 * 24 and 70 < median_hz(sad) < 150
    assert abs(sad - plain).max() > 0.01


def assert_has_its_cuts(cli, name):
    report = cli("voice", "rebuild", name).out
    assert "10 units from 5 words" in report and "0 newly marked, 1 with your own" in report
    assert Synthesizer(name).voice.description.has_words
    # The correction moved the cut of 天气 from 340 ms to 360, and made its second syllable qi1.
    tian, qi = next(Synthesizer(name).plan("tian1qi1")).syllable_rows
    assert 330 < tian.duration_ms < 370 and 340 < qi.duration_ms < 400
    assert 90 < median_hz(sound_of(cli("say", "银行", "-v", name, "-o", "-"))) < 200


CHECKS = {"lin": assert_has_its_emotion, "mei": assert_has_its_cuts}


@pytest.mark.parametrize("name", CHECKS)
def test_a_voice_opens(cli, old_home, name):
    CHECKS[name](cli, name)
    assert users_files(old_home / "voices" / name) == users_files(RELEASED / "home/voices" / name)


@pytest.mark.parametrize("name", CHECKS)
def test_an_exported_voice_installs_and_exports_again(cli, own_home, tmp_path, name):
    assert cli("voice", "install", "again", "--from", RELEASED / f"{name}.voice").returncode == 0
    CHECKS[name](cli, "again")
    cli("voice", "export", "again", tmp_path / "again.voice")
    with zipfile.ZipFile(tmp_path / "again.voice") as archive:
        packed = {each.removeprefix("again/"): archive.read(each) for each in archive.namelist()}
    assert packed == users_files(RELEASED / "home/voices" / name)


def test_a_batch_of_chapters_is_carried_on(cli, old_home, tmp_path):
    folder = shutil.copytree(RELEASED / "book", tmp_path / "book")
    for path in folder.iterdir():  # Git keeps no times, so the files get back the journal's
        sound = read_journal(folder).get(f"{path.stem}.mp3") or read_journal(folder).popitem()[1]
        os.utime(path, ns=(int(sound.stamp.partition(":")[2]),) * 2)
    durations_ms = {name: made.duration_ms for name, made in read_journal(folder).items()}
    assert durations_ms == {"001 第一章 早.mp3": 4044, "002 第二章 晚.mp3": 3528}

    options = "--chapters", "-v", "lin", "--format", "mp3", "--subtitles", "srt"
    assert cli("batch", "book.txt", "-o", folder, *options, cwd=RELEASED).returncode == 0
    assert users_files(folder).keys() == users_files(RELEASED / "book").keys()
    assert soundfile.info(folder / "002 第二章 晚.mp3").duration == pytest.approx(3.5, abs=0.3)
    for name in ("playlist.m3u8", "manifest.tsv"):  # the same, but for the lengths
        ours, released = ((each / name).read_text("utf-8") for each in (folder, RELEASED / "book"))
        assert re.sub(r"\d{4}|:\d,", "", ours) == re.sub(r"\d{4}|:\d,", "", released)
