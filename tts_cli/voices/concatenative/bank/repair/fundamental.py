"""Phase locking and level smoothing of the fundamental, in every period of every unit.

Marks follow the glottal pulse, and the fundamental drifts against it within a unit and differs
between units. When periods are dropped or units are joined, the drift becomes a wobble of pitch
and level. A high voice suffers most, since most of its power is there. The other harmonics are
left alone, because they carry the first formant.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats, Ints, moving_average
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains

_SMOOTHING_S = 0.1
_GAP_PERIODS = 1.5

Phasors = NDArray[np.complexfloating]


class _Cycles(NamedTuple):
    """The pitch cycles of the voiced part, padded with a silent grain at either end."""

    span: slice
    counts: Ints  # of samples from each grain to the next
    later: Floats  # by sample: the window of the grain after it
    wave: Phasors  # by sample: one turn from grain to grain


def lock_fundamentals(sounds: Sequence[Floats], grains: Sequence[Grains]) -> list[Floats]:
    measured = list(map(measure_fundamental, sounds, grains))
    phase = mean_phase(measured)
    return [lock_fundamental(*unit, phase) for unit in zip(sounds, grains, measured, strict=True)]


def mean_phase(measured: Iterable[Phasors]) -> complex:
    """Return the speaker's mean phase as a unit phasor. Locking to it keeps their pulse shape."""
    return np.exp(1j * np.angle(sum(each.sum() for each in measured)))


def measure_fundamental(samples: Floats, grains: Grains) -> Phasors:
    """Return the fundamental's complex amplitude in each grain."""
    span, counts, later, wave = _cycles(len(samples), grains)
    starts = np.minimum(np.cumsum(counts) - counts, len(later) - 1)
    turned = samples[span] * wave.conj()
    rising = np.add.reduceat(turned * later, starts)
    falling = np.add.reduceat(turned, starts) - rising
    return 4 * (rising[:-1] + falling[1:]) / np.maximum(counts[:-1] + counts[1:], 2)


def lock_fundamental(samples: Floats, grains: Grains, measured: Phasors, phase: complex) -> Floats:
    span, counts, later, wave = _cycles(len(samples), grains)
    width = 2 * round(_SMOOTHING_S / 2 * SAMPLE_RATE_HZ / float(np.median(grains.periods))) + 1
    wanted = moving_average(np.abs(measured), width) * phase
    # Beside a gap in corrected marks, what was measured is no fundamental.
    is_regular = np.maximum(counts[:-1], counts[1:]) < _GAP_PERIODS * grains.periods
    changes = np.pad((wanted - measured) * is_regular, 1).astype(np.complex64)
    by_sample = changes[:-1].repeat(counts) + np.diff(changes).repeat(counts) * later
    out = samples.copy()
    out[span] += (by_sample * wave).real
    return out


def _cycles(length: int, grains: Grains) -> _Cycles:
    centres, periods = grains.centres, grains.periods
    knots = np.concatenate([[centres[0] - periods[0]], centres, [centres[-1] + periods[-1]]])
    edges = np.maximum.accumulate(np.ceil(knots).astype(np.intp).clip(0, length))
    counts, steps = np.diff(edges), np.diff(knots)
    shares = (np.arange(edges[0], edges[-1]) - knots[:-1].repeat(counts)) / steps.repeat(counts)
    angles = (2 * np.pi * shares).astype(np.float32)
    wave = np.cos(angles) + 1j * np.sin(angles)
    return _Cycles(slice(edges[0], edges[-1]), counts, np.sin(angles / 4) ** 2, wave)
