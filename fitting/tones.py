"""Fit the tone recognizer to folders of isolated syllables, leaving out the held-out third."""

from pathlib import Path

import click
import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from corpora.tone_syllables import labelled_syllables
from tts_cli.analysis.tones.contour import Contour
from tts_cli.analysis.tones.recognition import WEIGHTS_PATH, Network, features_of
from tts_cli.dsp.arrays import Floats
from tts_cli.prosody.quartic import quartic_heights
from tts_cli.prosody.shapes import GRID, shape_curve

Example = tuple[Contour, int]

_HIDDEN_UNITS = 20
_WEIGHT_DECAY = 8e-4
_VARIANTS = 3
_HEIGHT_OCTAVES = 0.12
# Two speakers do not show every way to say a tone, so the textbook's shapes are taught too.
_TEXTBOOK = {1: "55 44", 2: "35 25 24", 3: "214 214 214 213 314 211", 4: "51 52 41"}
_HEADER = """Written by fitting/tones.py.
A row is a hidden unit: its weights, its bias, and its votes for tones 1 to 4.
Fitted on gcin-voice (Edward Der-Hua Liu) and audio-cmn (Chen Wang, Hugo Lopez, Nicolas Vion)."""


def fit(examples: list[Example]) -> Network:
    rng = np.random.default_rng(0)
    taught = [*examples, *(_textbook(contour, rng) for contour, _ in examples[::2])]
    taught += [(_varied(contour, rng), tone) for contour, tone in taught for _ in range(_VARIANTS)]
    features = np.array([features_of(contour) for contour, _ in taught])
    wanted = np.eye(4)[[tone - 1 for _, tone in taught]]
    split = (features.shape[1] + 1) * _HIDDEN_UNITS

    def network_of(weights: Floats) -> Network:
        return Network(weights[:split].reshape(-1, _HIDDEN_UNITS), weights[split:].reshape(-1, 4))

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        network = network_of(weights)
        activations = network.activations(features)
        logs = log_softmax(network.scores(activations), axis=1)
        outer = (np.exp(logs) - wanted) / len(wanted)
        inner = outer @ network.output[:-1].T * (1 - activations**2)
        slopes = [features.T @ inner, inner.sum(axis=0), activations.T @ outer, outer.sum(axis=0)]
        return (
            -(logs * wanted).sum() / len(wanted) + _WEIGHT_DECAY * weights @ weights / 2,
            np.concatenate([slope.ravel() for slope in slopes]) + _WEIGHT_DECAY * weights,
        )

    start = rng.normal(0, 0.1, split + 4 * (_HIDDEN_UNITS + 1))
    found = minimize(
        loss_and_gradient, start, jac=True, method="L-BFGS-B", options={"maxiter": 300}
    )
    return network_of(found.x)


def _varied(contour: Contour, rng: np.random.Generator) -> Contour:
    """Return the contour augmented with a random range, pace, tilt and trimming."""
    last = len(contour.f0_hz) - 1
    count = max(4, round(last * 2 ** rng.normal(0, 0.3)))
    places = np.linspace(rng.uniform(0, 0.08), rng.uniform(0.88, 1), count) * last
    frames = np.rint(places).astype(int)
    tilt_db = rng.normal(0, 6) * np.linspace(0, 1, count)
    level_db = contour.level_db[frames] * rng.uniform(0.5, 1.3) + tilt_db
    f0_hz = np.interp(places, np.arange(last + 1), contour.f0_hz)
    middle_hz = np.median(f0_hz)
    return Contour(
        0.0,
        middle_hz
        * 2 ** rng.normal(0, _HEIGHT_OCTAVES)
        * (f0_hz / middle_hz) ** rng.uniform(0.75, 1.3),
        contour.is_measured[frames],
        level_db - level_db.max(),
    )


def _textbook(donor: Contour, rng: np.random.Generator) -> Example:
    """Return a standard shape with the length and the loudness of a real syllable."""
    tone = int(rng.integers(1, 5))
    shape, count = rng.choice(_TEXTBOOK[tone].split()), len(donor.f0_hz)
    if rng.random() < 0.5:
        heights = quartic_heights(shape, count, female=False)
    else:
        heights = np.interp(np.linspace(0, 1, count), GRID, shape_curve(shape))
    wander = np.interp(np.linspace(0, 4, count), np.arange(5), rng.normal(0, 0.03, 5))
    f0_hz = 85 * 2 ** rng.uniform(0, 1.3) * (1 + rng.uniform(0.7, 1.1) * (heights + wander))
    return Contour(0.0, f0_hz, np.ones(count, bool), donor.level_db), tone


def training_examples(folder: Path) -> list[Example]:
    return [
        (contour, each.tone)
        for each in labelled_syllables(folder)
        if not each.is_held_out and (contour := each.contour())
    ]


def save(network: Network) -> None:
    units = np.pad(network.hidden.T, [(0, 1), (0, 0)])
    np.savetxt(WEIGHTS_PATH, np.hstack([units, network.output]), "%.3f", "\t", header=_HEADER)


@click.command(help=__doc__)
@click.argument("folders", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(folders: list[Path]) -> None:
    save(fit([example for folder in folders for example in training_examples(folder)]))


if __name__ == "__main__":
    main()
