"""Viterbi training: moving an example's knots to where the network's spectra fit the recording.

The closer the knots of all examples lie to the same events, the less the network blurs them.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from tts_cli.building.neural.examples import Example, read_example, write_example
from tts_cli.dsp.arrays import moving_average
from tts_cli.dsp.viterbi import cheapest_path
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, envelopes_of
from tts_cli.dsp.vocoder.layout import HOP
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.neural.inputs import KNOTS, anchor_knots
from tts_cli.voices.neural.network import Network, predict
from tts_cli.voices.neural.rendering import interpolated

_SHIFTS = np.arange(-6, 7)  # in frames
_BANDS = slice(ENVELOPE.start + 2, ENVELOPE.stop - 10, 3)
_WARP_COST = 0.12  # in nepers, for each frame that is skipped or repeated
_STEPS = np.abs(_SHIFTS[:, None] - _SHIFTS)
_TRANSITION_COSTS = np.where(_STEPS > 1, np.inf, _WARP_COST * _STEPS)


def realign_examples(
    network: Network, examples: Sequence[Path], folder: Path, reporter: Reporter
) -> list[Path]:
    """Return realigned copies in `folder`. Those that are there already are kept."""
    folder.mkdir(parents=True, exist_ok=True)
    copies = map_in_order(partial(_copy, network, folder), examples, jobs=reporter.jobs)
    return list(reporter.progress(copies, len(examples), "Realigning"))


def _copy(network: Network, folder: Path, example: Path) -> Path:
    if not (path := folder / example.name).exists():
        write_example(path, realigned(network, read_example(example)))
    return path


def realigned(network: Network, example: Example) -> Example:
    """Return the example with its knots moved by DTW. Landmarks and pauses stay where they are."""
    knots, times, _ = example.knots()
    made = interpolated(
        envelopes_of(predict(network, knots))[:, _BANDS], times, example.frame_times
    )
    real = example.parameters[:, _BANDS].astype(np.float32)
    frames = (np.arange(len(real))[:, None] + _SHIFTS).clip(0, len(real) - 1)
    misses = real[frames] - made[:, None]
    # A syllable that is louder or duller throughout says nothing of its timing.
    misses -= moving_average(misses[:, len(_SHIFTS) // 2], 61)[:, None]
    costs = np.abs(misses).mean(axis=2)
    fixed = np.union1d(times[anchor_knots(knots)], times[(knots.parts < 0).repeat(KNOTS)])
    costs[(fixed // HOP).astype(int).clip(0, len(real) - 1)] += 10 * (_SHIFTS != 0)
    shifts = HOP * moving_average(_SHIFTS[cheapest_path(costs, _TRANSITION_COSTS)] * 1.0, 5)
    moved = example.frame_times + shifts
    # Smoothing has shifted the landmarks a little, which is undone.
    sources = np.interp(fixed, example.frame_times, moved)
    targets = np.interp(np.interp(example.edges, example.frame_times, moved), sources, fixed)
    return example._replace(edges=0.2 * example.edges + 0.8 * targets)
