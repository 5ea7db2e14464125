"""Train the voice `neural` on the public data, into voicebank/.

Its work stays in build/neural, so the same command resumes after an interruption.
"""

from pathlib import Path

import click
import torch

from corpora.hsk_sentences import hsk_sentences
from corpora.read_speech import takes_of
from corpora.spoken_words import recorded_words
from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.building.neural.postfilter import sharpened
from tts_cli.building.neural.preparation import prepare_speaker
from tts_cli.building.neural.realignment import realign_examples
from tts_cli.building.neural.torch_model import random_network
from tts_cli.building.neural.training import Stage, Trainer
from tts_cli.cli.console import Console
from tts_cli.voices.catalog import NEURAL_VOICE
from tts_cli.voices.models import shipped_model_path
from tts_cli.voices.neural.model_file import Model, write_model

WORK_DIR = Path("build/neural")
_WIDTH, _DILATIONS, _SEED = 192, (0, 0, 0, 0, 1, 2, 5, 1, 1), 0
_FORMANT_SCALE = 1.3
_FRAME_LOSSES = {"regression": 1, "roughness": 0.1, "divergence": 0.004}
_SOUND_LOSSES = {"mel": 1, "phase": 0.2, "regression": 0.02, "roughness": 0.02, "divergence": 0.002}
_GAN_LOSSES = {"adversarial": 0.4, "feature_matching": 0.25}
# The examples are realigned after each of these. The shares are of her sentences, and of words.
_ALIGNING_STAGES = [
    Stage("Regression", 1800, 6e-3, 1500, (0.5, 0.5), **_FRAME_LOSSES | {"roughness": 0.2}),
    Stage("Regression, realigned", 1600, 5e-3, 1500, (0.5, 0.5), **_FRAME_LOSSES),
]
_SOUND_STAGES = [
    Stage("Waveform", 4000, 4e-3, 1100, (0.7, 0.3), **_SOUND_LOSSES),
    Stage("Adversarial", 8000, 2e-3, 900, (0.85, 0.15), **_SOUND_LOSSES, **_GAN_LOSSES),
]


def _words(data: Path) -> list[CorpusEntry]:
    paths = recorded_words(data / "hsk", lengths=range(1, 5), held_out=False)
    return [CorpusEntry(path, word, "yue") for word, path in paths.items()]


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    torch.set_flush_denormal(True)  # or tiny gradients slow the steps
    torch.set_num_threads(1)  # so that the weights do not depend on the count of cores
    console, checkpoint = Console(), WORK_DIR / "checkpoint.pt"
    # The voice is the first. The words add rare syllables, and slow and careful speech.
    speakers = {
        name: prepare_speaker(takes_of(entries), WORK_DIR / name, console, denoise=False)
        for name, entries in (("hsk", hsk_sentences(data)), ("yue", _words(data)))
    }
    examples = [each.examples for each in speakers.values()]
    trainer = Trainer(random_network(_WIDTH, _DILATIONS, _SEED), examples, _SEED)
    for count in range(1, len(_ALIGNING_STAGES) + 1):
        trainer.run(_ALIGNING_STAGES[:count], checkpoint, console)
        trainer.examples = [
            realign_examples(
                trainer.network.exported(number), own, WORK_DIR / f"{name}-{count}", console
            )
            for number, (name, own) in enumerate(zip(speakers, trainer.examples, strict=True))
        ]
    network = trainer.run(_ALIGNING_STAGES + _SOUND_STAGES, checkpoint, console)
    own, network = speakers["hsk"], sharpened(network, _FORMANT_SCALE, trainer.examples[0])
    write_model(shipped_model_path(NEURAL_VOICE), Model(network, own.median_hz, len(own.examples)))


if __name__ == "__main__":
    main()
