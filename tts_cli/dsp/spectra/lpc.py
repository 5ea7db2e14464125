"""Linear prediction by the autocorrelation method, for many frames at once."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Floats, centred_frames, hann


def lpc(frames: Floats, order: int) -> Floats:
    """Return each windowed row's inverse filter, [1, a1, ... a_order]; [1, 0, ...] for silence."""
    size = 1 << (frames.shape[1] + order).bit_length()
    return levinson(autocorrelations(frames, size)[:, : order + 1])


def autocorrelations(frames: Floats, size: int) -> Floats:
    """Return each row's circular autocorrelation, by an FFT of `size` points."""
    return np.fft.irfft(np.abs(np.fft.rfft(frames, size)) ** 2, size)


def levinson(correlation: Floats) -> Floats:
    """Return the inverse filter for each row of autocorrelations, by Levinson-Durbin."""
    filters = np.zeros(correlation.shape)
    filters[:, 0] = 1
    # A trace of white noise keeps the filter stable on pure tones and on silence.
    error = correlation[:, 0].astype(float) * (1 + 1e-7) + 1e-20
    for step in range(1, correlation.shape[1]):
        reflection = -np.einsum("ij,ij->i", filters[:, :step], correlation[:, step:0:-1]) / error
        filters[:, : step + 1] += reflection[:, None] * filters[:, step::-1]
        error *= 1 - reflection**2
    return filters


def residual(samples: Floats, rate_hz: int) -> Floats:
    """Return the LPC residual of the pre-emphasized samples."""
    hop, length, order = rate_hz // 200, rate_hz // 40, 2 + rate_hz // 1000
    emphasized = np.diff(samples, prepend=0.0)
    filters = lpc(centred_frames(emphasized, length, hop) * hann(length), order)
    padded = np.pad(emphasized, (order, len(filters) * hop - len(samples)))
    history = sliding_window_view(padded, order + 1).reshape(len(filters), hop, order + 1)
    return np.einsum("fnk,fk->fn", history, filters[:, ::-1]).ravel()[: len(samples)]
