"""A new kind of voice needs one class and one row of the table."""

import io
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile
from http_client import running_server
from measures import assert_refused, median_hz, sound_of
from speechd_client import Client

from tts_cli import Synthesizer
from tts_cli.voices import cache

# Python imports this as it starts, so the real command gets the row.
TOY_KIND = """
import numpy as np
from tts_cli.voices.interface import Voice
from tts_cli.voices.kinds import KINDS, Kind

class Hum(Voice):
    def prepare(self, rows, options, reporter):
        hz = np.repeat([row.high_hz for row in rows], [round(24 * r.duration_ms) for r in rows])
        return lambda: (0.25 * np.sin(2 * np.pi * hz.cumsum() / 24000) * (hz > 0)).astype("f")

KINDS["hum"] = Kind("a humming voice", "sitecustomize:Hum")
"""
TEXT = "妈妈开车。"


@pytest.fixture
def toy_folder(gcin, own_home):
    (folder := own_home / "voices/toy").mkdir(parents=True)
    (folder / "voice.toml").write_text('format = 4\nkind = "hum"\nlow_hz = 200\nhigh_hz = 400\n')
    (own_home / "config.toml").write_text('voice = "toy"\n')
    return folder


@pytest.fixture
def toy(toy_folder, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(TOY_KIND)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(Path.cwd())]))


def assert_hums(samples):
    assert samples.max() == pytest.approx(0.25, abs=0.01) and 300 < median_hz(samples) < 480
    assert 0.6 < len(samples) / 24000 < 2


def test_it_speaks_in_say_and_batch_and_is_exported(cli, toy, tmp_path):
    assert_hums(sound_of(cli("say", TEXT, "-o", "-")))
    (tmp_path / "in.txt").write_text(TEXT, encoding="utf-8")
    assert cli("batch", tmp_path / "in.txt", "-o", tmp_path / "out").returncode == 0
    assert_hums(soundfile.read(tmp_path / "out/000001.wav")[0])
    cli("voice", "export", "toy", tmp_path / "toy.voice")
    done = cli("voice", "install", "copy", "--from", tmp_path / "toy.voice")
    assert done.out == cli("voice", "rebuild", "copy").out == "copy: a humming voice\n"


def test_it_speaks_in_the_server(toy):
    with running_server() as server:
        answer = server.ask("/v1/audio/speech", {"input": TEXT, "response_format": "wav"})
    assert_hums(soundfile.read(io.BytesIO(answer.content))[0])


def test_it_speaks_for_a_screen_reader(toy):
    with Client() as client:
        assert_hums(client.hear(TEXT).samples)


def test_a_kind_from_a_later_release_is_refused(cli, toy_folder):
    assert_refused(cli("say", TEXT, "-o", "-"), "upgrade mandarin-tts")


def samples_of(synthesizer):
    return next(synthesizer.speak(TEXT)).samples


@pytest.mark.parametrize(
    ("voice", "change"), [("gcin", {"engine": "lp-psola"}), ("lin", {"emotion": "sad"})]
)
def test_assigned_options_take_effect(gcin, monkeypatch, voice, change):
    if voice == "lin":
        folder = Path(__file__).parents[1] / "promises/0.3.0/home/voices"
        monkeypatch.setattr("tts_cli.voices.catalog.voices_dir", lambda: folder)
    synthesizer = Synthesizer(voice)
    before = samples_of(synthesizer)
    synthesizer.options = replace(synthesizer.options, **change)
    assert np.array_equal(samples_of(synthesizer), samples_of(Synthesizer(voice, **change)))
    assert not np.array_equal(samples_of(synthesizer), before)


def test_an_open_voice_follows_its_files_and_outlasts_them(small_voice, monkeypatch):
    monkeypatch.setattr(cache, "_RECHECK_AFTER_S", 0)
    synthesizer = Synthesizer()
    first = synthesizer.voice
    assert synthesizer.voice is first and "ma1" in first.index.names

    (small_voice / "units/ma1.wav").unlink()
    assert "ma1" not in synthesizer.voice.index.names
    about = small_voice / "voice.toml"
    about.write_text(about.read_text("utf-8").replace("175", "200"), "utf-8")
    assert synthesizer.voice.description.high_hz == 200
    about.unlink()
    assert samples_of(synthesizer).max() > 0.1
