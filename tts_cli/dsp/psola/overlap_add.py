"""Pitch-synchronous overlap-add in the time domain (TD-PSOLA), as whole-array operations."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats

LONGEST_HALF_WIDTH = 640
MARGIN = LONGEST_HALF_WIDTH + 8  # the samples that must lie beyond the outermost grains
_BLOCK = 96  # grains at a time, so that the work stays in the processor's cache
_WIDTH_STEP = 16
_WIDEST = 1.2  # a grain's half width, in target periods


class Grains(NamedTuple):
    """The pitch pulses to make, each from the source around a centre. All but gains are samples."""

    centres: Floats
    source_periods: Floats
    times: Floats
    target_periods: Floats
    gains: Floats  # 1 keeps about the source's loudness


def td_psola(out: Floats, source: NDArray[Any], grains: Grains, tap_count: int) -> None:
    """Add the grains to `out` by TD-PSOLA. Both arrays need `add_grains`'s margins."""
    half_widths, levelling = grain_shape(grains.source_periods, grains.target_periods)
    centres, times, gains = grains.centres, grains.times, grains.gains * levelling
    add_grains(
        out,
        source,
        centres=centres,
        half_widths=half_widths,
        times=times,
        gains=gains,
        tap_count=tap_count,
    )


def add_grains(
    out: Floats,
    source: NDArray[Any],
    *,
    centres: Floats,
    half_widths: Floats,
    times: Floats,
    gains: Floats,
    tap_count: int = 4,
) -> None:
    """Add to `out` the Hann-windowed grain around each centre, placed at each (ascending) time.

    All are in samples, and centres and times may lie between samples. Both arrays need MARGIN
    samples beyond the outermost grains. Samples are read through 2, 4 or more taps. Even 2 dull
    only what lies above a quarter of the sample rate, and take half the time of 4.
    """
    places = np.rint(times).astype(np.intp)
    reads = centres + (places - times)
    firsts = reads.astype(np.intp)
    fractions = reads - firsts
    weights = _taps(fractions, tap_count)
    taps = (weights * gains).astype(np.float32)[:, :, None]
    firsts -= len(taps) // 2 - 1
    halves = np.minimum(np.maximum(half_widths + 0.5, 1), LONGEST_HALF_WIDTH).astype(np.intp)
    for start in range(0, len(places), _BLOCK):
        block = slice(start, start + _BLOCK)
        reach = -(-int(halves[block].max()) // _WIDTH_STEP) * _WIDTH_STEP
        width = 2 * reach
        rows = _rows(source, width + len(taps))[firsts[block] - reach]
        rows = rows.astype(np.float32, copy=False)
        grains = rows[:, :width] * taps[0, block]
        for tap in range(1, tap_count):
            grains += rows[:, tap : tap + width] * taps[tap, block]
        grains *= _windows(reach).take(halves[block], axis=0)
        starts = places[block] - reach
        # Grains this many apart do not overlap, so each such set is added in one step.
        stride = int((starts.searchsorted(starts + width) - np.arange(len(starts))).max())
        slots = _rows(out, width)
        for first in range(stride):
            slots[starts[first::stride]] += grains[first::stride]


def grain_shape(source_periods: Floats, target_periods: Floats) -> tuple[Floats, Floats]:
    """Return the half widths and the gains that keep the spectral envelope and the loudness."""
    half_widths = np.minimum(source_periods, _WIDEST * target_periods)
    # Grains set further apart spread the same energy over more time.
    return half_widths, np.sqrt(np.maximum(target_periods / source_periods, 1.0))


def _rows(samples: NDArray[Any], width: int) -> NDArray[Any]:
    """Return a view whose row i starts at sample i; cheaper than a sliding_window_view."""
    shape, strides = (len(samples) - width + 1, width), (samples.itemsize,) * 2
    return np.ndarray(shape, samples.dtype, samples.data, 0, strides)


def _taps(fraction: Floats, count: int) -> Floats:
    """Return (count, grains) interpolation weights: linear, cubic convolution or Lanczos."""
    rest = 1 - fraction
    if count == 2:
        return np.array([rest, fraction])
    if count == 4:
        before, after = -0.7 * fraction * rest * rest, -0.7 * fraction * fraction * rest
        step = fraction * fraction * (3 - 2 * fraction)
        return np.array([before, 1 - step - after, step - before, after])
    distances = (np.arange(1 - count // 2, 1 + count // 2)[:, None] - fraction).astype(np.float32)
    return np.sinc(distances) * np.sinc(2 * distances / count)


@lru_cache(maxsize=LONGEST_HALF_WIDTH // _WIDTH_STEP)
def _windows(reach: int) -> Floats:
    """Return a table whose row h is the Hann window of half width h, in 2 * reach samples."""
    distance = np.abs(np.arange(-reach, reach, dtype=np.float32))
    halves = np.maximum(np.arange(reach + 1, dtype=np.float32), 1)[:, None]
    return 0.5 + 0.5 * np.cos(np.float32(np.pi) * np.minimum(distance / halves, 1))
