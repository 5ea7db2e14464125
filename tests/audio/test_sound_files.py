"""Writing and reading sound files, against ffmpeg where that is installed."""

import io
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from measures import SENTENCE, assert_refused, level_db, sound_of

from tts_cli import Synthesizer, TtsError
from tts_cli.audio.encoding import Encoding
from tts_cli.audio.mp3_frames import frame_of
from tts_cli.audio.reading import open_sound, read_native
from tts_cli.audio.writing import encode_stream, write_encoded, write_sound
from tts_cli.files import atomic_writer, write_all

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")


@pytest.fixture(scope="module")
def speech(gcin):
    return np.concatenate([chunk.samples for chunk in Synthesizer().speak(SENTENCE * 2)])


@pytest.fixture(params=["lameenc", "libsndfile"])
def mp3_encoder(request, monkeypatch):
    if request.param == "lameenc":
        pytest.importorskip("lameenc")
    else:
        monkeypatch.setitem(sys.modules, "lameenc", None)


def ffmpeg(*arguments, stdin=b""):
    command = ["ffmpeg", "-v", "error", *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, check=True).stdout


def variable_mp3(samples, rate_hz=24000):
    soundfile.write(content := io.BytesIO(), samples, rate_hz, format="MP3")
    return content.getvalue()


def in_blocks(content):
    with open_sound(content) as sound:
        return np.concatenate(list(sound.blocks(5000)))[:, 0]


@needs_ffmpeg
@pytest.mark.usefixtures("mp3_encoder")
@pytest.mark.parametrize(("rate_hz", "channels"), [(8000, 1), (24000, 1), (22050, 2), (44100, 2)])
def test_an_mp3_is_as_long_as_its_sound_and_in_step_with_it(speech, tmp_path, rate_hz, channels):
    write_sound(
        tmp_path / "a.mp3", [np.tile(speech[:, None], channels)], rate_hz, channels=channels
    )
    theirs = np.frombuffer(ffmpeg("-i", tmp_path / "a.mp3", "-f", "f32le", "-"), "<f4")[::channels]
    for decoded in (theirs, read_native(tmp_path / "a.mp3", longest_s=99)[0]):
        assert len(decoded) == len(speech) and level_db(decoded - speech) < level_db(speech) - 12


