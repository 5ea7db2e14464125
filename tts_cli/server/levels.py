"""The five-level tone scale (Chao tone numbers), mapped to a speaker's F0 range."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.prosody.contour_coding import USUAL_WIDTH, encode_contours
from tts_cli.prosody.plan import HIGHEST_HZ, LOWEST_HZ, Row
from tts_cli.prosody.shapes import GRID, contours_hz

POINTS = 13  # one on every half, third and quarter, where tones turn
_PLACES = np.linspace(0, 1, POINTS)


@dataclass(frozen=True)
class ToneScale:
    """Five levels evenly spaced in semitones, so that a drawn contour suits any voice."""

    low_hz: float  # level 1
    high_hz: float  # level 5

    def levels(self, rows: Sequence[Row]) -> Floats:
        """Return the contours of the voiced parts in levels, shaped (syllables, POINTS)."""
        hz = contours_hz(rows)[:, :: (len(GRID) - 1) // (POINTS - 1)]
        return 1 + 4 * np.log(hz / self.low_hz) / np.log(self.high_hz / self.low_hz)

    def with_contour(self, row: Row, levels: Sequence[float]) -> Row:
        heights = (np.interp(_PLACES, np.linspace(0, 1, len(levels)), levels) - 1) / 4
        hz = (self.low_hz * (self.high_hz / self.low_hz) ** heights).clip(LOWEST_HZ, HIGHEST_HZ)
        width_hz = USUAL_WIDTH * (self.high_hz - self.low_hz)
        lows, highs, details = encode_contours(hz[None], [row.shape], width_hz)
        return replace(
            row,
            low_hz=float(lows[0]),
            high_hz=float(highs[0]),
            detail_semitones=tuple(details[0].tolist()),
        )
