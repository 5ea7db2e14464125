import shutil
import tarfile
import zipfile
from pathlib import PurePath

import numpy as np
import pytest
import soundfile
from measures import assert_refused, median_hz, sound_of

from tts_cli import TtsError
from tts_cli.audio.reading import read_mono
from tts_cli.building.banks.collecting import find_recordings
from tts_cli.building.banks.script import script
from tts_cli.building.banks.script_alignment import split_reading
from tts_cli.building.opening import open_voice
from tts_cli.building.sources import archives
from tts_cli.language.pinyin import parse_syllable, split_syllable
from tts_cli.voices.concatenative.file_names import syllable_of_file, syllable_of_gcin_file
from tts_cli.voices.concatenative.marks.thesis import format_thesis_marks


@pytest.fixture(scope="module")
def take(gcin_recordings):
    """A raw recording at 24 kHz, with silence and room noise around it; None if there is none."""
    paths = {syllable_of_gcin_file(path): path for path in gcin_recordings.glob("*/3.ogg")}
    random = np.random.default_rng(0)

    def recorded(name):
        if name not in paths:
            return None
        samples = read_mono(paths[name], 24000, longest_s=5)
        samples = np.pad(samples - samples.mean(), 7000)
        return samples + 0.0007 * random.normal(size=len(samples))

    return recorded


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.mark.parametrize(
    ("name", "syllable"),
    [
        ("MA1.WAV", "ma1"), ("mā.mp3", "ma1"), ("ma\u0304.ogg", "ma1"), ("cmn-ma1.mp3", "ma1"),
        ("cmn-_hm4.mp3", "hm4"), ("012_lü4.wav", "lv4"), ("luu4.wav", "lv4"), ("jv3.wav", "ju3"),
        ("ma_2.wav", "ma2"), ("ma1 (2).wav", "ma1"), ("de.wav", "de5"), ("huar1.wav", "huar1"),
        ("ㄇㄚ.wav", "ma1"), ("ㄌㄩˋ.wav", "lv4"), ("˙ㄉㄜ.wav", "de5"), ("ㄓ3.wav", "zhi3"),
        ("ㄏㄨㄚㄦ.wav", "huar1"), ("ㄅㄛ2.wav", "bo2"), ("notes.wav", None),
        ("ni3-hao3.wav", None),
    ],
)  # fmt: skip
def test_file_names_are_read_as_people_write_them(name, syllable):
    assert syllable_of_file(PurePath(name)) == syllable


def test_the_script_starts_with_every_initial_and_common_final(cli):
    lines = [line.split("\t") for line in cli("voice", "script", "--minimal").out.splitlines()]
    parts = [split_syllable(line[0]) for line in lines]
    assert len(lines) == 150
    assert len({each.initial for each in parts}) == 22 and len({each.final for each in parts}) >= 34
    assert script("full")[: len(script())] == script() and len(script()) > 390
    assert all(parse_syllable(each.marked) == each.syllable for each in script("full"))


def test_mixed_recordings_become_a_voice_and_are_left_unchanged(cli, take, own_home, tmp_path):
    source = tmp_path / "source"
    (source / "more").mkdir(parents=True)
    # Written at 30 kHz and more, the speaker's pitch is a quarter higher.
    soundfile.write(source / "mā.flac", 0.02 * take("ma1"), 30000, "PCM_24")
    soundfile.write(source / "more/SHI1.wav", np.outer(take("shi1"), [1, -1]), 30000)
    soundfile.write(source / "cmn-tian1.mp3", take("tian1"), 32000)
    soundfile.write(source / "ㄅㄚ.ogg", take("ba1"), 30000)
    soundfile.write(source / "san1.wav", take("san1"), 30000)
    (source / "san1.mark").write_bytes(format_thesis_marks(np.arange(9000, 12000, 130), 30000))
    soundfile.write(source / "hu1.wav", np.zeros(9000), 30000)
    for name in ("notes.wav", "ta1.wav", "ge1.m4a"):
        (source / name).write_text("junk")
    before = contents(source)

    done = cli("voice", "import", "mei", source, "--credit", 'Mei "M" Lin')
    assert done.returncode == 0 and "5 units" in done.out
    for problem in (
        "hu1.wav: no voiced",
        "notes.wav: its name",
        "ta1.wav: it is damaged",
        "ge1.m4a",
    ):
        assert problem in done.err
    assert contents(source) == before
    assert 'Mei "M" Lin' in cli("voice", "list").out
    assert "1 with your own marks" in cli("voice", "rebuild", "mei").out
    assert (
        170
        < median_hz(sound_of(cli("say", "妈", "-v", "mei", "--style", "citation", "-o", "-")))
        < 215
    )
    assert_refused(cli("voice", "import", "mei", source), "--add")
    soundfile.write(source / "hu1.wav", take("hu1"), 30000)
    assert "6 units" in cli("voice", "import", "mei", source, "--add").out


