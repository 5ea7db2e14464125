"""The Muon optimizer (Jordan, 2024): momentum, orthogonalized by Newton-Schulz iteration.

PyTorch's own always works in bfloat16, which many processors emulate slowly.
"""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

from tts_cli.building.neural.precision import FAST_TYPE

_QUINTIC = (3.4445, -4.7750, 2.0315)
_ITERATIONS = 4
_WEIGHT_DECAY = 0.08


class Muon(torch.optim.Optimizer):
    """Its steps are scaled to be as large as AdamW's, so that one learning rate suits both."""

    def __init__(self, matrices: Iterable[Tensor], momentum: float) -> None:
        super().__init__(matrices, {"lr": 0.0, "momentum": momentum})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        for group in self.param_groups:
            kept = group["momentum"]
            for matrix in (each for each in group["params"] if each.grad is not None):
                momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
                momentum.lerp_(matrix.grad, 1 - kept)
                direction = _orthogonalized(matrix.grad.lerp(momentum, kept).flatten(1))
                matrix *= 1 - group["lr"] * _WEIGHT_DECAY
                size = 0.2 * group["lr"] * max(direction.shape) ** 0.5
                matrix.add_(direction.reshape_as(matrix), alpha=-size)


def _orthogonalized(matrix: Tensor) -> Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalized(matrix.T).T
    linear, cubic, quintic = _QUINTIC
    matrix = (matrix / (matrix.norm() + 1e-12)).to(FAST_TYPE)
    for _ in range(_ITERATIONS):
        gram = matrix @ matrix.T
        factor = torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic)
        matrix = torch.addmm(matrix, factor, matrix, beta=linear)
    return matrix
