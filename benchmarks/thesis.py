"""The two experiments of Hao's thesis: the layers of the labels, and adaptation."""

import tempfile
from pathlib import Path

import click

from benchmarks.distances import HEADER, distances
from corpora.aishell import is_held_out
from corpora.read_speech import takes_of, unheard_speakers
from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.building.hsmm.training.adaptation import adapt_model
from tts_cli.building.hsmm.training.estimation import estimate_model, sample_evenly
from tts_cli.building.hsmm.training.global_variance import with_global_statistics
from tts_cli.building.hsmm.training.schedule import FULL_CONTEXT, TrainingState, align_takes, train
from tts_cli.building.hsmm.training.speaker_transforms import (
    mean_normalizers,
    transforms_by_speaker,
)
from tts_cli.building.hsmm.training.takes import AlignedTake, Take
from tts_cli.cli.console import Console
from tts_cli.voices.hsmm.context.fields import FIELDS
from tts_cli.voices.hsmm.model import SHAPES, Model
from tts_cli.voices.hsmm.voice import average_model

# The first letters of each layer's fields.
_LAYERS = {
    "phone": "p", "syllable": "abc", "word": "def", "prosodic word": "ghi", "phrase": "jkl",
    "sentence": "m",
}  # fmt: skip
_SENTENCE_COUNTS = (10, 50, 200)


class _Silent(Console):
    def note(self, message: str) -> None:
        """Print nothing, to keep the tables readable."""


def split_held_out(entries: list[CorpusEntry]) -> tuple[list[CorpusEntry], list[CorpusEntry]]:
    """Return the training entries and the held-out ones."""
    learned, held = (
        [e for n, e in enumerate(entries) if is_held_out(n) == side] for side in (False, True)
    )
    return learned, held


def references_of(entries: list[CorpusEntry]) -> list[AlignedTake]:
    average, takes = average_model(), takes_of(entries)
    return align_takes(average, takes, transforms_by_speaker(average, takes, _Silent()), _Silent())


def _trained(takes: list[Take]) -> TrainingState:
    with tempfile.TemporaryDirectory() as folder:
        return train(takes, Path(folder, "round"), _Silent())


def _by_layers(trained: TrainingState) -> dict[str, Model]:
    """Return a model for each depth of context, all from one alignment."""
    models, letters = {}, ""
    for layer, own in _LAYERS.items():
        letters += own
        fields = frozenset(field for field in FIELDS if field[0] in letters)
        clustering = FULL_CONTEXT._replace(questions=dict.fromkeys(SHAPES, fields))
        model = estimate_model(trained.aligned, trained.transforms, clustering, _Silent())
        models[f"up to {layer}"] = with_global_statistics(
            model, trained.aligned, trained.transforms
        )
    return models


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    average = average_model()
    for speaker, entries in unheard_speakers(data).items():
        learned, held = split_held_out(entries)
        takes, references = takes_of(learned), references_of(held)
        models = _by_layers(_trained(takes)) | {"average": average}
        for count in _SENTENCE_COUNTS:
            some = sample_evenly(takes, count)
            models[f"alone, {count}"] = _trained(some).model
            models[f"adapted, {count}"] = adapt_model(
                average, some, mean_normalizers(some), _Silent()
            )
        print(f"{speaker}, {len(takes)} sentences\t{HEADER}")
        for name, model in models.items():
            print(f"{name}\t{distances(model, references)}", flush=True)


if __name__ == "__main__":
    main()
