"""Formant enhancement: a network that is unsure of a formant's frequency makes it too wide."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tts_cli.building.neural.examples import read_example
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, FORMANT_HEIGHTS, bases, envelopes_of
from tts_cli.voices.neural.network import Network, predict

_LEVEL_EXAMPLES = 100


def sharpened(network: Network, scale: float, examples: Sequence[Path]) -> Network:
    """Return it with its formants' heights scaled, and as loud as it was in `examples`."""
    taller = network._replace(head=network.head.copy())
    taller.head[:, FORMANT_HEIGHTS] *= scale
    sample = examples[:: len(examples) // _LEVEL_EXAMPLES + 1]
    taller.head[-1, ENVELOPE] += 0.5 * np.log(_energy(network, sample) / _energy(taller, sample))
    return taller


def _energy(network: Network, examples: Sequence[Path]) -> float:
    total = 0.0
    for knots, _, lengths in (read_example(path).knots() for path in examples):
        powers = np.exp(2 * envelopes_of(predict(network, knots)) @ bases().envelope)
        total += float(lengths @ powers.sum(axis=1))
    return total
