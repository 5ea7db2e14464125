"""Second-order filters whose frequency and bandwidth glide from one frame to the next."""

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
        """One value for each sample, on straight lines between the starts of the frames."""
        return np.interp(self._positions, self._frame_starts, by_frame)

    def resonate(self, samples: Floats, hz: Floats, bandwidth_hz: Floats) -> Floats:
        """Klatt's resonator y[n] = A x[n] + B y[n-1] + C y[n-2], with a gain of 1 at 0 Hz."""
        b, c = self._coefficients(hz, bandwidth_hz)
        return _feed_back((1 - b - c) * samples, b, c)

    def antiresonate(self, samples: Floats, hz: Floats, bandwidth_hz: Floats) -> Floats:
        """The exact inverse of `resonate`."""
        b, c = self._coefficients(hz, bandwidth_hz)
        return (samples - b * _delayed(samples, 1) - c * _delayed(samples, 2)) / (1 - b - c)

    def band_pass(self, samples: Floats, hz: Floats, bandwidth_hz: Floats) -> Floats:
        """The same poles, with a gain of 1 at the peak and none at 0 Hz."""
        b, c = self._coefficients(hz, bandwidth_hz)
        return _feed_back((1 + c) / 2 * (samples - _delayed(samples, 2)), b, c)

    def low_pass(self, samples: Floats, loss_db: Floats, at_hz: float) -> Floats:
        """One real pole, placed so that `at_hz` loses `loss_db` and 0 Hz nothing."""
        excess = 10 ** (loss_db / 10) - 1
        spread = 1 - np.cos(2 * np.pi * at_hz / self.rate_hz)
        pole = self.glide(excess / (excess + spread + np.sqrt(spread * (spread + 2 * excess))))
        return _feed_back((1 - pole) * samples, pole, np.zeros(self.length))

    def _coefficients(self, hz: Floats, bandwidth_hz: Floats) -> tuple[Floats, Floats]:
        radius = np.exp(-np.pi * bandwidth_hz / self.rate_hz)
        b = 2 * radius * np.cos(2 * np.pi * hz / self.rate_hz)
        return self.glide(b), self.glide(-(radius**2))


def _feed_back(samples: Floats, b: Floats, c: Floats) -> Floats:
    """y[n] = x[n] + b[n] y[n-1] + c[n] y[n-2].

    This is a banded triangular system, which BLAS solves in one pass though b and c keep changing.
    """
    bands = np.zeros((3, len(samples)), order="F")
    bands[1, :-1], bands[2, :-2] = -b[1:], -c[2:]
    return dtbsv(2, bands, samples, lower=True, diag=True)


def _delayed(samples: Floats, count: int) -> Floats:
    return np.concatenate([np.zeros(count), samples[:-count]])
