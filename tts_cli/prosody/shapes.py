"""Five-level tone shapes (Chao tone numerals), and their conversion to F0 contours."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.prosody.plan import HIGHEST_HZ, LOWEST_HZ, Row

# Sixty steps put a point on every half, third, quarter and fifth.
GRID = np.linspace(0, 1, 61)

CITATION_SHAPES = {1: "55", 2: "35", 3: "214", 4: "51", 5: "33"}

# From the program in Zhang's thesis: (share of the voiced part, level). Its 514, 351 and 535
# turn in the middle, as every other shape's evenly spaced levels do.
_TURNING_POINTS = {
    "214": ((0, 2), (2 / 3, 1), (1, 4)),
    "211": ((0, 2), (3 / 4, 1), (1, 1)),
    "51": ((0, 5), (1 / 4, 5), (1, 1)),
    "335": ((0, 3), (1 / 3, 3), (1, 5)),
}


@lru_cache(maxsize=1024)
def shape_curve(shape: str) -> Floats:
    """Return the shape on GRID, from 0 at level 1 to 1 at level 5."""
    evenly = zip(np.linspace(0, 1, len(shape)), map(int, shape), strict=True)
    shares, levels = zip(*_TURNING_POINTS.get(shape, evenly), strict=True)
    return (np.interp(GRID, shares, levels) - 1) / 4


def contours_hz(rows: Sequence[Row]) -> Floats:
    """Return F0 of shape (rows, GRID), where GRID spans each syllable's voiced part."""
    low, high = np.array([(row.low_hz, row.high_hz) for row in rows]).T[:, :, None]
    contours = low + (high - low) * np.array([shape_curve(row.shape) for row in rows])
    for count in {len(row.detail_semitones) for row in rows} - {0}:
        which = [i for i, row in enumerate(rows) if len(row.detail_semitones) == count]
        details = np.array([rows[i].detail_semitones for i in which])
        contours[which] *= np.exp2(details @ _interpolation_matrix(count) / 12)
    return contours.clip(LOWEST_HZ, HIGHEST_HZ)


@lru_cache(maxsize=64)
def _interpolation_matrix(count: int) -> Floats:
    """Return the matrix (count, GRID) that interpolates evenly spaced values onto GRID."""
    return np.array([np.interp(GRID, np.linspace(0, 1, count), unit) for unit in np.eye(count)])
