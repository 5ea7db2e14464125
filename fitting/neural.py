"""Train a neural voice on the public data, into build/neural/voice.

Its work stays in build/neural, so the same command resumes after an interruption.
"""

from collections.abc import Callable
from pathlib import Path

import click
import torch

from corpora.hsk_sentences import hsk_sentences
from corpora.read_speech import takes_of
from corpora.spoken_words import recorded_words
from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.building.neural.preparation import prepare_speaker
from tts_cli.building.neural.realignment import realign_examples
from tts_cli.building.neural.torch_model import random_network
from tts_cli.building.neural.training import Stage, Trainer
from tts_cli.cli.console import Console
from tts_cli.options import NEUTRAL
from tts_cli.voices.description import Description, write_description
from tts_cli.voices.kinds import NEURAL
from tts_cli.voices.models import model_path
from tts_cli.voices.neural.model_file import Model, write_model

WORK_DIR = Path("build/neural")


def _words(data: Path) -> list[CorpusEntry]:
    paths = recorded_words(data / "hsk", lengths=range(1, 5), held_out=False)
    return [CorpusEntry(path, word, "yue") for word, path in paths.items()]


# The voice is the first. The others add syllables, contexts and slow speech.
_SPEAKERS: dict[str, Callable[[Path], list[CorpusEntry]]] = {
    "hsk": hsk_sentences,
    "hsk-slow": lambda data: hsk_sentences(data, slow=True),
    "yue": _words,
}


_WIDTH, _DILATIONS, _SEED = 192, (1, 2, 4, 1, 2, 1), 0
# The slow speech is stretched and has doubled bursts, so no waveform is learned from it.
_ALL, _FIRST = (0.55, 0.15, 0.3), (1.0, 0.0, 0.0)
_BEFORE_REALIGNMENT = [Stage("Regression", 2000, 4e-3, 2000, _ALL, regression=1)]
_AFTER_REALIGNMENT = [
    Stage("Regression, realigned", 3000, 3e-3, 2000, _ALL, regression=1),
    Stage("Waveform", 4000, 2e-3, 1500, _FIRST, regression=0.05, mel=1, phase=0.2),
    Stage(
        "Adversarial",
        4000,
        5e-4,
        1000,
        _FIRST,
        mel=1,
        phase=0.2,
        adversarial=0.1,
        feature_matching=0.3,
    ),
]
_CREDIT = (
    "learned from the synthetic speech of hsk-sentences-audio (made with CosyVoice2), "
    "and from words by Yue Tan and the Shtooka project"
)


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    torch.set_flush_denormal(True)  # or tiny gradients slow the steps
    console, checkpoint = Console(), WORK_DIR / "checkpoint.pt"
    speakers = {
        name: prepare_speaker(takes_of(entries(data)), WORK_DIR / name, console, denoise=False)
        for name, entries in _SPEAKERS.items()
    }
    trainer = Trainer(
        random_network(_WIDTH, _DILATIONS, _SEED), [e.examples for e in speakers.values()], _SEED
    )
    trainer.run(_BEFORE_REALIGNMENT, checkpoint, console)
    trainer.examples = [
        realign_examples(
            trainer.network.exported(number), own.examples, WORK_DIR / f"{name}-realigned", console
        )
        for number, (name, own) in enumerate(speakers.items())
    ]
    network = trainer.run(_BEFORE_REALIGNMENT + _AFTER_REALIGNMENT, checkpoint, console)
    own, path = speakers["hsk"], model_path(WORK_DIR / "voice", NEUTRAL)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_model(path, Model(network, own.median_hz, len(own.examples)))
    about = Description(own.low_hz, own.high_hz, "a woman", _CREDIT, "CC BY-SA 4.0", NEURAL)
    write_description(WORK_DIR / "voice", about)


if __name__ == "__main__":
    main()
