"""Mel-cepstra as HTS has them: the cepstrum of a minimum-phase filter on an all-pass warped axis.

Each function gives a matrix, which multiplies rows from the right.
"""

from functools import cache

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.vocoder.layout import ALL_PASS, BIN_HZ, COEFFICIENTS

_BIN_RADIANS = np.linspace(0, np.pi, len(BIN_HZ))


def _warped(radians: Floats, all_pass: float) -> Floats:
    return radians + 2 * np.arctan2(all_pass * np.sin(radians), 1 - all_pass * np.cos(radians))


def _angles(all_pass: float, radians: Floats = _BIN_RADIANS) -> Floats:
    return np.outer(np.arange(COEFFICIENTS), _warped(radians, all_pass))


@cache
def to_log_amplitudes() -> Floats:
    return np.cos(_angles(ALL_PASS)).astype(np.float32)


@cache
def to_phases() -> Floats:
    return -np.sin(_angles(ALL_PASS)).astype(np.float32)


@cache
def from_log_amplitudes() -> Floats:
    """Return the least-squares fit to log amplitudes, weighted evenly along the warped axis."""
    weighted = np.cos(_angles(ALL_PASS)) * np.gradient(_warped(_BIN_RADIANS, ALL_PASS))
    weighted[:, [0, -1]] /= 2
    return np.linalg.solve(weighted @ np.cos(_angles(ALL_PASS)).T, weighted).T.astype(np.float32)


@cache
def formant_scaling(factor: float) -> Floats:
    """Return the VTLN matrix that scales low frequencies by `factor` and keeps the top."""
    sources = _warped(_BIN_RADIANS, (1 - factor) / (1 + factor))
    return np.cos(_angles(ALL_PASS, sources)).astype(np.float32) @ from_log_amplitudes()
