"""Griffin-Lim time scaling (LSEE-MSTFTM): iterative reconstruction from STFT magnitudes."""

import numpy as np

from tts_cli.dsp.arrays import Floats, frames_at, hann
from tts_cli.dsp.spectra.stft import fft_size
from tts_cli.dsp.stretching.time_map import TimeMap

_FRAME_S = 0.03
_HOPS_IN_FRAME = 4
_ITERATIONS = 30
_MOMENTUM = 0.9  # overshooting each step saves most of the plain method's hundred iterations


def griffin_lim(samples: Floats, rate_hz: int, time_map: TimeMap, *, start: Floats) -> Floats:
    """Return the time-scaled samples, iterating from the first guess `start`."""
    length = fft_size(_FRAME_S * rate_hz)
    hop = length // _HOPS_IN_FRAME
    window = hann(length).astype(np.float32)
    times, centres = time_map.frames(hop)
    wanted = np.abs(np.fft.rfft(frames_at(samples.astype(np.float32), centres, length) * window))
    inside = slice(length // 2, length // 2 + len(start))
    weight = _overlap_add(np.tile(window**2, (len(times), 1)))[inside]
    estimate: Floats = start.astype(np.float32)
    ahead = estimate
    for _ in range(_ITERATIONS):
        spectra = np.fft.rfft(frames_at(ahead, times, length) * window)
        spectra *= wanted / (np.abs(spectra) + 1e-12)
        improved = _overlap_add(np.fft.irfft(spectra) * window)[inside] / weight
        estimate, ahead = improved, improved + _MOMENTUM * (improved - estimate)
    return estimate


def _overlap_add(frames: Floats) -> Floats:
    pieces = frames.reshape(len(frames), _HOPS_IN_FRAME, -1)
    total = np.zeros((len(frames) + _HOPS_IN_FRAME - 1, pieces.shape[2]), frames.dtype)
    for piece in range(_HOPS_IN_FRAME):
        total[piece : piece + len(frames)] += pieces[:, piece]
    return total.ravel()
