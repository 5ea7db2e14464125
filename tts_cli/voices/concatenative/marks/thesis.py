"""The binary mark files of Zhang's thesis: 16-bit little-endian sample positions.

The first value is the first voiced mark. All the marks follow, the evenly spaced ones of the
voiceless initial included.
"""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.errors import TtsError
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.marks.point_process import validate_marks

SUFFIXES = (".mark", ".pm", ".bin", ".dat")


def parse_thesis_marks(content: bytes, rate_hz: int, length: int) -> Floats:
    """Return the voiced marks, at the voices' rate, of a file that counts samples at `rate_hz`."""
    if len(content) < 4 or len(content) % 2:
        raise TtsError("it is not a list of 16-bit positions; check the file")
    positions = np.frombuffer(content, "<u2").astype(float)
    if np.any(np.diff(positions[1:]) < 0):
        raise TtsError("its positions do not ascend; check that it is 16-bit little-endian")
    return validate_marks(positions[positions >= positions[0]] * SAMPLE_RATE_HZ / rate_hz, length)


def check_rate_against(samples: Floats, marks: Floats, rate_hz: int) -> None:
    """Raise if the marks miss the recording's F0, the only sign of a wrong `rate_hz`."""
    tracked_hz = track_pitch(samples, SAMPLE_RATE_HZ).voiced_hz
    if len(tracked_hz):
        octaves = np.log2(SAMPLE_RATE_HZ / np.median(np.diff(marks)) / np.median(tracked_hz))
        # A whole octave is more likely the tracker's error, which the marks are there to correct.
        if abs(octaves - round(octaves)) > 0.3:
            raise TtsError(
                f"at {rate_hz} Hz its marks miss the recording's pitch; "
                "give its --sample-rate, such as 16000"
            )


def format_thesis_marks(marks: Floats, rate_hz: int) -> bytes:
    voiced = np.rint(marks * rate_hz / SAMPLE_RATE_HZ).astype(int)
    if voiced[-1] > 0xFFFF:
        raise TtsError("this unit is too long for 16-bit positions; give a lower --sample-rate")
    step = max(1, voiced[1] - voiced[0])
    voiceless = np.arange(voiced[0] - step, 0, -step)[::-1]
    return np.concatenate([voiced[:1], voiceless, voiced]).astype("<u2").tobytes()