@pytest.mark.usefixtures("mp3_encoder")
@pytest.mark.parametrize(
    ("rate_hz", "channels", "kbps"),
    [
        (8000, 1, 24),
        (12000, 2, 48),
        (16000, 1, 32),
        (24000, 2, 96),
        (32000, 1, 64),
        (48000, 2, 192),
    ],
)
def test_an_mp3_streams_before_its_input_ends(speech, rate_hz, channels, kbps):
    samples = np.tile(speech[:, None], channels)
    chunks = iter([samples[:0], samples[:9], samples[9:20_000], samples[20_000:]])
    blocks = encode_stream(chunks, Encoding("mp3", rate_hz, channels))
    first = next(blocks)
    assert chunks.__length_hint__()
    frame = frame_of(first[:4])
    assert frame[:3] == (125 * frame.samples * kbps // rate_hz, rate_hz, channels)
    # Without a Xing frame, the encoder's delay remains.
    decoded = in_blocks(first + b"".join(blocks))[576:][: len(speech)]
    assert level_db(decoded - speech) < level_db(speech) - 12


@needs_ffmpeg
@pytest.mark.usefixtures("mp3_encoder")
def test_an_mp3_has_its_tags_even_with_no_sound(tmp_path):
    tags = (("title", "第一章"), ("tracknumber", "3"))
    write_encoded(tmp_path / "a.mp3", [], Encoding("mp3", 24000, tags=tags))
    found = ffmpeg("-i", tmp_path / "a.mp3", "-f", "ffmetadata", "-").decode().split()
    assert {"title=第一章", "track=3"} <= set(found)
    assert len(read_native(tmp_path / "a.mp3", longest_s=1)[0]) == 1200


def test_mp3_is_refused_with_no_encoder(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "lameenc", None)
    monkeypatch.setattr(soundfile, "available_formats", dict)
    with pytest.raises(TtsError, match="install lameenc"):
        write_sound(tmp_path / "a.mp3", [np.zeros(99)], 24000)
    assert not os.listdir(tmp_path)


def test_a_variable_mp3_is_the_same_in_blocks_as_whole(speech, capfd):
    content = variable_mp3(speech)
    assert np.abs(in_blocks(content) - soundfile.read(io.BytesIO(content))[0]).max() < 1e-6
    assert not capfd.readouterr().err


def test_joined_mp3s_and_one_with_no_header_are_read_to_their_ends(speech, capfd):
    one, other = variable_mp3(speech), variable_mp3(np.column_stack([speech] * 2), 48000)
    tag = b"ID3\x03\0\0\0\0\0\x05hello"
    assert len(in_blocks(tag + one + b"TAG" + bytes(125) + tag + one)) == 2 * len(speech)
    assert len(in_blocks(one + other)) == pytest.approx(1.5 * len(speech), abs=2)
    quiet_end = variable_mp3(np.pad(speech[5000:], (0, 99_000)))
    bare = quiet_end[quiet_end.index(quiet_end[:2], 150) :]
    assert len(in_blocks(bare)) == pytest.approx(len(speech) + 94_000, abs=2000)
    assert not capfd.readouterr().err


@pytest.mark.parametrize("codec", ["VORBIS", "OPUS"])
def test_joined_ogg_files_are_read_to_their_ends(speech, codec):
    soundfile.write(one := io.BytesIO(), speech[:12_000], 24000, codec, format="OGG")
    assert len(in_blocks(3 * one.getvalue())) == 36_000


@given(st.integers(0, 9000), st.integers(0, 900), st.binary(max_size=20))
def test_a_damaged_mp3_is_read_past_the_damage_or_refused(speech, place, lost, junk):
    whole = variable_mp3(speech[:72_000])
    try:
        assert len(in_blocks(whole[:place] + junk + whole[place + lost :])) > 55_000
    except TtsError:
        assert place < 1500


@pytest.mark.parametrize("format", ["flac", "ogg", "opus", "mp3", "wav"])
def test_what_say_pipes_can_be_read_again(cli, gcin, format):
    length = len(sound_of(cli("say", SENTENCE, "-o", "-")))
    piped = cli("say", SENTENCE, "-o", "-", "--format", format).stdout
    again = cli("modify", "-", "-", stdin=piped)
    assert (
        len(sound_of(again)) == pytest.approx(length, abs=2000 * (format == "mp3"))
        and not again.err
    )


@needs_ffmpeg
@pytest.mark.parametrize("codec", ["mulaw", "alaw"])
def test_prompts_for_telephones(cli, gcin, tmp_path, codec):
    plain = sound_of(cli("say", "请按1", "-o", "-", "--sample-rate", 8000))
    cli("batch", "-", "-o", tmp_path, "--codec", codec, stdin="请按1")
    info = soundfile.info(tmp_path / "000001.wav")
    assert (info.samplerate, info.subtype, info.frames) == (8000, codec[-4:].upper(), len(plain))
    raw = cli("say", "请按1", "-o", "-", "--format", "raw", "--codec", codec).stdout
    decoded = np.frombuffer(
        ffmpeg("-f", codec, "-ar", 8000, "-i", "-", "-f", "f32le", "-", stdin=raw), "<f4"
    )
    assert level_db(decoded - plain) < level_db(plain) - 33
    assert_refused(cli("say", "好", "-o", tmp_path / "a.mp3", "--codec", codec), "wav or raw")


def test_a_write_that_a_signal_cuts_short_goes_on():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:3])

    write_all(stream := Slow(), b"0123456789")
    assert stream.getvalue() == b"0123456789"


def test_what_a_killed_run_left_goes_but_not_what_a_living_one_writes(cli, gcin, tmp_path):
    command = [sys.executable, "-m", "tts_cli", "say", "-o", tmp_path / "killed.wav"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as killed:
        while not any(tmp_path.iterdir()):
            time.sleep(0.02)
        os.kill(killed.pid, signal.SIGKILL)
    (tmp_path / "film.part").touch()
    cli("say", "好", "-o", tmp_path / "a.wav")
    with atomic_writer(tmp_path / "living.txt"):
        cli("say", "好", "-o", tmp_path / "a.wav")
    assert sorted(os.listdir(tmp_path)) == ["a.wav", "film.part", "living.txt"]


@pytest.mark.parametrize("format", ["wav", "mp3", "ogg", "flac"])
def test_a_full_disk_is_named(cli, gcin, tmp_path, format):
    (tmp_path / f"a.{format}").symlink_to("/dev/full")
    assert_refused(cli("say", SENTENCE, "-o", tmp_path / f"a.{format}"), "No space")


def test_no_sound_is_written_if_its_subtitles_cannot_be(cli, gcin, tmp_path):
    (tmp_path / "a.srt").symlink_to("/dev/full")
    assert_refused(cli("say", "你好", "-o", "a.wav", "--subtitles", "a.srt", cwd=tmp_path), "a.srt")
    assert os.listdir(tmp_path) == ["a.srt"]
