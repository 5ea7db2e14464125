"""Zero-phase filtering of a whole signal in the frequency domain."""

from collections.abc import Callable

import numpy as np

from tts_cli.dsp.arrays import Floats


def filter_by(samples: Floats, rate_hz: int, response: Callable[[Floats], Floats]) -> Floats:
    """Return the samples with each frequency scaled by `response(hz)`."""
    size = 1 << (len(samples) + rate_hz // 16).bit_length()
    gains = response(np.fft.rfftfreq(size, 1 / rate_hz))
    return np.fft.irfft(np.fft.rfft(samples, size) * gains, size)[: len(samples)]


def high_pass_response(hz: Floats, cutoff_hz: float) -> Floats:
    """Return gains that rise smoothly from 0 at 0.6 of the cutoff to 1 at the cutoff."""
    return np.sin(np.pi / 2 * np.clip(2.5 * hz / cutoff_hz - 1.5, 0, 1)) ** 2


def high_pass(samples: Floats, rate_hz: int, cutoff_hz: float) -> Floats:
    return filter_by(samples, rate_hz, lambda hz: high_pass_response(hz, cutoff_hz))


def band_pass(samples: Floats, rate_hz: int, low_hz: float, high_hz: float) -> Floats:
    return filter_by(
        samples,
        rate_hz,
        lambda hz: high_pass_response(hz, low_hz) * (1 - high_pass_response(hz, high_hz / 0.6)),
    )
