"""Syllable errors by Whisper, Distill-MOS and pace, on sentences that took no part in tuning."""

from pathlib import Path

import click
import numpy as np

from benchmarks import judges
from corpora.aishell import is_held_out, news_sentences
from tts_cli import Synthesizer
from tts_cli.dsp.arrays import Floats

_SCORED_FOR_MOS = 40


def everyday_sentences(*, tuning: bool) -> list[str]:
    path = Path(__file__).with_name("tuning.txt" if tuning else "everyday.txt")
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line[0] != "#"]


def spoken(synthesizer: Synthesizer, text: str) -> Floats:
    samples = np.concatenate([chunk.samples for chunk in synthesizer.speak(text)])
    return judges.for_judges(samples, synthesizer.options.sample_rate_hz)


def scores(clips: list[Floats], texts: list[str], *, show: bool = False) -> str:
    hearing = judges.hear(clips, texts, tones=False, show=show)
    errors, syllables = hearing.error_rate, hearing.syllables
    return (
        f"{len(texts)} sentences, {syllables} syllables: {errors:.1%} errors, "
        f"Distill-MOS {judges.mean_opinion_score(clips[:_SCORED_FOR_MOS]):.2f}, "
        f"{syllables * judges.RATE_HZ / sum(map(len, clips)):.2f} syllables a second"
    )


@click.command(help=__doc__)
@click.argument("voices", nargs=-1, required=True)
@click.option("--tuning", is_flag=True, help="Use the sentences set aside for tuning.")
@click.option(
    "--news", type=click.Path(exists=True, path_type=Path), help="Use this AISHELL folder."
)
@click.option("--count", type=int, help="Use only the first sentences.")
@click.option("--rate", default=1.0)
@click.option("--show", is_flag=True, help="Print what Whisper misheard.")
def main(
    voices: list[str], tuning: bool, news: Path | None, count: int | None, rate: float, show: bool
) -> None:
    if news:
        numbered = enumerate(news_sentences(news))
        texts = [each.text + "。" for number, each in numbered if is_held_out(number) != tuning]
    else:
        texts = everyday_sentences(tuning=tuning)
    for voice in voices:
        synthesizer = Synthesizer(voice, rate=rate)
        clips = [spoken(synthesizer, text) for text in texts[:count]]
        print(f"{voice}: {scores(clips, texts[:count], show=show)}", flush=True)


if __name__ == "__main__":
    main()
