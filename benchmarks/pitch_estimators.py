"""Gross pitch errors of both estimators: on synthetic voices, and against Praat on AISHELL."""

from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
from scipy.signal import lfilter

from benchmarks.judges import RATE_HZ
from benchmarks.modification_measures import GROSS_ERROR, praat_pitch
from corpora.aishell import is_held_out, news_sentences
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.bands import high_pass
from tts_cli.dsp.pitch.correlation import HOP_S
from tts_cli.modification.tracking import ESTIMATORS

Case = tuple[Floats, Floats, Floats]  # samples, and a reference's times and Hz

_SYNTHETIC_VOICES = 30
_SENTENCES = 40


def synthetic_cases(noise_db: float, *, telephone: bool = False) -> Iterator[Case]:
    """Yield one-second vowels whose F0 swings three semitones each way, within 70 to 420 Hz."""
    rng = np.random.default_rng(1)
    times_s = np.arange(RATE_HZ) / RATE_HZ
    for middle_hz in np.geomspace(85, 350, _SYNTHETIC_VOICES):
        f0_hz = middle_hz * 2 ** (np.sin(2 * np.pi * rng.uniform(1, 3) * times_s) / 4)
        numbers = np.arange(1, 6000 // middle_hz)
        samples = np.cos(np.outer(2 * np.pi * f0_hz.cumsum() / RATE_HZ, numbers)) @ (1 / numbers)
        for hz in rng.uniform([300, 1000, 2400], [850, 2200, 3200]):
            pole = np.exp((2j * hz - 100) * np.pi / RATE_HZ)
            samples = lfilter([1], np.poly([pole, pole.conj()]).real, samples)
        if telephone:
            samples = high_pass(samples, RATE_HZ, 300)
        samples = samples / samples.std() + rng.normal(0, 10 ** (noise_db / 20), RATE_HZ)
        yield 0.1 * samples, times_s[800:-800:80], f0_hz[800:-800:80]


def spoken_cases(folder: Path, *, tuning: bool) -> Iterator[Case]:
    chosen = [s for number, s in enumerate(news_sentences(folder)) if is_held_out(number) != tuning]
    for sentence in chosen[:: len(chosen) // _SENTENCES][:_SENTENCES]:
        samples = read_mono(sentence.path, RATE_HZ, longest_s=60)
        yield samples, *praat_pitch(samples)


def scores(estimator: str, cases: list[Case]) -> str:
    found = [
        ESTIMATORS[estimator](samples, RATE_HZ).f0_hz[np.rint(times_s / HOP_S).astype(int)]
        for samples, times_s, _ in cases
    ]
    found_hz, true_hz = np.concatenate(found), np.concatenate([case[2] for case in cases])
    both = (found_hz > 0) & (true_hz > 0)
    errors = np.abs(found_hz[both] / true_hz[both] - 1)
    fine = errors[errors <= GROSS_ERROR]
    added = np.mean(found_hz[true_hz == 0] > 0) if (true_hz == 0).any() else 0
    return (
        f"gross {1 - len(fine) / len(errors):.1%}, fine {fine.mean():.2%}, "
        f"voice missed {1 - both.sum() / (true_hz > 0).sum():.1%}, added {added:.1%}"
    )


@click.command(help=__doc__)
@click.argument("aishell", type=click.Path(exists=True, path_type=Path))
@click.option("--tuning", is_flag=True, help="Use the sentences set aside for tuning.")
def main(aishell: Path, tuning: bool) -> None:
    for name, cases in {
        "synthetic, 40 dB over noise": synthetic_cases(-40),
        "synthetic, 10 dB over noise": synthetic_cases(-10),
        "synthetic, 0 dB over noise": synthetic_cases(0),
        "synthetic, telephone band": synthetic_cases(-30, telephone=True),
        "AISHELL, against Praat": spoken_cases(aishell, tuning=tuning),
    }.items():
        listed = list(cases)
        for estimator in ESTIMATORS:
            print(f"{name}\t{estimator}\t{scores(estimator, listed)}", flush=True)


if __name__ == "__main__":
    main()
