"""The losses: on the network's outputs, and between its sound and a recording."""

from functools import cache
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_cli.building.neural.batches import Batch
from tts_cli.building.neural.precision import FAST_TYPE
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, NOISE
from tts_cli.dsp.vocoder.layout import RATE_HZ

# The window, the hop and the mel bands. The first shows the course of each pitch period and of a
# burst, and the last the harmonics.
RESOLUTIONS = ((96, 48, 12), (320, 120, 48), (1024, 256, 128))
_FLOOR_POWER = 10 ** (-80 / 10)
_PEAK_EMPHASIS = 0.15
_PHASE_TOP_HZ = 4000  # above it, the pitch marks are not exact enough


class Spectra(NamedTuple):
    log_mels: list[Tensor]  # for each resolution: log amplitudes by frame and band
    short_time: Tensor  # the middle one's spectra, by frame, bin, and real or imaginary part


def spectra_of(samples: Tensor) -> Spectra:
    log_mels, spectra = [], []
    for length, hop, bands in RESOLUTIONS:
        window, filters = _analysis(length, bands)
        spectra.append(torch.view_as_real(torch.fft.rfft(samples.unfold(0, length, hop) * window)))
        powers = spectra[-1].flatten(1).square().to(FAST_TYPE) @ filters
        log_mels.append(0.5 * torch.log(powers.float() + _FLOOR_POWER))
    return Spectra(log_mels, spectra[1][:, : _PHASE_TOP_HZ * RESOLUTIONS[1][0] // RATE_HZ])


def mel_loss(made: Spectra, real: Spectra) -> Tensor:
    """Return the mean L1 distance of the log-mel spectra. Peaks count for more than silence."""
    distances = []
    for ours, theirs in zip(made.log_mels, real.log_mels, strict=True):
        weights = torch.exp(_PEAK_EMPHASIS * torch.maximum(ours.detach(), theirs))
        distances.append(((ours - theirs).abs() * weights).sum() / weights.sum())
    return torch.stack(distances).mean()


def phase_loss(made: Spectra, real: Spectra) -> Tensor:
    """Return one less the mean cosine between the bins, of which the loud ones count most."""
    ours, theirs = (each.short_time.square().sum(-1) + 1e-5 for each in (made, real))
    cosines = (made.short_time * real.short_time).sum(-1) * (ours * theirs).rsqrt()
    weights = theirs**0.25
    return 1 - (cosines * weights).sum() / weights.sum()


def timing_loss(logits: Tensor, batch: Batch) -> Tensor:
    """Return the cross-entropy of the knots' shares of each part's time."""
    parts, shares = torch.from_numpy(batch.parts), torch.from_numpy(batch.time_shares)
    totals = torch.zeros(int(parts.max()) + 1).index_add(0, parts, logits.exp())
    log_shares = logits - totals.index_select(0, parts).log()
    return (shares * ((shares + 1e-9).log() - log_shares)).sum() / shares.sum()


def regression_loss(outputs: Tensor, batch: Batch) -> Tensor:
    """Return the L1 distance of the envelopes, of their changes, and of the shares of noise."""
    misses = outputs[:, : NOISE.stop] - torch.from_numpy(batch.targets)
    weights = torch.from_numpy(batch.target_weights)
    static = misses[:, ENVELOPE].abs().mean(1) + 0.15 * misses[:, NOISE].abs().mean(1)
    dynamic = misses[:, ENVELOPE].diff(dim=0).abs().mean(1) * weights[1:] * weights[:-1]
    return ((static * weights).sum() + 0.5 * dynamic.sum()) / weights.sum()


def roughness_loss(outputs: Tensor) -> Tensor:
    """Return the curvature of the envelopes over frequency. It leaves peaks to the formants."""
    return 3 * (outputs[:, ENVELOPE] - outputs[:, ENVELOPE].mean(0)).diff(n=2).abs().mean()


@cache
def _analysis(length: int, bands: int) -> tuple[Tensor, Tensor]:
    """Return a window of unit power, and triangular filters on a spectrum's squared parts."""
    window, bins_hz = torch.hann_window(length), np.fft.rfftfreq(length, 1 / RATE_HZ)
    centres_hz = np.geomspace(1000, 1000 + RATE_HZ / 2, bands) - 1000
    filters = np.array([np.interp(bins_hz, centres_hz, unit) for unit in np.eye(bands)]).T
    filters /= filters.sum(axis=0)
    return window / window.norm(), torch.tensor(filters.repeat(2, axis=0), dtype=FAST_TYPE)
