"""How like real readings of the same sentences a voice sounds, in Whisper's seventh layer.

The score is the mean cosine between frames along the best warp, after each side is
standardized. The readings are the AISHELL-1 sentences that no fit has seen.
"""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks import judges
from benchmarks.quality import spoken
from corpora.aishell import Sentence, is_held_out, news_sentences
from tts_cli import Synthesizer
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats


def readings(data: Path, tuning: bool) -> list[Sentence]:
    numbered = enumerate(news_sentences(data / "aishell"))
    return [each for number, each in numbered if is_held_out(number + tuning)]


def heard(sentences: Sequence[Sentence]) -> list[Floats]:
    sounds = (read_mono(each.path, judges.RATE_HZ, longest_s=30) for each in sentences)
    return judges.encoded([judges.for_judges(each, judges.RATE_HZ) for each in sounds])


def likenesses(ours: Sequence[Floats], theirs: Sequence[Floats]) -> Floats:
    """By sentence."""
    from librosa.sequence import dtw

    scores = []
    for one, other in zip(_directions(ours), _directions(theirs), strict=True):
        cosines = one @ other.T
        scores.append(cosines[*dtw(C=1 - cosines)[1].T].mean())
    return np.array(scores)


def _directions(sentences: Sequence[Floats]) -> list[Floats]:
    frames = np.concatenate(sentences)
    centred = ((each - frames.mean(axis=0)) / frames.std(axis=0) for each in sentences)
    return [each / np.linalg.norm(each, axis=1, keepdims=True) for each in centred]


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("voices", nargs=-1, required=True)
@click.option("--tuning", is_flag=True, help="Use other sentences, set aside for tuning.")
def main(data: Path, voices: list[str], tuning: bool) -> None:
    sentences = readings(data, tuning)
    theirs = heard(sentences)
    for voice in voices:
        synthesizer = Synthesizer(voice)
        ours = judges.encoded([spoken(synthesizer, each.text + "。") for each in sentences])
        print(f"{voice}: {likenesses(ours, theirs).mean():.3f}", flush=True)


if __name__ == "__main__":
    main()
