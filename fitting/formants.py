"""Praat's formants along each final, and the noise of each initial, in installed voices.

The tables of the formant voice were chosen beside this report on gcin (spoken by Edward Der-Hua
Liu) and chen (spoken by Chen Wang). Each figure is a median over first and second tones.
"""

from collections import defaultdict
from collections.abc import Iterator

import click
import numpy as np
import parselmouth
import soundfile
from scipy.signal import welch

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import SONORANT_INITIALS, Parts, split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import installed_dir
from tts_cli.voices.concatenative.bank.loading import marks_path
from tts_cli.voices.concatenative.bank.unit import VOWEL_RMS, Unit
from tts_cli.voices.concatenative.marks.point_process import read_marks

_SHARES = (0.04, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9)  # of the voiced part
_NOISE_FRAME = 128


def level_units(voice: str) -> Iterator[tuple[Parts, Unit]]:
    folder = installed_dir(voice)
    for path in sorted((folder / "units").glob("*[12].wav")):
        samples, _ = soundfile.read(path)
        yield split_syllable(path.stem), Unit(samples, read_marks(marks_path(path), len(samples)))


def formants_hz(unit: Unit, ceiling_hz: float) -> list[list[float]]:
    """Return F1, F2 and F3, each at every share of the voiced part."""
    sound = parselmouth.Sound(unit.samples, SAMPLE_RATE_HZ)
    track = sound.to_formant_burg(0.005, 5, ceiling_hz, 0.02)
    times_s = np.interp(_SHARES, [0, 1], unit.marks[[0, -1]]) / SAMPLE_RATE_HZ
    times_s = times_s.clip(track.xs()[0], track.xs()[-1])
    return [[track.get_value_at_time(number, time) for time in times_s] for number in (1, 2, 3)]


def noise_figures(noise: Floats) -> tuple[float, float, float]:
    """Return the length in ms, the peak frequency in Hz, and the level in dB against the vowel."""
    hz, power = welch(noise, SAMPLE_RATE_HZ, nperseg=_NOISE_FRAME)
    level_db = 20 * np.log10(noise.std() / VOWEL_RMS + 1e-9)
    return 1000 * len(noise) / SAMPLE_RATE_HZ, hz[power.argmax()], level_db


@click.command(help=__doc__)
@click.argument("voice")
@click.option("--ceiling-hz", default=4800.0, help="Of five formants: about 5600 for a woman.")
def main(voice: str, ceiling_hz: float) -> None:
    tracks, noises = defaultdict(list), defaultdict(list)
    for parts, unit in level_units(voice):
        if not parts.initial or parts.initial not in SONORANT_INITIALS:
            tracks[parts.final].append(formants_hz(unit, ceiling_hz))
        if parts.initial not in SONORANT_INITIALS and unit.marks[0] >= _NOISE_FRAME:
            is_rounded = parts.final.startswith(("u", "v", "ong", "iong"))
            noises[parts.initial, is_rounded].append(
                noise_figures(unit.samples[: int(unit.marks[0])])
            )
    print("final", "formant", *(f"{share:.0%}" for share in _SHARES), sep="\t")
    for final, measured in sorted(tracks.items()):
        for number, row in enumerate(np.nanmedian(measured, axis=0), 1):
            print(final, f"F{number}", *(f"{hz:.0f}" for hz in row), sep="\t")
    print("\ninitial", "lips", "ms", "peak_hz", "level_db", sep="\t")
    for (initial, is_rounded), figures in sorted(noises.items()):
        medians = (f"{figure:.0f}" for figure in np.median(figures, axis=0))
        print(initial, "rounded" if is_rounded else "spread", *medians, sep="\t")


if __name__ == "__main__":
    main()
