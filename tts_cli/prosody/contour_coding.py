"""F0 contour coding for plans: a five-level shape, a range in Hz and a residual in semitones."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.prosody.plan import HIGHEST_HZ, LOWEST_HZ
from tts_cli.prosody.shapes import GRID, shape_curve

USUAL_WIDTH = 0.7  # of one syllable's range, against the speaker's
_CARRIED_OVER = 0.3  # the share of a contour that is mostly carry-over from the tone before
_QUARTIC_POINTS = 13
_FEMALE_ABOVE_HZ = 210.0  # of level 5

# How firmly a range keeps the speaker's usual width, which a level tone says nothing about.
_WIDTH_PRIOR = 0.03


def encode_contours(
    contours_hz: Floats, shapes: Sequence[str], usual_width_hz: float | Floats
) -> tuple[Floats, Floats, Floats]:
    """Return low_hz (n,), high_hz (n,) and detail in semitones (n, points), rounded as in plans."""
    curves = np.array([curve_at(shape, contours_hz.shape[1]) for shape in shapes])
    own = slice(int(_CARRIED_OVER * contours_hz.shape[1]), None)
    curve_means, means_hz = curves[:, own].mean(axis=1), contours_hz[:, own].mean(axis=1)
    centred = curves[:, own] - curve_means[:, None]
    widths = ((centred * contours_hz[:, own]).mean(axis=1) + _WIDTH_PRIOR * usual_width_hz) / (
        (centred * centred).mean(axis=1) + _WIDTH_PRIOR
    )
    widths = np.minimum(
        np.maximum(widths, 0.25 * usual_width_hz), 0.5 * means_hz / (curve_means + 0.01)
    )
    lows = np.rint(means_hz - widths * curve_means).clip(LOWEST_HZ, HIGHEST_HZ)
    highs = np.minimum(lows + np.rint(widths), HIGHEST_HZ)
    return lows, highs, _details(contours_hz, curves, lows, highs)


def quartic_details(shapes: Sequence[str], lows_hz: Floats, highs_hz: Floats) -> Floats:
    """Return the semitones (n, points) that turn each shape into Xue and Cai's curve for it."""
    from tts_cli.prosody.quartic import quartic_heights

    is_female = bool(np.median(highs_hz) > _FEMALE_ABOVE_HZ)
    heights = np.array(
        [quartic_heights(shape, _QUARTIC_POINTS, female=is_female) for shape in shapes]
    )
    contours_hz = np.maximum(lows_hz[:, None] + (highs_hz - lows_hz)[:, None] * heights, LOWEST_HZ)
    curves = np.array([curve_at(shape, _QUARTIC_POINTS) for shape in shapes])
    return _details(contours_hz, curves, lows_hz, highs_hz)


def _details(contours_hz: Floats, curves: Floats, lows_hz: Floats, highs_hz: Floats) -> Floats:
    shapes_hz = lows_hz[:, None] + (highs_hz - lows_hz)[:, None] * curves
    # Adding zero turns -0.0 into 0.0.
    return np.rint(120 * np.log2(contours_hz / shapes_hz)).clip(-240, 240) / 10 + 0.0


@lru_cache(maxsize=256)
def curve_at(shape: str, points: int) -> Floats:
    return np.interp(np.linspace(0, 1, points), GRID, shape_curve(shape))
