import subprocess
from dataclasses import replace

import pytest
import soundfile
from git_server import serving

from tts_cli import TtsError
from tts_cli.building import install
from tts_cli.building.sources import download, git
from tts_cli.voices import recipes

SYLLABLES = {"ㄇㄚ": "ma1", "ㄕ": "shi1", "ㄦ2": "er2", "ㄅㄚ": "ba1"}


@pytest.fixture
def served(few_recordings, own_home, tmp_path, monkeypatch):
    """A repository with `chen` at a past commit, beside a large file that is not wanted."""
    work = tmp_path / "served/sounds.git"
    (folder := work / "64k/syllabs").mkdir(parents=True)
    for zhuyin, name in SYLLABLES.items():
        sound = soundfile.read(few_recordings / zhuyin / "3.ogg")
        soundfile.write(folder / f"cmn-{name}.mp3", *sound)
    checksums = {path.name: download.sha256(path.read_bytes()) for path in folder.iterdir()}
    (work / "large").write_bytes(
        b"".join(download.sha256(b"%d" % n).encode() for n in range(20_000))
    )

    def run(*words):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", *words]
        return subprocess.check_output(command, cwd=work, text=True).strip()

    run("init", "-q"), run("add", "."), run("commit", "-qm", "pinned")
    commit = run("rev-parse", "HEAD")
    run("rm", "-rq", "64k"), run("commit", "-qm", "later")
    known = recipes.known_recipes()
    monkeypatch.setattr(recipes.Recipe, "checksums", lambda _: checksums)
    monkeypatch.delenv("MANDARIN_TTS_MIRROR")
    with serving(work.parent) as server:
        places = {"git_url": f"{server.url}/sounds.git", "url": f"{server.url}/files/"}
        about = known["gcin"].description
        chen = replace(known["chen"], description=about, git_commit=commit, **places)
        monkeypatch.setitem(known, "chen", chen)
        server.checksums = checksums
        yield server


def test_a_pinned_folder_comes_in_a_few_requests_and_nothing_else_does(served):
    assert sorted(install.install_known("chen").names) == sorted(SYLLABLES.values())
    assert len(served.requests) == 6 and served.sent_bytes < 60_000


def test_an_interrupted_download_goes_on_where_it_stopped(served, monkeypatch, caplog):
    monkeypatch.setattr(git, "_FILES_AT_ONCE", 2)
    served.answers = 6
    with pytest.raises(TtsError, match="403"):
        install.install_known("chen")
    assert "trying file by file" in caplog.text
    served.answers, served.requests[:] = 1000, []
    assert len(install.install_known("chen").names) == 4 and len(served.requests) == 6


def test_a_mirror_whose_files_differ_installs_nothing(served, own_home):
    served.checksums["cmn-ma1.mp3"] = "0" * 64
    with pytest.raises(TtsError, match=r"cmn-ma1.mp3 .* checksum"):
        install.install_known("chen", f"{served.url}/sounds.git")
    assert not (own_home / "voices/chen").exists()
