"""Every test runs in a scratch home, which holds the real default voice once a test needs it."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import soundfile
from filelock import FileLock
from hypothesis import HealthCheck, settings
from stand_in import write_stand_in

from tts_cli import Plan, Synthesizer, TtsError
from tts_cli.building.banks.script import script_sentences
from tts_cli.building.sources.debian import download_package
from tts_cli.reporting import QUIET
from tts_cli.voices.recipes import known_recipes

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--no-apt", action="store_true", help="Test as if there were no apt.")


FEW_SYLLABLES = "ㄇㄚ ㄇㄚ2 ㄇㄚ3 ㄇㄚ4 ㄋㄧ2 ㄏㄠ2 ㄕ ㄊㄧㄢ ㄌㄩ4 ㄦ2 ㄅㄚ ㄙㄢ"


@pytest.fixture(scope="session")
def run_dir(tmp_path_factory):
    """One folder for the whole run, which parallel workers share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session", autouse=True)
def shared_home(run_dir):
    """Tests must not change it: one that would asks for `own_home`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MANDARIN_TTS_HOME", str(run_dir / "home"))
        # No test may fall back on the real download.
        patch.setenv("MANDARIN_TTS_MIRROR", "file:///nowhere/")
        yield run_dir / "home"


@pytest.fixture
def own_home(tmp_path, monkeypatch, shared_home):
    """An empty home, but for the compiled lexicon. Ask for `gcin` before it."""
    home = tmp_path / "home"
    if (shared_home / "cache").exists():
        shutil.copytree(shared_home / "cache", home / "cache", ignore=shutil.ignore_patterns(".*"))
    monkeypatch.setenv("MANDARIN_TTS_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def cli():
    def run(*arguments, stdin=b"", env=None, cwd=None):
        done = subprocess.run(
            [sys.executable, "-m", "tts_cli", *map(str, arguments)],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            env=os.environ | (env or {}),
            cwd=cwd,
            timeout=240,
        )
        done.out, done.err = done.stdout.decode(errors="replace"), done.stderr.decode()
        assert "Traceback" not in done.err, done.err
        return done

    return run


@pytest.fixture(scope="session")
def published_recordings(run_dir, pytestconfig):
    """The folder of Debian's gcin-voice, or None where that cannot be had."""
    installed = Path(known_recipes()["gcin"].debian_folder)
    if pytestconfig.getoption("--no-apt"):
        return None
    if installed.is_dir():
        return installed
    folder, downloads = run_dir / "gcin-voice", run_dir / "apt"
    with FileLock(run_dir / "gcin-voice.lock"):
        if shutil.which("apt-get") and not downloads.exists():
            downloads.mkdir()
            with suppress(TtsError):
                package = download_package("gcin-voice", downloads, QUIET)
                subprocess.run(["dpkg-deb", "-x", package, folder], check=True)
    return folder / installed.relative_to("/") if folder.exists() else None


@pytest.fixture(autouse=True)
def _skip_without_a_real_speaker(request):
    is_marked = request.node.get_closest_marker("real_speaker")
    if is_marked and not request.getfixturevalue("published_recordings"):
        pytest.skip("it needs the recordings of gcin-voice")


@pytest.fixture(scope="session")
def gcin_recordings(published_recordings, run_dir):
    """Those recordings, or else synthetic ones in their place."""
    if published_recordings:
        return published_recordings
    with FileLock(run_dir / "stand-in.lock"):
        if not (run_dir / "stand-in").exists():
            write_stand_in(run_dir / "stand-in")
    return run_dir / "stand-in"


@pytest.fixture(scope="session")
def gcin(gcin_recordings, cli, shared_home):
    """The default voice's folder, installed by the real command."""
    done = cli(
        "voice",
        "install",
        "gcin",
        "--from",
        gcin_recordings,
        env={"MANDARIN_TTS_HOME": str(shared_home)},
    )
    assert done.returncode == 0, done.err
    return shared_home / "voices" / "gcin"


@pytest.fixture(scope="session")
def speak(gcin):
    """The samples of some plan rows, in the default voice."""

    def samples_of(*rows, **options):
        return next(Synthesizer("gcin", **options).render([Plan(rows)])).samples

    return samples_of


@pytest.fixture(scope="session")
def few_recordings(gcin_recordings, tmp_path_factory):
    """A dozen of those recordings, laid out as in the package."""
    folder = tmp_path_factory.mktemp("few")
    for name in FEW_SYLLABLES.split():
        (folder / name).mkdir()
        shutil.copy(gcin_recordings / name / "3.ogg", folder / name)
    return folder


@pytest.fixture(scope="session")
def small_voice_original(few_recordings, cli, tmp_path_factory):
    home = tmp_path_factory.mktemp("small")
    done = cli(
        "voice", "install", "gcin", "--from", few_recordings, env={"MANDARIN_TTS_HOME": str(home)}
    )
    assert done.returncode == 0, done.err
    return home / "voices" / "gcin"


@pytest.fixture
def small_voice(small_voice_original, own_home):
    """The folder of a dozen-unit `gcin` in a home of the test's own."""
    return shutil.copytree(small_voice_original, own_home / "voices" / "gcin")


@pytest.fixture(scope="session")
def read_aloud(gcin):
    """Writes corpora of the default voice's speech, with their pace, pitch and timbre changed."""

    def write(folder, count, *, first=0, smaller=1.0, **options):
        """Played `smaller` times as fast, the speaker has so much higher formants."""
        folder.mkdir(parents=True, exist_ok=True)
        synthesizer = Synthesizer("gcin", **options)
        for name, text in list(script_sentences().items())[first : first + count]:
            samples = np.pad(np.concatenate([c.samples for c in synthesizer.speak(text)]), 6000)
            samples += 3e-4 * np.random.default_rng(int(name)).normal(size=len(samples))
            soundfile.write(folder / f"{name}.wav", samples, round(24000 * smaller))
            (folder / f"{name}.txt").write_text(text, encoding="utf-8")
        return folder

    return write
