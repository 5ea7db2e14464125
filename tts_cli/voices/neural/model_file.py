"""A neural model on disk: arrays in NumPy's .npz, with no pickle, checked as they load."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tts_cli.dsp.vocoder.ddsp import PARAMETERS
from tts_cli.voices.model_files import read_arrays, require, write_arrays
from tts_cli.voices.neural.inputs import CATEGORIES, FEATURES, KNOTS
from tts_cli.voices.neural.network import TAPS, Network

_FORMAT = 1
_LARGEST_WEIGHT = 1000
_LARGEST_DILATION = 64


class Model(NamedTuple):
    network: Network
    median_hz: float  # the network's F0 is against this
    sentences: int  # that it was trained or adapted on


def write_model(path: Path, model: Model) -> None:
    weights = {name: each.astype(np.float16) for name, each in model.network._asdict().items()}
    write_arrays(path, _FORMAT, weights | dict(zip(Model._fields[1:], model[1:], strict=True)))


def read_model(path: Path) -> Model:
    return read_arrays(path, _FORMAT, _checked)


def _checked(arrays: Mapping[str, Any]) -> Model:
    network = Network._make(arrays[name].astype(np.float32) for name in Network._fields)
    blocks, rows, wide = network.expansions.shape
    width = rows - 1
    shapes = [
        (sum(CATEGORIES.values()), width),
        (FEATURES + 1, width),
        (width + 1, KNOTS * width),
        (blocks,),
        (blocks, TAPS, width),
        (blocks, width + 1, wide),
        (blocks, wide + 1, width),
        (width + 1, PARAMETERS + 1),
    ]
    require([each.shape for each in network] == shapes)
    require(*(-_LARGEST_WEIGHT < each.min() <= each.max() < _LARGEST_WEIGHT for each in network))
    require(network.dilations >= 0, network.dilations <= _LARGEST_DILATION)
    median_hz, sentences = (float(arrays[name]) for name in Model._fields[1:])
    require(20 < median_hz < 2000, 0 <= sentences < 1e9)
    return Model(network, median_hz, int(sentences))
