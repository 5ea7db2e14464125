"""Polyphase windowed-sinc resampling, of a whole signal or chunk by chunk."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import ceil, gcd

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Floats

_ZERO_CROSSINGS = 24
_PASSBAND = 0.95
_KAISER_BETA = 8.0


def resample(samples: Floats, from_hz: int, to_hz: int) -> Floats:
    return np.concatenate([samples[:0], *resample_stream([samples], from_hz, to_hz)])


def resample_stream(chunks: Iterable[Floats], from_hz: int, to_hz: int) -> Iterator[Floats]:
    """Yield round(n * to_hz / from_hz) samples in all, the same however the input is cut."""
    if from_hz == to_hz:
        yield from chunks
        return
    common = gcd(from_hz, to_hz)
    up, down = to_hz // common, from_hz // common
    kernels = _kernels(up, down)
    half = kernels.shape[1] // 2
    held: Floats = np.zeros(half, np.float32)
    dropped = taken = made = 0

    def make(until: int) -> Floats:
        out = np.empty(until - made, held.dtype)
        rows = sliding_window_view(held, kernels.shape[1])
        # Outputs `up` apart share a kernel, so each phase is one strided matrix product.
        for offset in range(min(up, len(out))):
            first, phase = divmod((made + offset) * down, up)
            count = len(out[offset::up])
            inputs = rows[first - dropped :: down][:count]
            out[offset::up] = np.einsum("ij,j->i", inputs, kernels[phase].astype(held.dtype))
        return out

    for chunk in chunks:
        held = np.concatenate([held, chunk])
        taken += len(chunk)
        ready = (taken - half - 1) * up // down
        if ready > made:
            yield make(ready)
            made = ready
            spent = made * down // up - dropped
            held, dropped = held[spent:], dropped + spent
    held = np.pad(held, (0, 2 * half + 2))
    yield make(max(made, round(taken * up / down)))


@lru_cache(maxsize=4)
def _kernels(up: int, down: int) -> Floats:
    """Return a Kaiser-windowed sinc for each of the `up` phases between two input samples."""
    cutoff = _PASSBAND * min(1.0, up / down)
    half = ceil(_ZERO_CROSSINGS / cutoff)
    distance = np.arange(-half, half + 1) - np.arange(up)[:, None] / up
    taper = np.i0(_KAISER_BETA * np.sqrt(np.maximum(0, 1 - (distance / (half + 1)) ** 2)))
    kernels = np.sinc(cutoff * distance) * taper
    return kernels / kernels.sum(axis=1, keepdims=True)
