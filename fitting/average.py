"""Train voicebank/average.npz on Common Voice, from nothing but its recordings and texts."""

import tempfile
from dataclasses import replace
from pathlib import Path

import click

from corpora.read_speech import common_voice, takes_of
from tts_cli.building.hsmm.training.estimation import sample_evenly
from tts_cli.building.hsmm.training.schedule import train
from tts_cli.cli.console import Console
from tts_cli.files import write_atomically
from tts_cli.voices.catalog import AVERAGE
from tts_cli.voices.description import FILE_NAME, write_description
from tts_cli.voices.hsmm.model_file import write_model
from tts_cli.voices.models import shipped_model_path
from tts_cli.voices.recipes import known_recipes

_BOOTSTRAP_SENTENCES = 2000


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    path, entries = shipped_model_path(AVERAGE), common_voice(data)
    with tempfile.TemporaryDirectory() as folder:
        # A first model finds the misread sentences, so the result owes nothing to an earlier one.
        unchecked = sample_evenly(takes_of(entries), _BOOTSTRAP_SENTENCES)
        takes = takes_of(entries, train(unchecked, Path(folder, "bootstrap"), Console()).model)
        model = train(takes, Path(folder, "round"), Console()).model
        about = known_recipes()[AVERAGE].description
        write_description(
            Path(folder),
            replace(about, low_hz=model.statistics.low_hz, high_hz=model.statistics.high_hz),
        )
        write_atomically(path.with_suffix(".toml"), Path(folder, FILE_NAME).read_bytes())
    write_model(path, model)
    print(f"{len(takes)} sentences of {len({take.speaker for take in takes})} speakers")


if __name__ == "__main__":
    main()
