"""Training the network: by regression, through the synthesizer, and adversarially."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from tts_cli.building.neural.batches import Batch, draw_batch
from tts_cli.building.neural.discriminators import Discriminators, adversarial_losses
from tts_cli.building.neural.losses import (
    mel_loss,
    phase_loss,
    regression_loss,
    roughness_loss,
    spectra_of,
    timing_loss,
)
from tts_cli.building.neural.muon import Muon
from tts_cli.building.neural.posterior import Posterior
from tts_cli.building.neural.precision import FAST_TYPE
from tts_cli.building.neural.torch_model import TorchNetwork, envelopes_of, synthesize
from tts_cli.dsp.vocoder.ddsp import NOISE, PARAMETERS
from tts_cli.files import write_atomically
from tts_cli.reporting import Reporter
from tts_cli.voices.neural.network import Network

_STEPS_BETWEEN_CHECKPOINTS = 200
_WARM_UP_STEPS = 50
_DROPOUT = 0.1
_LONGEST_GRADIENT = 1.0
_CRITIC_LEARNING_RATE = 2e-3


class Stage(NamedTuple):
    """Each loss has a weight, and one that is 0 is not computed."""

    name: str
    steps: int
    learning_rate: float  # at first; it falls evenly to 0
    knots: int  # in a batch
    shares: tuple[float, ...]  # of the batches' sentences, by speaker
    regression: float = 0.0
    mel: float = 0.0
    phase: float = 0.0
    adversarial: float = 0.0
    feature_matching: float = 0.0
    divergence: float = 0.0  # of the posterior; with none there is no latent variable
    roughness: float = 0.0


class Trainer:
    """The same examples, stages and seed give the same steps, however often it is interrupted."""

    def __init__(self, start: Network, examples: Sequence[Sequence[Path]], seed: int = 0) -> None:
        """`examples` are by speaker. The voice is that of the first."""
        torch.manual_seed(seed)
        self.examples, self.seed, self.steps_done = examples, seed, 0
        self.network = TorchNetwork(start, len(examples), FAST_TYPE)
        self.posterior, self.critics = Posterior(start.embeddings.shape[1]), Discriminators()
        self.weights = [*self.network.parameters(), *self.posterior.parameters()]
        matrices = [self.network.spreading, *self.network.expansions, *self.network.contractions]
        self.optimizers = [
            *_optimizers(self.weights, matrices, 0.9),
            *_optimizers(self.critics.parameters(), self.critics.inner_kernels, 0.6),
        ]
        self._stateful: list[Any] = [self.network, self.posterior, self.critics, *self.optimizers]

    def run(self, stages: Sequence[Stage], checkpoint: Path, reporter: Reporter) -> Network:
        """Return the trained weights. It goes on from `checkpoint`, and keeps its work there."""
        if not self.steps_done and checkpoint.exists():
            self.load(checkpoint)
            reporter.note(f"Resuming after step {self.steps_done}")
        first = 0
        for stage in stages:
            steps, history = range(max(self.steps_done - first, 0), stage.steps), []
            for step in reporter.progress(steps, len(steps), stage.name) if steps else ():
                history.append(self._step(stage, step))
                self.steps_done += 1
                if (step + 1) % _STEPS_BETWEEN_CHECKPOINTS == 0 or step + 1 == stage.steps:
                    self.save(checkpoint)
                    means = (
                        f"{key} {np.mean([e[key] for e in history]):.3f}" for key in history[0]
                    )
                    reporter.note(f"{stage.name}, step {step + 1}: {', '.join(means)}")
                    history = []
            first += stage.steps
        return self.network.exported()

    def save(self, path: Path) -> None:
        torch.save(
            [self.steps_done, *(each.state_dict() for each in self._stateful)], file := io.BytesIO()
        )
        write_atomically(path, file.getvalue())

    def load(self, path: Path) -> None:
        self.steps_done, *states = torch.load(path, weights_only=True)
        for part, state in zip(self._stateful, states, strict=True):
            part.load_state_dict(state)

    def _step(self, stage: Stage, step: int) -> dict[str, float]:
        rng = np.random.default_rng([self.seed, self.steps_done])
        torch.manual_seed(int(rng.integers(1 << 32)))
        batch = draw_batch(self.examples, stage.shares, stage.knots, rng, with_sound=stage.mel > 0)
        for optimizer in self.optimizers:
            optimizer.zero_grad()
        losses = self.losses_of(batch, stage)
        weights = {"timing": 1.0, "expectation": 0.1, **stage._asdict()}
        total = torch.stack([weights[name] * losses[name] for name in losses if name in weights])
        if "critic" in losses:
            losses["critic"].backward(inputs=list(self.critics.parameters()), retain_graph=True)
        total.sum().backward(inputs=self.weights)
        torch.nn.utils.clip_grad_norm_(self.weights, _LONGEST_GRADIENT)

        scale = min((step + 1) / _WARM_UP_STEPS, 1 - step / stage.steps)
        ours, critics = stage.learning_rate * scale, _CRITIC_LEARNING_RATE * max(scale, 0.2)
        for optimizer, rate in zip(self.optimizers, (ours, ours, critics, critics), strict=True):
            optimizer.param_groups[0]["lr"] = rate
            optimizer.step()
        return {name: loss.item() for name, loss in losses.items()}

    def losses_of(self, batch: Batch, stage: Stage) -> dict[str, Tensor]:
        """Return the losses by the names of their weights."""
        speakers = functional.one_hot(torch.from_numpy(batch.speakers), len(self.examples)).float()
        categories, features = map(torch.from_numpy, (batch.categories, batch.features))
        hidden = self.network.encode(categories, features, speakers, _DROPOUT)
        losses: dict[str, Tensor] = {}
        if stage.divergence:
            with _mixed_precision():
                change, divergence, expected = self.posterior(
                    hidden, torch.from_numpy(batch.targets)
                )
            hidden = hidden + change
            losses |= {"divergence": divergence, "expectation": regression_loss(expected, batch)}
        outputs = self.network.decode(hidden, speakers)
        losses["timing"] = timing_loss(outputs[:, PARAMETERS], batch)
        if stage.regression:
            filters = torch.hstack([envelopes_of(outputs), outputs[:, NOISE]])
            losses["regression"] = regression_loss(filters, batch)
        if stage.roughness:
            losses["roughness"] = roughness_loss(outputs)
        if not batch.sound:
            return losses
        samples, weights, before, shares = map(torch.from_numpy, batch.sound[:4])
        rows = outputs[:, :PARAMETERS]
        rows = torch.lerp(rows.index_select(0, before), rows.index_select(0, before + 1), shares)
        made = synthesize(rows, batch.sound.excitation, len(samples))
        # What is not to be learned, such as creak and breath, is replaced by the recording itself.
        ours, theirs = spectra_of(torch.lerp(samples, made, weights)), spectra_of(samples)
        losses |= {"mel": mel_loss(ours, theirs), "phase": phase_loss(ours, theirs)}
        if stage.adversarial:
            names = "critic", "adversarial", "feature_matching"
            with _mixed_precision():
                found = adversarial_losses(self.critics(ours), self.critics(theirs))
            losses |= dict(zip(names, found, strict=True))
        return losses


def _optimizers(
    weights: Iterable[Tensor], matrices: Sequence[Tensor], momentum: float
) -> tuple[Muon, torch.optim.AdamW]:
    """Return Muon for the matrices, and AdamW for the other weights."""
    others = [each for each in weights if all(each is not matrix for matrix in matrices)]
    adam = torch.optim.AdamW(others, betas=(momentum, 0.98), weight_decay=0.0, fused=True)
    return Muon(matrices, momentum), adam


def _mixed_precision() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.bfloat16 == FAST_TYPE)
