"""Second-order resonators, with coefficients interpolated from frame to frame."""

import numpy as np
from scipy.linalg.blas import dtbsv

from tts_cli.dsp.arrays import Floats


class Resonators:
    """Filters for signals of `frame_count` frames; each takes one setting for each frame."""

    def __init__(self, frame_count: int, frame_length: float, rate_hz: int) -> None:
        self.rate_hz = rate_hz
        self.length = round(frame_count * frame_length)
        self._frame_starts = np.arange(frame_count) * frame_length
        self._positions = np.arange(self.length, dtype=float)

    def glide(self, by_frame: Floats) -> Floats:
        """Return a value for each sample, interpolated linearly between the frames' starts."""
        return np.interp(self._positions, self._frame_starts, by_frame)

    def resonate(self, samples: Floats, hz: Floats, bandwidth_hz: Floats) -> Floats:
        """Apply Klatt's resonator y[n] = A x[n] + B y[n-1] + C y[n-2], of unit gain at 0 Hz."""
        b, c = self._coefficients(hz, bandwidth_hz)
        return _recursive_filter((1 - b - c) * samples, b, c)

    def antiresonate(self, samples: Floats, hz: Floats, bandwidth_hz: Floats) -> Floats:
        """Apply the exact inverse of `resonate`."""
        b, c = self._coefficients(hz, bandwidth_hz)
        return (samples - b * _delayed(samples, 1) - c * _delayed(samples, 2)) / (1 - b - c)

    def band_pass(self, samples: Floats, hz: Floats, bandwidth_hz: Floats) -> Floats:
        """Apply the poles of `resonate`, with a gain of 1 at the peak and 0 at 0 Hz."""
        b, c = self._coefficients(hz, bandwidth_hz)
        return _recursive_filter((1 + c) / 2 * (samples - _delayed(samples, 2)), b, c)

    def low_pass(self, samples: Floats, loss_db: Floats, at_hz: float) -> Floats:
        """Apply one real pole, placed so that `at_hz` loses `loss_db` and 0 Hz nothing."""
        excess = 10 ** (loss_db / 10) - 1
        spread = 1 - np.cos(2 * np.pi * at_hz / self.rate_hz)
        pole = self.glide(excess / (excess + spread + np.sqrt(spread * (spread + 2 * excess))))
        return _recursive_filter((1 - pole) * samples, pole, np.zeros(self.length))

    def _coefficients(self, hz: Floats, bandwidth_hz: Floats) -> tuple[Floats, Floats]:
        radius = np.exp(-np.pi * bandwidth_hz / self.rate_hz)
        b = 2 * radius * np.cos(2 * np.pi * hz / self.rate_hz)
        return self.glide(b), self.glide(-(radius**2))


def _recursive_filter(samples: Floats, b: Floats, c: Floats) -> Floats:
    """Return y[n] = x[n] + b[n] y[n-1] + c[n] y[n-2], solved as a banded triangular system."""
    bands = np.zeros((3, len(samples)), order="F")
    bands[1, :-1], bands[2, :-2] = -b[1:], -c[2:]
    return dtbsv(2, bands, samples, lower=True, diag=True)


def _delayed(samples: Floats, count: int) -> Floats:
    return np.concatenate([np.zeros(count), samples[:-count]])
