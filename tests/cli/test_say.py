import os
import select
import shlex
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import soundfile
from measures import PLAN_HEADER, SENTENCE, assert_refused, level_db, median_hz, sound_of

from tts_cli import Plan, Row, Synthesizer, TtsError
from tts_cli.audio import uncompressed

pytestmark = pytest.mark.usefixtures("gcin")
PROGRAM = [sys.executable, "-m", "tts_cli"]


def started(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*PROGRAM, *map(str, arguments)], **pipes | options)


@pytest.fixture(scope="module")
def reference(cli, gcin):
    return sound_of(cli("say", SENTENCE, "-o", "-"))


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3"])
def test_a_file_is_written_by_its_extension(cli, tmp_path, reference, suffix):
    done = cli("say", SENTENCE, "-o", tmp_path / f"a.{suffix}")
    assert (done.returncode, done.out, done.err) == (0, "", "")
    samples, rate_hz = soundfile.read(tmp_path / f"a.{suffix}")
    assert (soundfile.info(tmp_path / f"a.{suffix}").format, rate_hz) == (suffix.upper(), 24000)
    assert level_db(samples - reference) < level_db(reference) - 15
    assert [path.name for path in tmp_path.iterdir()] == [f"a.{suffix}"]


def test_files_pipes_and_the_api_give_the_same_sound(cli, tmp_path, reference):
    (tmp_path / "a.txt").write_bytes((SENTENCE + "\r\n").encode("gbk"))
    assert np.array_equal(sound_of(cli("say", "-f", tmp_path / "a.txt", "-o", "-")), reference)
    assert np.array_equal(
        sound_of(cli("say", "-o", "-", stdin=SENTENCE.encode("utf-16"))), reference
    )
    Synthesizer().save(SENTENCE, tmp_path / "a.wav")
    assert np.array_equal(soundfile.read(tmp_path / "a.wav")[0], reference)


def test_options_change_pace_pitch_volume_and_rate(cli, tmp_path, reference):
    cli(
        "say",
        SENTENCE,
        "-o",
        tmp_path / "a.wav",
        "--rate",
        2,
        "--pitch",
        4,
        "--volume",
        0.5,
        "--sample-rate",
        16000,
    )
    samples, rate_hz = soundfile.read(tmp_path / "a.wav")
    assert rate_hz == 16000
    assert len(samples) == pytest.approx(len(reference) / 3, rel=0.01)
    assert median_hz(samples, rate_hz) / median_hz(reference) == pytest.approx(
        2 ** (4 / 12), rel=0.04
    )
    assert level_db(samples) - level_db(reference) == pytest.approx(-6, abs=2)


def test_a_printed_plan_sounds_the_same_as_its_text(cli):
    text, options = (
        SENTENCE + "你买了2本书吗？\n好！",
        ("--rate", 1.3, "--emotion", "sad", "--volume", 0.8),
    )
    plan = cli("plan", text, *options).stdout
    assert (
        cli("say", "--plan", "-", "-o", "-", stdin=plan).stdout
        == cli("say", text, *options, "-o", "-").stdout
    )


def test_a_plan_is_exactly_as_long_as_its_rows(cli):
    plan = PLAN_HEADER + "tai4\t284\t51\t105\t220\npause\t200\nguo2\t202\t335\t71\t135\n"
    assert len(sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan))) == 686 * 24
    faster = sound_of(
        cli("say", "--plan", "-", "-o", "-", "--rate", 2, "--sample-rate", 44100, stdin=plan)
    )
    assert len(faster) == round(343 * 44.1)


def test_what_cannot_be_read_is_named(cli):
    done = cli("say", "你好 привет", "-o", "-")
    assert "привет" in done.err and len(sound_of(done)) > 5000


def test_unreadable_text_and_a_failed_plan_leave_the_old_file(cli, tmp_path):
    (tmp_path / "a.wav").write_text("old")
    assert cli("say", "привет", "-o", tmp_path / "a.wav").returncode == 1
    assert "no plan" in cli("say", "--plan", "-", "-o", tmp_path / "a.wav").err
    assert (tmp_path / "a.wav").read_text() == "old"


