"""The standard tone models of Xue and Cai (2005): a quartic in Hz for each five-level shape.

A printed model is used if its curve meets its digits. Any other shape, and any model that is
damaged in print, is refitted from a sound model of the same family.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import polynomial

from tts_cli.dsp.arrays import Floats

MALE_RANGE_HZ = (100.0, 200.0)  # levels 1 and 5
FEMALE_RANGE_HZ = (145.0, 305.0)
TOLERANCE_LEVELS = 0.25

_SHARES = np.linspace(0, 1, 101)
_SIGNS = np.array([1, 1, -1, 1, -1])

# Tables 1 to 4: a + bx - cx² + dx³ - ex⁴, for a man and for a woman.
_Coefficients = tuple[float, float, float, float, float]
_LEVEL = (29.5, 145.6, 257.4, 146.8)
PRINTED: dict[str, tuple[_Coefficients, _Coefficients]] = {
    "11": ((100, *_LEVEL), (145, *_LEVEL)),
    "22": ((125, *_LEVEL), (185, *_LEVEL)),
    "33": ((150, *_LEVEL), (225, *_LEVEL)),
    "44": ((175, *_LEVEL), (265, *_LEVEL)),
    "55": ((200, *_LEVEL), (305, *_LEVEL)),
    "13": ((100, 24, 136.95, 535.65, 384), (145, 38.4, 219.12, 857.04, 614.4)),
    "14": ((100, 36, 205.425, 803.475, 576), (145, 57.6, 328.68, 1285.56, 921.6)),
    "15": ((100, 47.2, 269.335, 1053.445, 755.2), (145, 76.8, 438.24, 1714.08, 1228.8)),
    "24": ((125, 24, 136.95, 535.65, 384), (185, 38.4, 219.12, 857.04, 614.4)),
    "25": ((125, 35.2, 200.86, 785.62, 563.2), (185, 57.6, 328.68, 1285.56, 921.6)),
    "35": ((150, 23.2, 132.385, 517.795, 371.2), (225, 38.4, 219.12, 857.04, 614.4)),
    "313": ((150, 24.6, 910.02, 1757.064, 872), (225, 24.6, 1137.525, 1986.104, 872)),
    "314": ((150, 24.6, 929.633, 1801.236, 872), (225, 24.6, 1184.595, 2072.812, 872)),
    "315": ((150, 24.6, 957.09, 1855.224, 872), (225, 24.6, 1231.665, 2159.52, 872)),
    "413": ((175, 24.6, 1066.92, 1889.58, 872), (265, 24.6, 1349.34, 2157.884, 872)),
    "414": ((175, 24.6, 1097.516, 1945.204, 872), (265, 24.6, 1412.1, 2257.68, 872)),
    "415": ((175, 24.6, 1135.172, 2009.008, 872), (265, 24.6, 1474.86, 2362.384, 872)),
    "513": ((200, 24.6, 1213.622, 2013.916, 872), (305, 24.6, 1557.233, 2326.392, 872)),
    "514": ((200, 24.6, 1242.648, 2066.268, 872), (305, 24.6, 1643.528, 2452.364, 872)),
    "515": ((200, 24.6, 1278.735, 2126.8, 872), (305, 24.6, 1710.21, 2560.34, 872)),
    "424": ((175, 24.6, 911.589, 1758.7, 872), (265, 24.6, 1141.448, 1987.74, 872)),
    "425": ((175, 24.6, 935.909, 1809.416, 872), (265, 24.6, 1192.44, 2080.992, 872)),
    "524": ((200, 24.6, 1074.765, 1897.76, 872), (305, 24.6, 1368.953, 2175.88, 872)),
    "525": ((200, 24.6, 1103.792, 1951.748, 872), (305, 24.6, 1427.79, 2275.676, 872)),
    "535": ((200, 24.6, 682.515, 1510.028, 872), (305, 24.6, 1139.094, 1986.104, 872)),
    "31": ((145, 120.5, 558.4, 680, 338.7), (220, 120.5, 58.4, 619, 38.7)),
    "41": ((170, 120.5, 558.4, 705, 338.7), (260, 120.5, 58.4, 659, 38.7)),
    "51": ((195, 120.5, 558.4, 730, 338.7), (300, 120.5, 58.4, 699, 38.7)),
    "42": ((170, 120.5, 558.4, 730, 338.7), (260, 120.5, 58.4, 699, 38.7)),
    "52": ((195, 120.5, 558.4, 705, 338.7), (300, 120.5, 58.4, 659, 38.7)),
    "53": ((195, 120.5, 558.4, 730, 338.7), (300, 120.5, 58.4, 699, 38.7)),
}


def quartic_heights(shape: str, points: int, *, female: bool) -> Floats:
    """Return the curve (points,) of a 2- or 3-digit shape, from 0 at level 1 to 1 at level 5."""
    return polynomial.polyval(np.linspace(0, 1, points), _model(shape, female))


def is_refitted(shape: str, *, female: bool) -> bool:
    return (
        shape not in PRINTED
        or miss_levels(shape, _published_model(shape, female)) > TOLERANCE_LEVELS
    )


def miss_levels(shape: str, coefficients: Floats) -> float:
    """Return the largest distance, in levels, of the curve's turning points from the digits."""
    curve = polynomial.polyval(_SHARES, coefficients)
    if len(shape) == 3:
        turn = int(curve.argmin())
        reached = [curve[0], curve[turn], curve[turn:].max()]
    elif shape[0] < shape[1]:
        reached = [curve.min(), curve.max()]
    else:
        reached = [curve.max(), curve.min()]
    return float(4 * np.abs(reached - _digit_heights(shape)).max())


@lru_cache(maxsize=512)
def _model(shape: str, female: bool) -> Floats:
    return (
        _refit_model(shape)
        if is_refitted(shape, female=female)
        else _published_model(shape, female)
    )


def _published_model(shape: str, female: bool) -> Floats:
    low_hz, high_hz = FEMALE_RANGE_HZ if female else MALE_RANGE_HZ
    return (_SIGNS * PRINTED[shape][female] - [low_hz, 0, 0, 0, 0]) / (high_hz - low_hz)


def _refit_model(shape: str) -> Floats:
    """Return coefficients fitted to the family's model, stretched to meet the shape's digits."""
    heights = _digit_heights(shape)
    family = "314" if len(shape) == 3 else "35" if shape[0] < shape[1] else "52"
    curve = polynomial.polyval(_SHARES, _published_model(family, female=False))
    segments = np.split(curve, [curve.argmin()]) if len(shape) == 3 else [curve]
    stretched = []
    for segment, start, end in zip(segments, heights[:-1], heights[1:], strict=True):
        progress = (segment - segment.min()) / np.ptp(segment)
        stretched.append(
            start + (end - start) * (progress if segment[0] < segment[-1] else 1 - progress)
        )
    return polynomial.polyfit(_SHARES, np.concatenate(stretched), 4)


def _digit_heights(shape: str) -> Floats:
    return (np.array([int(digit) for digit in shape]) - 1) / 4
