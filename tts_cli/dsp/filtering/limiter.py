"""A look-ahead peak limiter, so that loud sound is never clipped."""

import numpy as np

from tts_cli.dsp.arrays import Floats

CEILING = 0.95
_BLOCK = 256


def limit(samples: Floats) -> Floats:
    """Return the samples themselves if under CEILING; else a copy with its peaks lowered."""
    if not len(samples) or max(samples.max(), -samples.min()) <= CEILING:
        return samples
    starts = np.arange(0, len(samples), _BLOCK)
    peaks = np.pad(np.maximum.reduceat(np.abs(samples), starts), 1)
    # The gain at each block's edge suits both neighbours, so every ramp between edges does too.
    gains = CEILING / np.maximum(np.maximum(peaks[:-1], peaks[1:]), CEILING)
    ramps = np.interp(np.arange(len(samples)), np.arange(len(gains)) * _BLOCK, gains)
    return (samples * ramps).astype(samples.dtype)