def test_a_long_reading_keeps_its_place_through_a_skip_and_a_repeat(gcin, take, tmp_path):
    names = [each.syllable for each in script("minimal") if take(each.syllable) is not None][:45]
    said = [*names[:10], *names[11:25], names[24], *names[25:40]]
    takes = [take(name) for name in said]
    # A smaller speaker than the reference voice.
    soundfile.write(tmp_path / "reading.wav", np.concatenate(takes), 27000)
    recordings, problems = split_reading(tmp_path / "reading.wav", names, open_voice("gcin"))
    ends_s = np.cumsum([len(each) for each in takes]) / 27000
    assert len(recordings) >= 37
    for name, recording in recordings.items():
        assert said[ends_s.searchsorted(float(recording.label.split(":")[1]))] == name
    told = "\n".join(problems)
    assert (
        f"{names[10]} skipped" in told
        and f"{names[24]} is repeated" in told
        and f"before {names[40]}" in told
    )
    with pytest.raises(TtsError, match="follow the script"):
        split_reading(tmp_path / "reading.wav", names[::-1], open_voice("gcin"))


def test_a_reading_is_imported_with_its_own_script(cli, gcin, take, own_home, tmp_path):
    (own_home / "voices").mkdir(parents=True)
    (own_home / "voices/gcin").symlink_to(gcin)
    names = ["ma1", "shi1", "tian1", "hu1", "san1", "yi1"]
    (tmp_path / "script.txt").write_text("\n".join(names))
    soundfile.write(
        tmp_path / "reading.flac", np.concatenate([take(name) for name in names]), 24000
    )
    done = cli("voice", "import", "me", "reading.flac", "--script", "script.txt", cwd=tmp_path)
    assert sorted(path.stem for path in own_home.glob("voices/me/units/*")) == sorted(names), (
        done.err
    )


def test_recording_prompts_retries_and_resumes(cli, take, own_home, tmp_path):
    (tmp_path / "arecord").write_text(f"#!/bin/sh\n{shutil.which('cat')} {tmp_path}/microphone\n")
    (tmp_path / "arecord").chmod(0o755)

    def record(*takes):
        (np.concatenate(takes).clip(-1, 1) * 32767).astype("<i2").tofile(tmp_path / "microphone")
        return cli("voice", "record", "me", "--minimal", env={"PATH": str(tmp_path)})

    first, second, third = script()[:3]
    done = record(
        take(first.syllable),
        30 * take("ma1").clip(-0.5, 0.5) * np.hanning(len(take("ma1"))) ** 4,
        take(second.syllable),
    )
    assert first.marked in done.err and "too loud" in done.err and "148 to go" in done.err
    done = record(take(third.syllable))
    assert f"[1/148]  {third.marked}" in done.err and "3 units" in done.out
    assert_refused(cli("voice", "record", "me", env={"PATH": str(own_home)}), "microphone")


