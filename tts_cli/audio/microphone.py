"""Recording through whichever recorder the system has."""

import shutil
import subprocess
from collections.abc import Generator

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError

# Each writes raw 16-bit mono samples to its standard output.
_RECORDERS = (
    "parec --raw --format=s16le --channels=1 --rate={rate} --latency-msec=50",
    "arecord -q -t raw -f S16_LE -c 1 -r {rate}",
    "sox -q -d -t raw -e signed -b 16 -L -c 1 -r {rate} -",
)


def capture_microphone(rate_hz: int) -> Generator[Floats, None, None]:
    """Yield the default microphone's sound, 50 ms at a time, until the generator is closed."""
    for line in _RECORDERS:
        command = line.format(rate=rate_hz).split()
        if not shutil.which(command[0]):
            continue
        has_worked = False
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as recorder:
            assert recorder.stdout
            try:
                while block := recorder.stdout.read(rate_hz // 20 * 2):
                    has_worked = True
                    yield np.frombuffer(block, "<i2", len(block) // 2) / 32768
            finally:
                recorder.kill()
        if has_worked:
            return
    raise TtsError(
        "no microphone was found; connect one and install sox or alsa-utils, "
        "or record with another program and use `voice import --script`"
    )
