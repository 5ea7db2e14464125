"""Adversarial training: 2-D convolutional discriminators on log-mel spectra (least squares)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from tts_cli.building.neural.losses import Spectra

_JUDGED_RESOLUTIONS = (1, 2)
_MEAN_LOG_AMPLITUDE, _LOG_AMPLITUDE_SPREAD = -5.0, 2.0
_SLOPE_GAIN = 3.0


class Discriminators(nn.Module):
    def __init__(self, channels: int = 32) -> None:
        super().__init__()
        self.stacks = nn.ModuleList(
            nn.Sequential(
                nn.Conv2d(4, channels, 4, 2, 1),
                nn.Conv2d(channels, 2 * channels, 3, 2, 1),
                nn.Conv2d(2 * channels, 2 * channels, 3, (2, 1), 1),
                nn.Conv2d(2 * channels, 2 * channels, 3, (1, 2), 1),
                nn.Conv2d(2 * channels, 1, 1),
            )
            for _ in _JUDGED_RESOLUTIONS
        )

    @property
    def inner_kernels(self) -> list[Tensor]:
        """Those of all layers but the first and the last."""
        return [layer.weight for stack in self.stacks for layer in stack[1:-1]]

    def forward(self, spectra: Spectra) -> list[list[Tensor]]:
        """Return each discriminator's feature maps, of which the last is its scores."""
        found = []
        for resolution, stack in zip(_JUDGED_RESOLUTIONS, self.stacks, strict=True):
            image = (spectra.log_mels[resolution] - _MEAN_LOG_AMPLITUDE) / _LOG_AMPLITUDE_SPREAD
            # Speech is not the same at all frequencies, so each band is told its place.
            places = torch.linspace(-1, 1, image.shape[1]).expand_as(image)
            # Synthesis differs most in its fine structure, which differences bring out.
            slopes = [_SLOPE_GAIN * (image - image.roll(1, axis)) for axis in (0, 1)]
            maps = [torch.stack([image, places, *slopes], -1)[None].permute(0, 3, 1, 2)]
            for layer in stack.children():
                maps.append(layer(functional.leaky_relu(maps[-1], 0.2) if maps[1:] else maps[0]))
            found.append(maps[1:])
        return found


def adversarial_losses(
    made: list[list[Tensor]], real: list[list[Tensor]]
) -> tuple[Tensor, Tensor, Tensor]:
    """Return the discriminators' loss, and the generator's GAN and feature-matching ones."""
    terms = [
        (
            ours[-1].square().mean() + (1 - theirs[-1]).square().mean(),
            (1 - ours[-1]).square().mean(),
            sum(
                (one - other.detach()).abs().mean() / other.detach().abs().mean()
                for one, other in zip(ours[:-1], theirs, strict=False)
            )
            / (len(ours) - 1),
        )
        for ours, theirs in zip(made, real, strict=True)
    ]
    critic, fooling, matching = (torch.stack(each).mean() for each in zip(*terms, strict=True))
    return critic, fooling, matching
