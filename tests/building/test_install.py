import http.server
import shutil
import ssl
import subprocess
import sys
import threading
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measures import assert_refused, level_db, median_hz, sound_of

from tts_cli import TtsError
from tts_cli.building import install
from tts_cli.building.banks import syllable_intake
from tts_cli.building.sources import archives, connections, download
from tts_cli.building.sources.debian import download_package
from tts_cli.reporting import QUIET
from tts_cli.voices import recipes
from tts_cli.voices.concatenative.marks.point_process import read_marks


def test_installed_units_are_clean_and_keep_their_consonants(gcin):
    assert len(list(gcin.glob("units/*.wav"))) == len(list(gcin.glob("pitchmarks/*"))) > 1170
    for name, least_initial_ms in {"shi1": 80, "fen1": 25, "tian1": 40, "ma1": 0}.items():
        samples, rate_hz = soundfile.read(gcin / f"units/{name}.wav")
        marks = read_marks(gcin / f"pitchmarks/{name}.PointProcess", len(samples))
        spectrum = np.abs(np.fft.rfft(samples, rate_hz))
        assert max(spectrum[0], spectrum[60]) < 0.02 * spectrum.max()
        assert -22 < level_db(samples[int(marks[0]) :]) < -15
        assert least_initial_ms <= marks[0] / 24 < least_initial_ms + 130
        assert rate_hz / np.median(np.diff(marks)) == pytest.approx(median_hz(samples), rel=0.02)
        assert np.abs(np.diff(np.log2(np.diff(marks)))).max() < 0.3


@pytest.mark.real_speaker
def test_shipped_marks_are_used_unless_the_samples_differ(
    few_recordings, own_home, tmp_path, monkeypatch
):
    shutil.copytree(few_recordings, tmp_path / "shifted")
    samples, rate_hz = soundfile.read(tmp_path / "shifted/ㄇㄚ/3.ogg")
    soundfile.write(tmp_path / "shifted/ㄇㄚ/3.ogg", np.roll(samples, 30), rate_hz)
    marked, mark = [], syllable_intake.mark_syllable
    monkeypatch.setattr(
        syllable_intake, "mark_syllable", lambda *given: marked.append(given[1]) or mark(*given)
    )
    assert len(install.install_known("gcin", str(tmp_path / "shifted")).names) == 12
    assert marked == ["ma1"]


@pytest.mark.parametrize("kind", ["zip", "xztar"])
def test_a_voice_installs_from_an_archive_once(cli, few_recordings, own_home, tmp_path, kind):
    archive = shutil.make_archive(tmp_path / "few", kind, few_recordings)
    done = cli("voice", "install", "gcin", "--from", archive)
    assert "12 units" in done.out and "Edward Der-Hua Liu" in done.err and "LGPL" in done.err
    assert "gcin\tinstalled, default" in cli("voice", "list").out
    assert "already" in cli("voice", "install", "gcin", "--from", archive).err


def test_a_voice_installs_from_a_deb_of_zstd(cli, few_recordings, own_home, tmp_path):
    tar = Path(shutil.make_archive(tmp_path / "few", "tar", few_recordings)).read_bytes()
    members = {"debian-binary": b"2.0\n", "data.tar.zst": archives.zstd.compress(tar)}
    parts = (f"{name:<48}{len(own):<10}`\n".encode() + own for name, own in members.items())
    (tmp_path / "few.deb").write_bytes(content := b"!<arch>\n" + b"".join(parts))
    (tmp_path / "cut.deb").write_bytes(content[:-2000] + bytes(2000))
    assert "damaged" in cli("voice", "install", "gcin", "--from", tmp_path / "cut.deb").err
    assert "12 units" in cli("voice", "install", "gcin", "--from", tmp_path / "few.deb").out


def test_a_bad_source_installs_nothing(cli, own_home, tmp_path):
    (tmp_path / "junk.zip").write_bytes(b"PK junk")
    assert_refused(cli("voice", "install", "gcin", "--from", tmp_path / "junk.zip"), "damaged")
    assert_refused(cli("voice", "install", "nobody"), "nobody")
    assert cli("voice", "install", "chen", "--from", tmp_path).returncode == 1
    assert "installed" not in cli("voice", "list").out