def test_a_plan_for_another_voice_is_spoken_with_a_warning(cli):
    plan = cli("plan", "你好", "-v", "chen").stdout
    assert "--pitch -10" in cli("say", "--plan", "-", "-v", "gcin", "-o", "-", stdin=plan).err


@pytest.mark.parametrize(
    "redirection", ["-o - > a", "-o - --format flac > a", "-o a --format wav >&-"]
)
def test_redirected_output_has_its_true_length(tmp_path, reference, redirection):
    subprocess.run(
        f"{shlex.join(PROGRAM)} say {SENTENCE} {redirection}", shell=True, cwd=tmp_path, check=True
    )
    assert soundfile.info(tmp_path / "a").frames == len(reference)
    assert b"\xff" * 4 not in (tmp_path / "a").read_bytes()[:8]


@pytest.mark.parametrize(
    "row", [Row("xx1", 200, "55", 99, 99), Row("ma1", 200), Row("ma1", -5, "55", 99, 99)]
)
def test_the_api_refuses_rows_that_cannot_be_spoken(row):
    with pytest.raises(TtsError, match="needs"):
        next(Synthesizer().render([Plan((row,))]))


def test_blank_input_succeeds_without_a_voice(cli, own_home, tmp_path):
    assert cli("say", stdin=" \n").returncode == 0
    assert cli("say", "", "-o", tmp_path / "a.wav").returncode == 0
    assert soundfile.info(tmp_path / "a.wav").frames == 0
    assert not (own_home / "voices").exists()


