import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measures import sound_of

MODULE = Path(__file__).parents[2] / "contrib" / "speech-dispatcher.conf"


@pytest.mark.skipif(not shutil.which("spd-say"), reason="Speech Dispatcher is not installed")
def test_spd_say_speaks_through_our_module(cli, gcin, tmp_path):
    (tmp_path / "modules").mkdir()
    # The one change: the sound goes to a file, since there may be no device.
    module = MODULE.read_text().replace("$PLAY_COMMAND", f"cat > {tmp_path}/heard.wav")
    (tmp_path / "modules" / "mandarin-tts.conf").write_text(module)
    (tmp_path / "speechd.conf").write_text(
        'AddModule "mandarin-tts" "sd_generic" "mandarin-tts.conf"\n'
        'AudioOutputMethod "libao"\nDefaultVolume 100\n'
    )
    (tmp_path / ".libao").write_text("default_driver=null\n")
    text = "他说'你好' $(touch x)，" + "今天天气很好，" * 20
    with tempfile.TemporaryDirectory() as short:  # a socket's path has a length limit
        socket = Path(short, "socket")
        environment = os.environ | {
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "SPEECHD_ADDRESS": f"unix_socket:{socket}",
            "LC_ALL": "C.UTF-8",
            **dict.fromkeys(
                ("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"), str(tmp_path)
            ),
        }
        command = ["speech-dispatcher", "-s", "-t", "30", "-C", tmp_path, "-S", socket]
        with subprocess.Popen(command, env=environment, cwd=tmp_path) as daemon:
            try:
                while not socket.exists() and daemon.poll() is None:
                    time.sleep(0.05)
                asked = ["spd-say", "-w", "-o", "mandarin-tts", "-l", "zh", "-r", "100", text]
                subprocess.run(asked, env=environment, check=True, timeout=60)
            finally:
                daemon.terminate()
    assert np.array_equal(
        soundfile.read(tmp_path / "heard.wav")[0],
        sound_of(cli("say", text, "--rate", 3, "-o", "-")),
    )
    assert not (tmp_path / "x").exists()
