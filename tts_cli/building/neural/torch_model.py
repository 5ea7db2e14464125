"""The network and the DDSP synthesizer in PyTorch, with the arithmetic of their NumPy forms."""

from functools import cache

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from tts_cli.dsp.vocoder import ddsp
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, FFT_SIZE, LEAD, LONGEST_NOISE, NOISE, PARAMETERS
from tts_cli.voices.neural.inputs import CATEGORIES, FEATURES
from tts_cli.voices.neural.network import NORM_FLOOR, TAPS, Network


def random_network(width: int, dilations: tuple[int, ...], seed: int) -> Network:
    """Return weights to start from, with which each block changes little."""
    rng, blocks = np.random.default_rng(seed), len(dilations)

    def matrix(rows: int, columns: int, scale: float) -> np.ndarray:
        return np.vstack([rng.normal(0, scale / rows**0.5, (rows, columns)), np.zeros(columns)])

    kernels = rng.normal(0, 0.3, (blocks, TAPS, width))
    kernels[:, TAPS // 2] += 1
    return Network(
        rng.normal(0, 0.1, (sum(CATEGORIES.values()), width)),
        matrix(FEATURES, width, 0.3),
        np.array(dilations),
        kernels,
        np.array([matrix(width, 2 * width, 1) for _ in dilations]),
        np.array([matrix(2 * width, width, 0.2) for _ in dilations]),
        matrix(width, PARAMETERS + 1, 0),
    )


class TorchNetwork(nn.Module):
    """It also has a vector for each speaker, added to the input and to the output."""

    def __init__(self, start: Network, speakers: int) -> None:
        super().__init__()

        def own(array: np.ndarray) -> nn.Parameter:
            return nn.Parameter(torch.tensor(array, dtype=torch.float32))

        self.dilations = [int(each) for each in start.dilations]
        self.embeddings, self.projection = own(start.embeddings), own(start.projection)
        self.kernels, self.expansions, self.contractions = (
            nn.ParameterList(map(own, each)) for each in start[3:6]
        )
        self.head = own(start.head)
        self.speaker_inputs = own(np.zeros((speakers, start.embeddings.shape[1])))
        self.speaker_outputs = own(np.zeros((speakers, PARAMETERS + 1)))

    def forward(self, categories: Tensor, features: Tensor, speakers: Tensor) -> Tensor:
        """Return the outputs by knot. `speakers` are one-hot rows."""
        hidden = functional.embedding_bag(categories, self.embeddings, mode="sum")
        hidden = hidden + _affine(features, self.projection) + speakers @ self.speaker_inputs
        blocks = zip(self.dilations, self.kernels, self.expansions, self.contractions, strict=True)
        for dilation, kernel, expansion, contraction in blocks:
            mixed = _convolved(hidden, kernel, dilation)
            mixed = mixed * torch.rsqrt(mixed.square().mean(1, keepdim=True) + NORM_FLOOR)
            hidden = hidden + _affine(_affine(mixed, expansion).relu(), contraction)
        return _affine(hidden, self.head) + speakers @ self.speaker_outputs

    def exported(self, speaker: int = 0) -> Network:
        """Return the weights for one speaker."""

        def array(weights: Tensor | nn.ParameterList) -> np.ndarray:
            whole = weights if isinstance(weights, Tensor) else torch.stack(list(weights))
            return whole.detach().numpy().copy()

        projection, head = array(self.projection), array(self.head)
        projection[-1] += array(self.speaker_inputs)[speaker]
        head[-1] += array(self.speaker_outputs)[speaker]
        blocks = map(array, (self.kernels, self.expansions, self.contractions))
        return Network._make(
            [array(self.embeddings), projection, np.array(self.dilations), *blocks, head]
        )


def synthesize(
    parameters: Tensor, excitation: ddsp.Excitation, length: int, noise: Tensor | None = None
) -> Tensor:
    """Return the samples that ddsp.add_grains makes, but with new noise unless it is given."""
    times, lengths, heights = map(torch.from_numpy, excitation)
    envelope_basis, noise_basis, phase_basis, taper = _constants()
    starts = times.floor().long()
    noise = torch.randn(len(times), LONGEST_NOISE) if noise is None else noise
    sources = torch.fft.rfft(noise * (torch.arange(LONGEST_NOISE) < lengths[:, None]), FFT_SIZE)
    logits = parameters[:, NOISE].clamp(-30, 30)
    log_pulses = parameters[:, ENVELOPE] @ envelope_basis
    log_pulses = log_pulses - 0.5 * functional.softplus(logits) @ noise_basis
    ratios = torch.exp(0.5 * logits @ noise_basis)
    angles = torch.column_stack([parameters, (times - starts + LEAD).float()]) @ phase_basis
    # Real arithmetic has quicker gradients than complex.
    amplitudes, real, imaginary = log_pulses.exp(), ratios * sources.real, ratios * sources.imag
    real, cosines, sines = (
        real + heights[:, None],
        amplitudes * angles.cos(),
        amplitudes * angles.sin(),
    )
    spectra = torch.complex(real * cosines - imaginary * sines, real * sines + imaginary * cosines)
    grains = torch.fft.irfft(spectra) * taper
    places = (starts[:, None] + torch.arange(FFT_SIZE)).ravel()
    out = torch.zeros(length + LEAD + FFT_SIZE).scatter_add(0, places, grains.ravel())
    return out[LEAD : LEAD + length]


@cache
def _constants() -> tuple[Tensor, ...]:
    return tuple(map(torch.from_numpy, (*ddsp.bases(), ddsp.taper())))


def _affine(rows: Tensor, matrix: Tensor) -> Tensor:
    return torch.addmm(matrix[-1], rows, matrix[:-1])


def _convolved(rows: Tensor, kernel: Tensor, dilation: int) -> Tensor:
    padded = functional.pad(rows, (0, 0, TAPS // 2 * dilation, TAPS // 2 * dilation))
    total = padded[: len(rows)] * kernel[0]
    for tap in range(1, TAPS):
        total = torch.addcmul(total, padded[tap * dilation :][: len(rows)], kernel[tap])
    return total