@pytest.mark.real_speaker
def test_check_ranks_the_spoiled_units_first(cli, take, own_home, tmp_path):
    takes = {
        name: take(name) for name in ("ma1", "shi1", "tian1", "hu1", "san1", "yi1", "gao1", "xin1")
    }
    takes["shi1"] = (8 * takes["shi1"] / takes["shi1"].max()).clip(-1, 1)
    takes["tian1"] += 0.02 * np.random.default_rng(0).normal(size=len(takes["tian1"]))
    takes["hu1"] = take("hu4")
    (tmp_path / "source").mkdir()
    for name, samples in takes.items():
        soundfile.write(tmp_path / f"source/{name}.wav", samples, 24000)
    cli("voice", "import", "me", tmp_path / "source")
    marks = own_home / "voices/me/pitchmarks/san1.PointProcess"
    times = [line.split("=")[1] for line in marks.read_text().splitlines()[7:]]
    times = times[:15] + times[15::2]
    marks.write_text(
        "\n".join(['"ooTextFile"', '"PointProcess"', "0", "1", str(len(times)), *times])
    )

    *lines, coverage = cli("voice", "check", "me").out.splitlines()[1:]
    reasons = {line.split("\t")[0]: line for line in lines[:4]}
    for name, reason in {
        "shi1": "clipping",
        "tian1": "noise",
        "hu1": "tone 4",
        "san1": "octave jump",
    }.items():
        assert reason in reasons[name]
    assert "8 units cover 8 of" in coverage


def test_an_exported_voice_comes_back_whole_and_removal_asks(cli, small_voice, tmp_path):
    marks = small_voice / "pitchmarks/ma1.PointProcess"
    marks.write_bytes(marks.read_bytes() + b"! checked\n")
    assert cli("voice", "export", "gcin", cwd=tmp_path).out == "gcin.voice\n"
    assert cli("voice", "install", "copy", "--from", tmp_path / "gcin.voice").returncode == 0
    original, copy = contents(small_voice), contents(small_voice.with_name("copy"))
    assert {path for path in original | copy if original[path] != copy[path]} == {
        PurePath("index.bin")
    }

    done = cli("voice", "remove", "gcin")
    assert done.returncode == 1 and "1 corrected" in done.err and small_voice.exists()
    assert cli("voice", "remove", "gcin", stdin="y\n").returncode == 0 and not small_voice.exists()
    assert cli("voice", "install", "--from", tmp_path / "gcin.voice").out.startswith(
        "gcin: 12 units"
    )


@pytest.mark.real_speaker
def test_removal_does_not_ask_about_what_can_be_installed_again(cli, small_voice):
    assert cli("voice", "remove", "gcin").returncode == 0 and not small_voice.exists()


def test_removal_asks_about_a_changed_description(cli, small_voice):
    description = small_voice / "voice.toml"
    description.write_text(description.read_text().replace("low_hz = 92", "low_hz = 80"))
    assert cli("voice", "remove", "gcin").returncode == 1 and small_voice.exists()


def test_archives_cannot_escape_link_out_or_unpack_without_bound(
    cli, own_home, tmp_path, monkeypatch
):
    with zipfile.ZipFile(tmp_path / "escape.voice", "w") as archive:
        archive.writestr("x/voice.toml", "low_hz = 90\nhigh_hz = 170")
        archive.writestr("x/../../../escaped", "")
    assert_refused(cli("voice", "install", "x", "--from", tmp_path / "escape.voice"), "outside")
    assert not list(tmp_path.rglob("escaped")) and not (own_home / "voices/x").exists()

    (tmp_path / "link.wav").symlink_to(tmp_path / "escape.voice")
    with tarfile.open(tmp_path / "link.tar", "w") as archive:
        archive.add(tmp_path / "link.wav", "ma1.wav")
    assert archives.read_files(tmp_path / "link.tar", bool) == {}

    with zipfile.ZipFile(tmp_path / "large.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("ma1.wav", bytes(33 << 20))
    assert_refused(cli("voice", "import", "x", tmp_path / "large.zip"), "32 MiB")
    monkeypatch.setattr(archives, "MOST_FILES", 1)
    with pytest.raises(TtsError, match="over 1 files"):
        archives.read_files(tmp_path / "escape.voice", bool)


def test_of_several_takes_the_plainest_name_is_used(tmp_path):
    for name in ("fa1-old1.wav", "fa1 (2).wav", "fa1.mp3", "fa1.wav", "a/fa1.wav"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(b"")
    recordings, problems = find_recordings(tmp_path)
    assert recordings["fa1"].label == "fa1.wav" and len(problems) == 4
