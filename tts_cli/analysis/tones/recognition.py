"""Tone recognition by a small multilayer perceptron on F0 shape, loudness and creak.

Height is a cue too, because a half third tone and a fourth tone can fall alike. The network was
fitted with heights shifted at random, so that it does not learn two speakers' ranges.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.analysis.tones.contour import Contour
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.pitch.correlation import HOP_S

WEIGHTS_PATH = Path(__file__).with_name("tone_weights.tsv")
_PITCH_POINTS = 12
_LEVEL_POINTS = 6
_CREAK_POINTS = 4
_SLOPE_FRAMES = 12
_MIDDLE_HZ = 190.0


class Network(NamedTuple):
    """A perceptron with one hidden layer; the last row of each matrix is its bias."""

    hidden: Floats
    output: Floats

    def activations(self, features: Floats) -> Floats:
        return np.tanh(features @ self.hidden[:-1] + self.hidden[-1])

    def scores(self, activations: Floats) -> Floats:
        return activations @ self.output[:-1] + self.output[-1]

    def tones(self, features: Floats) -> Floats:
        return 1 + self.scores(self.activations(features)).argmax(axis=-1)


def recognize_tone(contour: Contour) -> int:
    return int(fitted_network().tones(features_of(contour)))


def features_of(contour: Contour) -> Floats:
    """Return the network's input vector, with each feature scaled to about ±1."""
    semitones = 12 * np.log2(contour.f0_hz / _MIDDLE_HZ)
    points = _means(semitones, _PITCH_POINTS)
    reach = min(_SLOPE_FRAMES, len(semitones) - 1)
    slopes = (semitones[reach:] - semitones[:-reach]) / (reach * HOP_S)
    heights = [
        points[: _PITCH_POINTS // 2].max(),
        np.average(semitones, weights=10 ** (contour.level_db / 10)),
        semitones.min() + 5,
    ]
    return np.concatenate(
        [
            (points - points.mean()) / 2.5,
            np.diff(points).clip(-3, 3),
            [slopes.min() / 50, slopes.max() / 50],
            np.divide(heights, 4),
            _means(contour.level_db, _LEVEL_POINTS) / 10 + 0.7,
            2 - 2 * _means(contour.is_measured.astype(float), _CREAK_POINTS),
            [np.log2(len(semitones) * HOP_S / 0.3).clip(-1.5, 1.5)],
        ]
    )


@cache
def fitted_network() -> Network:
    """Load the weights: a row for each hidden unit, and a last one with the output's biases."""
    table = np.loadtxt(WEIGHTS_PATH, delimiter="\t", encoding="utf-8")
    return Network(table[:-1, :-4].T, table[:, -4:])


def _means(values: Floats, count: int) -> Floats:
    """Return the means of `count` equal parts."""
    edges = np.linspace(0, len(values), count + 1)
    totals = np.interp(edges, np.arange(len(values) + 1), np.append(0, values.cumsum()))
    return np.diff(totals) / np.diff(edges)