@pytest.mark.parametrize(
    ("arguments", "words", "code"),
    [
        (["-f", "missing.txt"], ["missing.txt"], 1),
        (["-f", "binary"], ["binary"], 1),
        (["好", "-v", "nobody"], ["nobody", "gcin"], 1),
        (["好", "-v", "../x"], ["cannot name"], 1),
        (["--plan", "bad.plan"], ["line 4", "shape"], 1),
        (["好", "--rate", "nan"], ["--rate", "0.25 to 4"], 2),
        (["好", "--plan", "bad.plan"], ["either"], 2),
        (["好", "-o", "nowhere/a.wav"], ["cannot write"], 1),
        (["好", "-o", "a.xyz"], [".wav"], 1),
        (["好", "-o", "a.mp3", "--sample-rate", "23000"], ["22050"], 1),
        (["好", "--subtitles", "a.txt"], [".srt"], 1),
        (["-f", "old.wav"], ["also an input"], 1),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, tmp_path, arguments, words, code):
    files = {
        "old.wav": "你好".encode(),
        "binary": bytes(range(256)) * 4,
        "bad.plan": (PLAN_HEADER + "ma1\t200\t55\t99\t99\npause\t9\nma1\t200\t7\t99\t99").encode(),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert_refused(cli("say", "-o", "old.wav", *arguments, cwd=tmp_path), *words, code=code)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_a_wav_past_its_size_limit_is_refused_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(uncompressed, "LARGEST_WAV_BYTES", 200_000)
    with pytest.raises(TtsError, match="flac"):
        Synthesizer().save(SENTENCE * 3, tmp_path / "a.wav")
    assert not list(tmp_path.iterdir())


def test_a_line_on_a_pipe_is_spoken_before_the_pipe_closes():
    with started("say", "-o", "-", "--format", "raw") as process:
        process.stdin.write("你好\n".encode())
        process.stdin.flush()
        assert select.select([process.stdout], [], [], 60)[0]
        assert np.frombuffer(process.stdout.read(16_000), "<i2").std() > 500
        process.communicate()


def test_a_closed_pipe_ends_quietly():
    with started("say", SENTENCE * 200, "-o", "-") as process:
        process.stdout.read(100)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interruption_is_quiet_and_leaves_no_file(tmp_path, number):
    def hear_interruptions():
        signal.signal(number, signal.SIG_DFL)

    with started("say", "-o", tmp_path / "a.wav", preexec_fn=hear_interruptions) as process:
        while not list(tmp_path.iterdir()) and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"", 128 + number)
    assert not list(tmp_path.iterdir())


def test_speech_goes_to_the_first_player_that_works(cli, tmp_path, reference):
    for name, body in {
        "paplay": "exit 1",
        "aplay": f"{shutil.which('cat')} > {tmp_path}/played",
    }.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    assert cli("say", SENTENCE, env={"PATH": str(tmp_path)}).returncode == 0
    assert np.array_equal(np.fromfile(tmp_path / "played", "<i2") / 32768, reference)
    (tmp_path / "aplay").unlink()
    assert_refused(cli("say", SENTENCE, env={"PATH": str(tmp_path)}), "sound device", "-o")


def test_a_pw_play_without_raw_is_used(cli, tmp_path, reference):
    refusal = 'case "$*" in *--raw*) exit 1;; esac'
    (tmp_path / "pw-play").write_text(
        f"#!/bin/sh\n{refusal}\n{shutil.which('cat')} > {tmp_path}/played\n"
    )
    (tmp_path / "pw-play").chmod(0o755)
    assert cli("say", SENTENCE, env={"PATH": str(tmp_path)}).returncode == 0
    assert (tmp_path / "played").stat().st_size == 2 * len(reference)


@pytest.mark.parametrize(
    ("format", "command"),
    [
        ("raw", "sox -t raw -r 24000 -e signed -b 16 -c 1 - out.wav"),
        ("raw", "ffmpeg -f s16le -ar 24000 -ac 1 -i - out.wav"),
        ("wav", "sox -t wav - out.wav"),
        ("flac", "ffmpeg -i - out.wav"),
    ],
)
def test_other_programs_read_our_streams(cli, tmp_path, reference, format, command):
    if not shutil.which(command.split()[0]):
        pytest.skip("the program is not installed")
    stream = cli("say", SENTENCE, "-o", "-", "--format", format).stdout
    subprocess.run(command.split(), input=stream, cwd=tmp_path, check=True, capture_output=True)
    assert np.allclose(soundfile.read(tmp_path / "out.wav")[0], reference, atol=1e-4)


def test_speaking_imports_nothing_heavy(cli):
    imported = cli("say", SENTENCE, "-o", "-", env={"PYTHONPROFILEIMPORTTIME": "1"}).err
    assert "tts_cli.dsp.psola.overlap_add" in imported
    for name in (
        "scipy",
        "jieba",
        "pypinyin",
        "matplotlib",
        "tts_cli.dsp.pitch",
        "tts_cli.analysis",
        "tts_cli.building.install",
        "tts_cli.voices.hsmm",
    ):
        assert f" {name}" not in imported


def test_the_configuration_gives_defaults_that_options_override(cli, own_home):
    def length_ms(*options):
        return sum(
            float(line.split("\t")[1])
            for line in cli("plan", SENTENCE, *options).out.splitlines()[1:]
            if line[0] != "#" and "shape" not in line
        )

    plain_ms = length_ms()
    own_home.mkdir(exist_ok=True)
    (own_home / "config.toml").write_bytes('voice = "chen"\r\nrate = 2\r\n'.encode("utf-8-sig"))
    assert length_ms() == pytest.approx(plain_ms / 2, rel=0.01)
    assert length_ms("--rate", 1) == plain_ms
    assert "\n# voice: chen\n" in cli("plan", "好").out
    (own_home / "config.toml").write_text("rate = 90")
    assert_refused(cli("plan", "好"), "config.toml", "rate")


def test_version_help_and_completion(cli):
    assert cli("--version").out.startswith("mandarin-tts 0.")
    assert "mandarin-tts say" in cli("--help").out
    assert "_MANDARIN_TTS_COMPLETE" in cli("completion", "zsh").out
    asked = {
        "_MANDARIN_TTS_COMPLETE": "bash_complete",
        "COMP_WORDS": "mandarin-tts say -v ch",
        "COMP_CWORD": "3",
    }
    assert cli(env=os.environ | asked).out == "plain,chen\n"
