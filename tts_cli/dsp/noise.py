"""Changing the length of unvoiced sound without giving it a pitch."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats


def fit_noise(noise: NDArray[Any], length: int) -> Floats:
    """Make `noise` `length` samples long, keeping its attack and its end as they are."""
    if length > len(noise):
        return _lengthen(noise.astype(np.float32), length)
    out = noise[len(noise) - length :].astype(np.float32)
    if length < len(noise):
        kept, blend = length // 4, length // 3
        rise = fade_in(blend)
        out[:kept] = noise[:kept]
        middle = out[kept : kept + blend]
        middle *= rise
        middle += noise[kept : kept + blend] * rise[::-1]
    return out


@lru_cache(maxsize=256)
def fade_in(length: int) -> Floats:
    """A quarter sine: with its mirror image it keeps the power of unrelated noises constant."""
    return np.sin(
        (np.arange(length, dtype=np.float32) + 0.5) * np.float32(np.pi / 2 / max(length, 1))
    )


def _lengthen(noise: Floats, length: int) -> Floats:
    """Fill the middle with noise of its own spectrum and new phases, so that nothing repeats."""
    blend = len(noise) // 4
    if blend < 8:
        return np.pad(noise, (length - len(noise), 0))
    core = noise[blend : 3 * blend]
    span = length - len(noise) + 2 * blend
    magnitude = np.abs(np.fft.rfft(core * np.hanning(len(core)), span))
    phase = np.random.default_rng(length).uniform(0, 2 * np.pi, len(magnitude))
    filling = np.fft.irfft(magnitude * np.exp(1j * phase), span)
    filling *= core.std() / (filling.std() + 1e-12)
    rise = fade_in(blend)
    filling[:blend] = filling[:blend] * rise + core[:blend] * rise[::-1]
    filling[-blend:] = filling[-blend:] * rise[::-1] + core[blend:] * rise
    return np.concatenate([noise[:blend], filling, noise[3 * blend :]]).astype(np.float32)