def test_a_killed_install_leaves_no_voice_and_two_at_once_leave_one(
    cli, gcin_recordings, few_recordings, own_home
):
    command = [sys.executable, "-m", "tts_cli", "voice", "install", "gcin", "--from"]
    with subprocess.Popen([*command, gcin_recordings]) as killed:
        while not (own_home / "voices/.gcin.partial").exists() and killed.poll() is None:
            time.sleep(0.02)
        time.sleep(1)
        killed.kill()
    assert not (own_home / "voices/gcin").exists()
    both = [subprocess.Popen([*command, few_recordings]) for _ in range(2)]
    assert [process.wait(120) for process in both] == [0, 0]
    assert [path.name for path in (own_home / "voices").iterdir() if path.is_dir()] == ["gcin"]
    assert len(sound_of(cli("say", "你好", "-o", "-"))) > 5000


def test_apt_fetches_private_lists_when_the_system_has_none(tmp_path, monkeypatch):
    script = (
        'case "$*" in *Dir::State::Lists*update) : > updated;; '
        "*Lists*download*) [ -e updated ] && : > x_1_all.deb;; *) exit 100;; esac"
    )
    (tmp_path / "apt-get").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "apt-get").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert download_package("x", tmp_path, QUIET) == tmp_path / "x_1_all.deb"


@pytest.fixture
def https_chen(few_recordings, own_home, tmp_path, monkeypatch):
    """A machine without apt, and a loopback HTTPS server that fails each file's first request."""
    served = tmp_path / "served"
    served.mkdir()
    for zhuyin, name in {"ㄇㄚ": "ma1", "ㄕ": "shi1", "ㄦ2": "er2"}.items():
        soundfile.write(
            served / f"cmn-{name}.mp3", *soundfile.read(few_recordings / zhuyin / "3.ogg")
        )
    checksums = {path.name: download.sha256(path.read_bytes()) for path in served.iterdir()}
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj "
        "/CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(
        [*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    seen = set()

    class Flaky(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            is_first = self.path not in seen
            seen.add(self.path)
            self.send_error(503) if is_first else super().do_GET()

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), partial(Flaky, directory=served))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()

    known = recipes.known_recipes()
    monkeypatch.setitem(
        known, "gcin", replace(known["gcin"], debian_folder=str(tmp_path / "absent"))
    )
    monkeypatch.setitem(
        known, "chen", replace(known["chen"], description=known["gcin"].description)
    )
    monkeypatch.setattr(recipes.Recipe, "checksums", lambda _: checksums)
    monkeypatch.setattr(recipes.shutil, "which", lambda _: None)
    monkeypatch.setattr(
        connections, "_trust", lambda: ssl.create_default_context(cafile=certificate)
    )
    monkeypatch.setattr(connections, "RETRY_WAITS_S", (0.01, 0.01))
    monkeypatch.setenv("MANDARIN_TTS_MIRROR", f"https://127.0.0.1:{server.server_port}/")
    yield served
    server.shutdown()
    server.server_close()


def test_without_apt_chen_comes_over_https_with_retries(https_chen, own_home):
    assert install.install_default(QUIET) == "chen"
    assert sorted(path.stem for path in own_home.glob("voices/chen/units/*")) == [
        "er2",
        "ma1",
        "shi1",
    ]


def test_a_download_that_fails_its_checksum_installs_nothing(https_chen, own_home):
    (https_chen / "cmn-ma1.mp3").write_bytes((https_chen / "cmn-er2.mp3").read_bytes())
    with pytest.raises(TtsError, match="checksum"):
        install.install_known("chen")
    assert not (own_home / "voices/chen").exists()


def test_with_no_recordings_to_be_had_the_neural_voice_speaks(https_chen, caplog):
    shutil.rmtree(https_chen)
    assert install.install_default(QUIET) == "neural"
    assert "HTTP 404" in caplog.text and "voice install chen" in caplog.text
    caplog.clear()
    assert install.install_default(QUIET) == "neural"
    assert "HTTP" not in caplog.text and "voice install chen" in caplog.text
