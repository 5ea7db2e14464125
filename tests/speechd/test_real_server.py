"""With Speech Dispatcher itself, whose sound goes nowhere."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measures import sound_of

GENERIC = Path(__file__).parents[2] / "contrib" / "speech-dispatcher.conf"
NO_DEVICE = 'AudioOutputMethod "libao"\nDefaultVolume 100\n'
pytestmark = pytest.mark.skipif(
    not shutil.which("spd-say"), reason="Speech Dispatcher is not installed"
)
PYTHON_CLIENT = """
import queue, speechd
events, client = queue.Queue(), speechd.SSIPClient("test")
client.set_output_module("mandarin-tts")
client.set_data_mode(speechd.DataMode.SSML)
def tell(kind, index_mark=None):
    events.put(index_mark or kind)
def until(last):
    while (event := events.get(timeout=30)) != last:
        print(event)
# The client may miss an event that comes before it has noted the message, so these come late.
client.speak('<speak>%s<mark name="a"/>好</speak>' % ("你好。" * 10), tell, ["index_marks", "end"])
until("end")
marked = '今天天气很好。<mark name="b"/>' * 2000
client.speak("<speak>%s</speak>" % marked, tell, ["index_marks", "cancel"])
until("b")
client.cancel()
while events.get(timeout=30) != "cancel":
    pass
client.char("张"), client.key("shift_a")
client.speak("<speak>%s</speak>" % ("😀。" * 10), tell, ["end"])
until("end")
print(client.list_synthesis_voices()[0][0])
client.close()
"""


@pytest.fixture
def user(tmp_path):
    """The environment of one who has a Speech Dispatcher of their own."""
    (tmp_path / "config/speech-dispatcher/modules").mkdir(parents=True)
    (tmp_path / ".libao").write_text("default_driver=null\n")
    with tempfile.TemporaryDirectory() as short:  # a socket's path has a length limit
        yield os.environ | {
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "SPEECHD_ADDRESS": f"unix_socket:{short}/socket",
            "LC_ALL": "C.UTF-8",
            "XDG_CONFIG_HOME": str(tmp_path / "config"),
            "XDG_DATA_HOME": str(tmp_path / "share"),
            **dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CACHE_HOME"), str(tmp_path)),
        }


@contextmanager
def serving(user, configuration):
    """Yields spd-say."""

    def say(*arguments):
        command = ["spd-say", "-w", "-o", "mandarin-tts", *arguments]
        return subprocess.check_output(command, env=user, timeout=60, text=True)

    Path(user["XDG_CONFIG_HOME"], "speech-dispatcher/speechd.conf").write_text(configuration)
    socket = Path(user["SPEECHD_ADDRESS"].partition(":")[2])
    command = ["speech-dispatcher", "-s", "-t", "30", "-S", socket]
    with subprocess.Popen(command, env=user, cwd=user["HOME"]) as daemon:
        try:
            while not socket.exists() and daemon.poll() is None:
                time.sleep(0.05)
            yield say
        finally:
            daemon.terminate()


def test_the_installed_module_is_found_and_speaks(cli, gcin, user, tmp_path):
    assert cli("speechd", "--install", env=user).returncode == 0
    assert not (tmp_path / "config/speech-dispatcher/speechd.conf").exists()
    with serving(user, NO_DEVICE) as say:
        assert "mandarin-tts" in say("-O").split()
        for text in ("你好", "😀", "こんにちは", "，"):
            say("-l", "en", text)
        assert "gcin" in say("-L")
        system_python = "/usr/bin/python3"
        if not subprocess.call([system_python, "-c", "import speechd"], stderr=subprocess.DEVNULL):
            told = subprocess.check_output(
                [system_python, "-c", PYTHON_CLIENT], env=user, text=True
            )
            assert told.split() == ["a", "gcin"]


def test_the_generic_module(cli, gcin, user, tmp_path):
    # The changes: the sound goes to a file, and the second voice is one that needs no download.
    module = GENERIC.read_text().replace("$PLAY_COMMAND", f"cat > {tmp_path}/heard.wav")
    module = module.replace('"chen"', '"gcin --emotion sad"')
    (tmp_path / "config/speech-dispatcher/modules/mandarin-tts.conf").write_text(module)
    added = 'AddModule "mandarin-tts" "sd_generic" "mandarin-tts.conf"\n'
    text = "他说'你好' $(touch x)，" + "今天天气很好，" * 20
    with serving(user, NO_DEVICE + added) as say:
        for asked, same in [
            (["-l", "zh", "ね"], ["ね"]),
            (["-l", "zh", "-r", "100", text], [text, "--rate", 3]),
            (["-l", "en-US", "你好"], ["你好"]),
            (["你好吗"], ["你好吗"]),
            (["-l", "zh-CN", "-t", "female1", "你好"], ["你好", "--emotion", "sad"]),
            (["-l", "zh", "，"], ["，"]),
            (["-l", "zh", "-m", "all", "好，好"], ["好，好", "--punctuation", "all"]),
        ]:
            say(*asked)
            expected = sound_of(cli("say", *same, "--name-unread", "-o", "-"))
            assert len(expected), asked
            assert np.array_equal(soundfile.read(tmp_path / "heard.wav")[0], expected), asked
    assert not (tmp_path / "x").exists()
