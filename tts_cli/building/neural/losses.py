"""Losses between synthesis and a recording: multi-resolution mel spectra, and phase."""

from functools import cache
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_cli.dsp.vocoder.layout import RATE_HZ

# The window, the hop and the mel bands. The first shows the course of each pitch period and of a
# burst, and the last the harmonics.
RESOLUTIONS = ((96, 48, 12), (320, 120, 48), (1024, 256, 128))
_FLOOR_POWER = 10 ** (-80 / 10)
_PHASE_TOP_HZ = 4000  # above it, the pitch marks are not exact enough


class Spectra(NamedTuple):
    log_mels: list[Tensor]  # for each resolution: log amplitudes by frame and band
    short_time: Tensor  # the middle one's spectra, by frame, bin, and real or imaginary part


def spectra_of(samples: Tensor) -> Spectra:
    log_mels, spectra = [], []
    for length, hop, bands in RESOLUTIONS:
        window, filters = _analysis(length, bands)
        spectra.append(torch.view_as_real(torch.fft.rfft(samples.unfold(0, length, hop) * window)))
        log_mels.append(0.5 * torch.log(spectra[-1].square().flatten(1) @ filters + _FLOOR_POWER))
    return Spectra(log_mels, spectra[1][:, : _PHASE_TOP_HZ * RESOLUTIONS[1][0] // RATE_HZ])


def mel_loss(made: Spectra, real: Spectra) -> Tensor:
    pairs = zip(made.log_mels, real.log_mels, strict=True)
    return torch.stack([(ours - theirs).abs().mean() for ours, theirs in pairs]).mean()


def phase_loss(made: Spectra, real: Spectra) -> Tensor:
    """Return one less the mean cosine between the bins, of which the loud ones count most."""
    ours, theirs = (each.short_time.square().sum(-1) + 1e-5 for each in (made, real))
    cosines = (made.short_time * real.short_time).sum(-1) * (ours * theirs).rsqrt()
    weights = theirs**0.25
    return 1 - (cosines * weights).sum() / weights.sum()


@cache
def _analysis(length: int, bands: int) -> tuple[Tensor, Tensor]:
    """Return a window of unit power, and triangular filters on a spectrum's squared parts."""
    window, bins_hz = torch.hann_window(length), np.fft.rfftfreq(length, 1 / RATE_HZ)
    centres_hz = np.geomspace(1000, 1000 + RATE_HZ / 2, bands) - 1000
    filters = np.array([np.interp(bins_hz, centres_hz, unit) for unit in np.eye(bands)]).T
    filters /= filters.sum(axis=0)
    return window / window.norm(), torch.tensor(filters.repeat(2, axis=0), dtype=torch.float32)
