"""NISQA-TTS of each `say --engine`, at the voice's own pitch and an octave either way."""

from pathlib import Path

import click
import numpy as np

from benchmarks import judges
from benchmarks.quality import everyday_sentences, spoken
from tts_cli import Synthesizer
from tts_cli.options import CHOICES


@click.command(help=__doc__)
@click.argument("weights", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("voices", nargs=-1, required=True)
@click.option("--count", default=20, help="Sentences for each figure.")
def main(weights: Path, voices: list[str], count: int) -> None:
    texts = everyday_sentences(tuning=False)[:count]
    for voice in voices:
        for semitones in (-12, 0, 12):
            scores = {}
            for engine in CHOICES["engine"]:
                synthesizer = Synthesizer(voice, pitch_semitones=semitones, engine=engine)
                clips = [spoken(synthesizer, text) for text in texts]
                scores[engine] = np.array(judges.naturalness(clips, weights))
                lead = scores[engine] - scores["td-psola"]
                print(
                    f"{voice} {semitones:+} {engine} {scores[engine].mean():.2f}",
                    f"{lead.mean():+.2f} {lead.std(ddof=1) / count**0.5:.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
