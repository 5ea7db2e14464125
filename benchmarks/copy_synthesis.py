"""What the DDSP synthesizer loses by itself: NISQA-TTS of recordings, and of their copies.

A copy has the recording's pulses and one row of parameters every 10 ms, fitted by gradient descent
on the training's losses. Its noise is new, and the NumPy synthesizer makes it.
"""

import tempfile
from pathlib import Path

import click
import numpy as np
import torch

from benchmarks import judges
from corpora.hsk_sentences import hsk_sentences
from corpora.read_speech import takes_of
from tts_cli.building.neural.examples import FULL_SCALE, Example, read_example
from tts_cli.building.neural.losses import mel_loss, phase_loss, spectra_of
from tts_cli.building.neural.preparation import prepare_speaker
from tts_cli.building.neural.torch_model import synthesize
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.vocoder.ddsp import PARAMETERS, PHASE, add_grains, excitation_of
from tts_cli.dsp.vocoder.layout import RATE_HZ
from tts_cli.reporting import QUIET
from tts_cli.voices.neural.rendering import interpolated, neighbours

_STEPS, _LEARNING_RATE, _PHASE_WEIGHT = 80, 0.12, 0.3


def copy_of(example: Example) -> Floats:
    samples, times = example.samples / np.float32(FULL_SCALE), example.frame_times[::2]
    excitation = excitation_of(example.pulses[example.pulses < len(samples)])
    before, shares = map(torch.from_numpy, neighbours(times, excitation.times))
    rows = torch.zeros(len(times), PARAMETERS)
    rows[:, : PHASE.start] = torch.from_numpy(example.parameters[::2])
    optimizer, real = torch.optim.Adam([rows.requires_grad_()]), spectra_of(torch.tensor(samples))
    for step in range(_STEPS):
        optimizer.param_groups[0]["lr"] = _LEARNING_RATE * (1 - step / _STEPS)
        optimizer.zero_grad()
        grains = torch.lerp(rows[before], rows[before + 1], shares)
        made = spectra_of(synthesize(grains, excitation, len(samples)))
        (mel_loss(made, real) + _PHASE_WEIGHT * phase_loss(made, real)).backward()
        optimizer.step()
    copy = np.zeros_like(samples)
    add_grains(copy, interpolated(rows.detach().numpy(), times, excitation.times), excitation)
    return copy


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--count", default=60)
def main(data: Path, count: int) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    takes = takes_of(hsk_sentences(data, held_out=True)[-count:])
    with tempfile.TemporaryDirectory() as folder:
        paths = prepare_speaker(takes, Path(folder), QUIET, denoise=False).examples
        examples = list(map(read_example, paths))
    recordings = [each.samples / FULL_SCALE for each in examples]
    for name, sounds in (("recordings", recordings), ("copies", map(copy_of, examples))):
        clips = [judges.for_judges(each, RATE_HZ) for each in sounds]
        print(f"{name}: {np.mean(judges.naturalness(clips, data / 'nisqa_tts.tar')):.2f}")


if __name__ == "__main__":
    main()
