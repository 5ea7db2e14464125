"""The network and the DDSP synthesizer in PyTorch, with the arithmetic of their NumPy forms."""

from functools import cache

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from tts_cli.dsp.vocoder import ddsp
from tts_cli.dsp.vocoder.ddsp import (
    ENVELOPE,
    FFT_SIZE,
    LEAD,
    LONGEST_NOISE,
    NOISE,
    PARAMETERS,
    PHASE,
)
from tts_cli.voices.neural.inputs import CATEGORIES, FEATURES, KNOTS
from tts_cli.voices.neural.network import NORM_FLOOR, TAPS, Network

# The head is stored divided by these, which makes its steps smaller. Formants must move slowly, or
# they leave their peaks at the start of training and never come back.
_HEAD_STEPS = np.full(PARAMETERS + 1, 0.5, np.float32)
_HEAD_STEPS[ddsp.FORMANT_PLACES.start : ddsp.FORMANT_HEIGHTS.stop] = 0.1


def random_network(width: int, dilations: tuple[int, ...], seed: int) -> Network:
    """Return weights to start from, with which each block changes little."""
    rng, blocks = np.random.default_rng(seed), len(dilations)

    def matrix(rows: int, columns: int, scale: float) -> np.ndarray:
        return np.vstack([rng.normal(0, scale / rows**0.5, (rows, columns)), np.zeros(columns)])

    kernels = rng.normal(0, 0.3, (blocks, TAPS, width))
    kernels[:, TAPS // 2] += 1
    head = matrix(width, PARAMETERS + 1, 0)
    head[-1, ENVELOPE], head[-1, ddsp.FORMANT_HEIGHTS] = np.linspace(-2, -6, ENVELOPE.stop), 0.4
    return Network(
        rng.normal(0, 0.1, (sum(CATEGORIES.values()), width)),
        matrix(FEATURES, width, 0.3),
        matrix(width, KNOTS * width, 0.1),
        np.array(dilations),
        kernels,
        np.array([matrix(width, 2 * width, 1) for _ in dilations]),
        np.array([matrix(2 * width, width, 0.2) for _ in dilations]),
        head,
    )


class TorchNetwork(nn.Module):
    """It also has a vector for each speaker, added to the input and to the output.

    The blocks compute in `block_type`.
    """

    def __init__(
        self, start: Network, speakers: int, block_type: torch.dtype = torch.float32
    ) -> None:
        super().__init__()
        self.block_type = block_type

        def own(array: np.ndarray) -> nn.Parameter:
            return nn.Parameter(torch.tensor(array, dtype=torch.float32))

        self.dilations = [int(each) for each in start.dilations]
        self.embeddings, self.projection, self.spreading = map(own, start[:3])
        self.kernels, self.expansions, self.contractions = (
            nn.ParameterList(map(own, each)) for each in start[4:7]
        )
        self.head_steps = torch.tensor(_HEAD_STEPS)
        self.head = own(start.head / _HEAD_STEPS)
        self.speaker_inputs = own(np.zeros((speakers, start.embeddings.shape[1])))
        self.speaker_outputs = own(np.zeros((speakers, PARAMETERS + 1)))

    def forward(self, categories: Tensor, features: Tensor, speakers: Tensor) -> Tensor:
        """Return the outputs by knot. `speakers` are one-hot rows."""
        return self.decode(self.encode(categories, features, speakers), speakers)

    def encode(
        self, categories: Tensor, features: Tensor, speakers: Tensor, dropout: float = 0.0
    ) -> Tensor:
        """Return the hidden state after the blocks that run on phones."""
        hidden = functional.embedding_bag(categories, self.embeddings, mode="sum")
        hidden = hidden + _affine(features, self.projection) + speakers @ self.speaker_inputs
        phones = self._through(hidden.view(-1, KNOTS, hidden.shape[1]).mean(1), on_knots=False)
        phones = functional.dropout(normalized(phones), dropout)
        spread = _affine(phones.to(self.block_type), self.spreading.to(self.block_type))
        return hidden + spread.view_as(hidden)

    def decode(self, hidden: Tensor, speakers: Tensor) -> Tensor:
        """Return the outputs, from what `encode` returns."""
        hidden = normalized(self._through(hidden, on_knots=True))
        return _affine(hidden, self.head * self.head_steps) + speakers @ self.speaker_outputs

    def _through(self, hidden: Tensor, *, on_knots: bool) -> Tensor:
        for number in (n for n, each in enumerate(self.dilations) if bool(each) == on_knots):
            kernel, expansion, contraction = (
                each[number].to(self.block_type)
                for each in (self.kernels, self.expansions, self.contractions)
            )
            mixed = _convolved(hidden.to(self.block_type), kernel, self.dilations[number] or 1)
            hidden = hidden + _affine(_affine(normalized(mixed), expansion).relu_(), contraction)
        return hidden

    def exported(self, speaker: int = 0) -> Network:
        """Return the weights for one speaker."""

        def array(weights: Tensor | nn.ParameterList) -> np.ndarray:
            whole = weights if isinstance(weights, Tensor) else torch.stack(list(weights))
            return whole.detach().numpy().copy()

        projection, head = array(self.projection), array(self.head) * _HEAD_STEPS
        projection[-1] += array(self.speaker_inputs)[speaker]
        head[-1] += array(self.speaker_outputs)[speaker]
        blocks = map(array, (self.kernels, self.expansions, self.contractions))
        return Network._make(
            [
                array(self.embeddings),
                projection,
                array(self.spreading),
                np.array(self.dilations),
                *blocks,
                head,
            ]
        )


def synthesize(
    parameters: Tensor, excitation: ddsp.Excitation, length: int, noise: Tensor | None = None
) -> Tensor:
    """Return the samples that ddsp.add_grains makes, but with new noise unless it is given."""
    times, lengths, heights = map(torch.from_numpy, excitation)
    _, envelope_basis, noise_basis, peak_basis, phase_basis, taper = _constants()
    starts = times.floor().long()
    noise = torch.randn(len(times), LONGEST_NOISE) if noise is None else noise
    peaks = parameters[:, ddsp.NOISE_PEAK].clamp(-5, 5) * (heights > 0)[:, None]
    noise = noise * (torch.arange(LONGEST_NOISE) < lengths[:, None]) * torch.exp(peaks @ peak_basis)
    sources = torch.fft.rfft(noise, FFT_SIZE)
    parameters = torch.hstack([envelopes_of(parameters), parameters[:, NOISE.start : PHASE.stop]])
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


def envelopes_of(parameters: Tensor) -> Tensor:
    """Return what ddsp.envelopes_of does."""
    usual_hz, scales, zeros_hz = torch.from_numpy(ddsp.FORMANTS)[:, :, None, None]
    places = parameters.T[ddsp.FORMANT_PLACES, :, None].tanh()
    heights = ddsp.TALLEST_FORMANT * parameters.T[ddsp.FORMANT_HEIGHTS, :, None].tanh()
    hz = torch.from_numpy(ddsp.bases().envelope_hz)
    distances = (hz - usual_hz * (scales * places).exp()).square()
    powers = (distances + zeros_hz**2) / (distances + zeros_hz**2 * (-2 * heights).exp())
    return parameters[:, ENVELOPE] + 0.5 * powers.log().sum(0)


@cache
def _constants() -> tuple[Tensor, ...]:
    return tuple(map(torch.from_numpy, (*ddsp.bases(), ddsp.taper())))


def normalized(rows: Tensor) -> Tensor:
    """Return each row at unit RMS."""
    return rows * torch.rsqrt((rows * rows).mean(1, keepdim=True) + NORM_FLOOR)


def _affine(rows: Tensor, matrix: Tensor) -> Tensor:
    return torch.addmm(matrix[-1], rows, matrix[:-1])


def _convolved(rows: Tensor, kernel: Tensor, dilation: int) -> Tensor:
    # Rows a dilation apart become a column of an image, for which there is a quick routine.
    count, width = rows.shape
    padded = functional.pad(rows, (0, 0, 0, -count % dilation)) if count % dilation else rows
    image = padded.view(1, -1, dilation, width).permute(0, 3, 1, 2)
    mixed = functional.conv2d(image, kernel.T[:, None, :, None], None, 1, (TAPS // 2, 0), 1, width)
    mixed = mixed.permute(0, 2, 3, 1).reshape(-1, width)
    return mixed[:count] if count % dilation else mixed
