"""The fitted model of running speech: each target is the sum of one table row for each feature."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.prosody.context import Feature, features_of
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
    row_of: dict[Feature, int]
    weights: Floats  # by COLUMNS; row 0 is zeros, for values that the fit never met

    def predict(self, utterance: Utterance) -> Targets:
        row_of, features = self.row_of.get, features_of(utterance)
        rows = np.array([row_of(feature, 0) for syllable in features for feature in syllable])
        sums = self.weights[rows.reshape(len(features), -1).T].sum(axis=0)
        return Targets(np.exp(sums[:, 0]), sums[:, 1].clip(0.06, 0.45), sums[:, 2], sums[:, 3:])


@cache
def fitted_model() -> Model:
    lines = TABLE_PATH.read_text(encoding="utf-8").splitlines()
    cells = [line.split("\t") for line in lines if not line.startswith("#")][1:]
    row_of: dict[Feature, int] = {
        (row[0], *(int(value) if value.startswith("+") else value for value in row[1].split())): i
        for i, row in enumerate(cells, 1)
    }
    return Model(row_of, np.array([[0] * len(COLUMNS), *(row[3:] for row in cells)], dtype=float))
