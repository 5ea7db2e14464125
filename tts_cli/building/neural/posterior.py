"""The posterior encoder of a variational autoencoder (VAE), which only training uses.

No two readings of a phone are alike, and a network that must match them all blurs them. So it is
also told, in a few numbers for each phone, how this reading differs. With those at 0, as in
speaking, it gives one typical reading and not the mean of all.
"""

import torch
from torch import Tensor, nn

from tts_cli.building.neural.torch_model import normalized
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, NOISE
from tts_cli.voices.neural.inputs import KNOTS

_LATENTS, _KNOT_WIDTH, _PHONE_WIDTH = 16, 48, 256


class Posterior(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.expected = nn.Linear(width, NOISE.stop)
        self.expected.bias.data[ENVELOPE] = torch.linspace(-2, -6, ENVELOPE.stop)
        self.by_knot = nn.Linear(width + NOISE.stop, _KNOT_WIDTH)
        self.by_phone = nn.Sequential(
            nn.Linear(KNOTS * _KNOT_WIDTH, _PHONE_WIDTH),
            nn.ReLU(),
            nn.Linear(_PHONE_WIDTH, 2 * _LATENTS),
        )
        self.spreading = nn.Linear(_LATENTS, KNOTS * width, bias=False)
        self.spreading.weight.data *= 0.1

    def forward(self, hidden: Tensor, targets: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Return what to add to `hidden`, the KL divergence by phone, and the targets expected."""
        context = 0.3 * normalized(hidden)
        expected = self.expected(context).float()
        heard = self.by_knot(torch.cat([context.detach(), targets - expected.detach()], 1))
        moments = self.by_phone(heard.view(-1, KNOTS * _KNOT_WIDTH)).float()
        means, log_spreads = moments[:, :_LATENTS], moments[:, _LATENTS:].clamp(-5, 1)
        latents = means + log_spreads.exp() * torch.randn_like(means)
        divergence = (0.5 * (means.square() + (2 * log_spreads).exp() - 1) - log_spreads).sum(1)
        return self.spreading(latents).view_as(hidden), divergence.mean(), expected
