"""Corpora of the default voice's speech, some with their pace, pitch and timbre changed."""

import numpy as np
import pytest
import soundfile

from tts_cli import Synthesizer
from tts_cli.voice.recordings.script import script_sentences


@pytest.fixture(scope="session")
def read_aloud(gcin):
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
