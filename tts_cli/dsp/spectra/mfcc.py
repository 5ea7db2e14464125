"""Mel-frequency cepstral coefficients (MFCCs)."""

import numpy as np

from tts_cli.dsp.arrays import Floats, centred_frames, hann

_BANDS = 26
_LOWEST_HZ = 100.0
_DYNAMIC_RANGE = 1e-5


def mel_cepstra(
    samples: Floats, rate_hz: int, *, hop: int, count: int = 13, top_hz: float = 7000.0
) -> Floats:
    """Return (frames, count) MFCCs. `top_hz` scales the filter bank, for VTLN."""
    length = rate_hz // 40
    size = 1 << length.bit_length()
    frames = centred_frames(np.diff(samples, prepend=0.0), length, hop) * hann(length)
    mels = np.linspace(np.log1p(_LOWEST_HZ / 700), np.log1p(10), _BANDS + 2)
    corners = 700 * np.expm1(mels) * top_hz / 7000
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    triangles = np.array([np.interp(hz, corners[i : i + 3], [0, 1, 0]) for i in range(_BANDS)])
    power = np.abs(np.fft.rfft(frames, size)) ** 2 @ triangles.T
    # A common floor makes digital silence and a quiet room look alike.
    log_power = np.log(power + _DYNAMIC_RANGE * np.percentile(power, 99) * 10 + 1e-20)
    return log_power @ np.cos(np.pi / _BANDS * np.outer(np.arange(_BANDS) + 0.5, np.arange(count)))
