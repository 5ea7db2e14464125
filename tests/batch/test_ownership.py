"""A batch overwrites only what it made itself, and nobody has changed since."""

import os
import shutil
from pathlib import Path

import pytest
import soundfile

pytestmark = pytest.mark.usefixtures("gcin")
OURS = {".journal", "你好.wav", "你好.srt", "manifest.tsv", "anki-import.txt"}


@pytest.fixture
def run(cli, tmp_path):
    (tmp_path / "cards.csv").write_text("word,meaning\n你好,hello\n", encoding="utf-8")

    def batch(*options, folder="out"):
        done = cli("batch", "cards.csv", "-o", folder, "--subtitles", "srt", *options, cwd=tmp_path)
        assert done.returncode == 0, done.err
        return {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}, done.err

    return batch


def test_files_of_others_are_set_aside_under_free_names(run, tmp_path):
    (tmp_path / "out").mkdir()
    for name in (*OURS - {".journal"}, "你好.old.wav"):
        (tmp_path / "out" / name).write_text(f"my {name}", encoding="utf-8")
    files, notes = run()
    assert {name: files[name].decode() for name in files.keys() - OURS} == {
        "你好.old.wav": "my 你好.old.wav",
        "你好.old1.wav": "my 你好.wav",
        "你好.old.srt": "my 你好.srt",
        "manifest.old.tsv": "my manifest.tsv",
        "anki-import.old.txt": "my anki-import.txt",
    }
    assert notes.count("it is kept as") == 4 and soundfile.info(tmp_path / "out/你好.wav").frames


def test_our_own_are_replaced_even_in_a_copy_but_not_once_changed(run, tmp_path):
    made, _ = run()
    shutil.copytree(tmp_path / "out", tmp_path / "copy", copy_function=shutil.copy)
    faster, _ = run("--rate", "2", folder="copy")
    assert faster.keys() == OURS and faster["你好.wav"] != made["你好.wav"]

    (tmp_path / "out/你好.wav").write_bytes(quieter := made["你好.wav"][:-1000] + b"\1" * 1000)
    files, _ = run()
    assert files["你好.old.wav"] == quieter and files["你好.wav"] == made["你好.wav"]
    (tmp_path / "out/.journal").write_text(f"你好.wav\tx\ty\t{'9' * 5000}\n", encoding="utf-8")
    assert run()[0].keys() == files.keys()  # what comes out the same is not kept twice


def test_what_an_earlier_release_made_is_ours(cli, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "promises/0.1.0/batch", tmp_path / "old")
    # Git keeps no times, so the files get back those of the journal.
    journal = (folder / ".journal").read_text("utf-8")
    time_ns = int(journal.split("\t")[2].partition(":")[2])
    for path in folder.iterdir():
        os.utime(path, ns=(time_ns, time_ns))
    names = set(os.listdir(folder))
    (tmp_path / "in.csv").write_text("name,text\nhello,再见\n", encoding="utf-8")
    done = cli("batch", tmp_path / "in.csv", "-o", folder, "--subtitles", "srt")
    assert "1 made" in done.err and set(os.listdir(folder)) - {"anki-import.txt"} == names
