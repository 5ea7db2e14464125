"""Time scaling of unvoiced sound by cross-fade or phase randomization, which add no pitch."""

import random
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats

MILD_STRETCH = 1.5  # up to here no stretch of the noise is heard more than twice


def fit_noise(noise: NDArray[Any], length: int, *, head_share: float = 0.25) -> Floats:
    """Return `noise` made `length` samples long, with its attack and its end unchanged."""
    size = len(noise)
    if length > MILD_STRETCH * size:
        return _lengthen(noise.astype(np.float32), length)
    if length == size:
        return noise.astype(np.float32)
    # One cross-fade, from the noise laid at the start to the noise laid at the end.
    shorter = min(length, size)
    blend = shorter // 64 * 16
    kept = min(max(0, length - size) + int(head_share * shorter), size - blend)
    out = np.concatenate((noise[:kept], noise[kept + size - length :]), dtype=np.float32)
    rise = fade_in(blend)
    middle = out[kept : kept + blend]
    middle *= rise
    middle += noise[kept : kept + blend] * rise[::-1]
    return out


@lru_cache(maxsize=256)
def fade_in(length: int) -> Floats:
    """Return a quarter sine, which with its mirror image makes an equal-power cross-fade."""
    step = np.float32(np.pi / 2 / max(length, 1))
    return np.sin((np.arange(length, dtype=np.float32) + 0.5) * step)


def _lengthen(noise: Floats, length: int) -> Floats:
    """Fill the middle with noise of its own spectrum and new phases, so that nothing repeats."""
    blend = len(noise) // 4
    if blend < 8:
        return np.pad(noise, (length - len(noise), 0))
    core = noise[blend : 3 * blend]
    span = length - len(noise) + 2 * blend
    size = 1 << span.bit_length()
    tapered = core * np.concatenate((fade_in(blend), fade_in(blend)[::-1]))
    filling = np.fft.irfft(np.abs(np.fft.rfft(tapered, size)) * _random_phases(size))[:span]
    filling *= np.sqrt(float(core @ core) / len(core) * span / (float(filling @ filling) + 1e-20))
    rise = fade_in(blend)
    filling[:blend] = filling[:blend] * rise + core[:blend] * rise[::-1]
    filling[-blend:] = filling[-blend:] * rise[::-1] + core[blend:] * rise
    return np.concatenate([noise[:blend], filling, noise[3 * blend :]], dtype=np.float32)


@lru_cache(maxsize=8)
def _random_phases(size: int) -> NDArray[np.complex64]:
    # Importing numpy.random would cost more start-up time than a sentence takes.
    draws = np.frombuffer(random.Random(size).randbytes(size // 2 + 1), np.uint8)
    return np.exp(2j * np.pi / 256 * draws).astype(np.complex64)
