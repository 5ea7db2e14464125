"""Distill-MOS of each `say --engine` at large changes of pitch, paired with TD-PSOLA's."""

import click

from benchmarks.modification import opinions
from benchmarks.quality import everyday_sentences, spoken
from tts_cli import Synthesizer
from tts_cli.options import CHOICES


@click.command(help=__doc__)
@click.argument("voices", nargs=-1, required=True)
@click.option("--count", default=6, help="Sentences for each figure.")
def main(voices: list[str], count: int) -> None:
    texts = everyday_sentences(tuning=False)[:count]
    for voice in voices:
        for semitones in (-12, 12):
            scores = {}
            for engine in CHOICES["engine"]:
                synthesizer = Synthesizer(voice, pitch_semitones=semitones, engine=engine)
                scores[engine] = opinions([spoken(synthesizer, text) for text in texts])
                lead = scores[engine] - scores["td-psola"]
                print(
                    f"{voice} {semitones:+} {engine} {scores[engine].mean():.2f}",
                    f"{lead.mean():+.2f} {lead.std(ddof=1) / count**0.5:.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
