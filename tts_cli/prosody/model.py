"""The fitted model of running speech: each target is the sum of one table row for each feature."""

from functools import cache
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.prosody.context import FEATURES, Value, features_of
from tts_cli.text.utterance import Utterance

TABLE_PATH = Path(__file__).with_name("model.tsv")
PITCH_POINTS = 5
COLUMNS = ("log_ms", "initial_share", "gain_db", *(f"pitch{i + 1}" for i in range(PITCH_POINTS)))


class Targets(NamedTuple):
    """By syllable."""

    durations_ms: Floats
    initial_shares: Floats
    gains_db: Floats
    heights: Floats  # at evenly spaced points: 0 and 1 are the ends of the range, in log Hz


class Model(NamedTuple):
    rows: list[dict[Value, int]]  # for each of FEATURES, the row of each value
    weights: Floats  # by COLUMNS; row 0 is zeros, for values that the fit seldom met

    def rows_of(self, utterance: Utterance) -> Ints:
        """By feature and syllable."""
        found: list[int] = []
        for row_of, values in zip(self.rows, features_of(utterance), strict=True):
            found += map(row_of.get, values, repeat(0))
        return np.array(found).reshape(len(FEATURES), -1)

    def predict(self, utterance: Utterance) -> Targets:
        sums = self.weights.take(self.rows_of(utterance), axis=0).sum(axis=0)
        return Targets(np.exp(sums[:, 0]), np.maximum(sums[:, 1], 0.06), sums[:, 2], sums[:, 3:])


@cache
def fitted_model() -> Model:
    lines = [line for line in TABLE_PATH.read_text(encoding="utf-8").splitlines() if line[0] != "#"]
    rows: dict[str, dict[Value, int]] = {feature: {} for feature in FEATURES}
    numbers = ["0"] * len(COLUMNS)
    for row, line in enumerate(lines[1:], 1):
        feature, value, _, weights = line.split("\t", 3)
        rows[feature][tuple(value.split()) if " " in value else value] = row
        numbers.append(weights)
    weights_by_row = np.fromstring(" ".join(numbers), sep=" ").reshape(-1, len(COLUMNS))
    return Model(list(rows.values()), weights_by_row)
