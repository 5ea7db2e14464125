"""Additive prosody models: each target is the sum of one table row for each feature."""

from collections.abc import Iterable
from functools import cache
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.prosody.context import Factors

SENTENCES_PATH = Path(__file__).with_name("sentences.tsv")
WORDS_PATH = Path(__file__).with_name("words.tsv")
PITCH_POINTS = 7
COLUMNS = ("log_ms", "initial_share", "gain_db", *(f"pitch{i + 1}" for i in range(PITCH_POINTS)))

Value = str | tuple[str, str]


class Targets(NamedTuple):
    """Prosodic targets, with one row for each syllable."""

    durations_ms: Floats
    initial_shares: Floats
    gains_db: Floats
    heights: Floats  # at evenly spaced points: 0 and 1 are the ends of the range, in log Hz


class Model(NamedTuple):
    rows: dict[str, dict[Value, int]]  # for each feature, the row of each value
    weights: Floats  # by COLUMNS; row 0 is zeros, for values that the fit seldom met

    def rows_of(self, factors: Factors) -> Ints:
        """Return the indices into `weights`, of shape (features, syllables)."""
        found: list[int] = []
        for feature, row_of in self.rows.items():
            found += map(row_of.get, values_of(feature, factors), repeat(0))
        return np.array(found).reshape(len(self.rows), -1)

    def predict(self, factors: Factors) -> Targets:
        sums = self.weights.take(self.rows_of(factors), axis=0).sum(axis=0)
        return Targets(np.exp(sums[:, 0]), np.maximum(sums[:, 1], 0.04), sums[:, 2], sums[:, 3:])


def values_of(feature: str, factors: Factors) -> Iterable[Value]:
    """Return a feature's value at each syllable. It is one factor or two: "tone, tone before"."""
    first, _, second = feature.partition(", ")
    return zip(factors[first], factors[second], strict=True) if second else factors[first]


@cache
def fitted_model(path: Path) -> Model:
    lines = [line for line in path.read_text(encoding="utf-8").splitlines() if line[0] != "#"]
    rows: dict[str, dict[Value, int]] = {}
    numbers = ["0"] * len(COLUMNS)
    for row, line in enumerate(lines[1:], 1):
        feature, value, _, weights = line.split("\t", 3)
        first, _, second = value.partition(" ")
        rows.setdefault(feature, {})[(first, second) if second else first] = row
        numbers.append(weights)
    return Model(rows, np.fromstring(" ".join(numbers), sep=" ").reshape(-1, len(COLUMNS)))
