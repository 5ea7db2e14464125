import numpy as np
import pytest
import soundfile

from tts_cli.audio.reading import read_mono


@pytest.fixture(scope="session")
def speech(gcin_recordings):
    """Two seconds of a real voice at 16 kHz."""
    names = ["ㄇㄚ", "ㄕ", "ㄊㄧㄢ", "ㄙㄢ", "ㄏㄠ2"]
    return np.concatenate(
        [read_mono(gcin_recordings / name / "3.ogg", 16_000, longest_s=2) for name in names]
    )


@pytest.fixture
def speech_file(speech, tmp_path):
    soundfile.write(tmp_path / "in.wav", speech, 16_000)
    return tmp_path / "in.wav"
