"""Synthetic recordings, laid out as gcin-voice is, for machines that cannot fetch that."""

from pathlib import PurePosixPath

import numpy as np
import soundfile

from tts_cli import synthesize_klatt
from tts_cli.voices.concatenative.file_names import NAMINGS
from tts_cli.voices.formant.frames import syllable_frames
from tts_cli.voices.recipes import known_recipes

RATE_HZ = 44_100
CONTOURS_HZ = {
    "1": (150, 152, 150),
    "2": (110, 112, 155),
    "3": (108, 88, 92),
    "4": (170, 140, 95),
    "5": (125, 115, 105),
}


def write_stand_in(folder):
    recipe, noise = known_recipes()["gcin"], np.random.default_rng(0)
    for path in recipe.checksums():
        name = NAMINGS[recipe.naming](PurePosixPath(path))
        frames = dict(syllable_frames(name[:-1]))
        is_voiced = frames["f0_hz"] > 0
        places = np.linspace(0, 2, is_voiced.sum())
        frames["f0_hz"] = frames["f0_hz"].copy()
        frames["f0_hz"][is_voiced] = np.interp(places, range(3), CONTOURS_HZ[name[-1]])
        samples = np.pad(synthesize_klatt(frames, sample_rate_hz=RATE_HZ).samples, RATE_HZ // 20)
        samples = 0.5 * samples / np.abs(samples).max() + noise.normal(0, 1e-4, len(samples))
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(folder / path, samples, RATE_HZ)
