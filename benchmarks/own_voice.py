"""Make voices as a user would, with audio-cmn as the speaker.

Imports `firsts` and `minimal` for benchmarks.quality to score, and tries the splitting of one
long reading that has skips, repeats and coughs in it.
"""

import tempfile
import time
from pathlib import Path

import click
import numpy as np

from tts_cli.audio.writing import write_sound
from tts_cli.building.banks.collecting import find_recordings
from tts_cli.building.banks.importing import create_voice
from tts_cli.building.banks.script import script
from tts_cli.building.banks.script_alignment import split_reading
from tts_cli.building.banks.syllable_intake import decode
from tts_cli.building.opening import open_voice
from tts_cli.building.packing import remove_voice
from tts_cli.cli.console import Console
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import is_installed

_SLIP_SHARE = 0.02  # of syllables, for each of the three kinds of slip


def try_splitting(sounds: dict[str, np.ndarray], reference: str, seed: int) -> str:
    random = np.random.default_rng(seed)
    said = []
    for name in sounds:
        said += [[], [name, name], ["", name], [name]][
            np.searchsorted(_SLIP_SHARE * np.arange(1, 4), random.random())
        ]
    cough = random.normal(size=6000) * np.hanning(6000) * 0.1
    pieces = [
        np.pad(
            sounds[name] * random.uniform(0.4, 0.9) if name else cough,
            (0, random.integers(7000, 16000)),
        )
        for name in said
    ]
    ends_s = np.cumsum([len(piece) for piece in pieces]) / SAMPLE_RATE_HZ
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "reading.wav")
        write_sound(
            path,
            (piece + 0.002 * random.normal(size=len(piece)) for piece in pieces),
            SAMPLE_RATE_HZ,
        )
        found, _ = split_reading(path, list(sounds), open_voice(reference))
    wrong = 0
    for name, recording in found.items():
        minutes, seconds = recording.label.split()[-1].split(":")
        wrong += said[np.searchsorted(ends_s, 60 * int(minutes) + float(seconds) + 0.1)] != name
    return f"{len(found) - wrong} of {len(set(said) - {''})} named rightly, {wrong} wrongly"


@click.command(help=__doc__)
@click.argument("audio_cmn", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(audio_cmn: Path) -> None:
    recordings, _ = find_recordings(audio_cmn)
    for name, size in (("firsts", "standard"), ("minimal", "minimal")):
        own = {
            each.syllable: recordings[each.syllable]
            for each in script(size)
            if each.syllable in recordings
        }
        if is_installed(name):
            remove_voice(name, Console())
        started = time.perf_counter()
        report = create_voice(name, own, Console())
        print(f"{name}: {len(report.names)} units in {time.perf_counter() - started:.0f} s")
        sounds = {name: decode(each) for name, each in own.items()}
        for reference in ("gcin", "formant"):
            print(f"  one reading, against {reference}: {try_splitting(sounds, reference, seed=1)}")


if __name__ == "__main__":
    main()
