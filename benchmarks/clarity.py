"""How well speech is understood with no context to guess from, and how natural it is.

The voice `person` is the recordings of the words themselves.
"""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks import judges
from benchmarks.confusions import confusion_lines
from benchmarks.quality import everyday_sentences, spoken
from benchmarks.unpredictable import unpredictable_sentences
from corpora.spoken_words import all_words, recorded_words
from tts_cli import Synthesizer
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats

_WORDS, _SENTENCES = 800, 200
_WORD_GAP_S = 0.7
_SCORED_FOR_NATURALNESS = 60
_TESTS = ("words", "citation", "sentences", "naturalness")


def report(name: str, clips: Sequence[Floats], hearing: judges.Hearing) -> None:
    pace = hearing.syllables * judges.RATE_HZ / sum(map(len, clips))
    print(
        f"{name}: {hearing.error_rate:.1%} of {hearing.syllables} syllables misheard, "
        f"at {pace:.2f} a second",
        *confusion_lines(hearing.slips),
        sep="\n",
        flush=True,
    )


def texts_of_tests(
    data: Path, tuning: bool, word_count: int = _WORDS, sentence_count: int = _SENTENCES
) -> tuple[list[str], list[str]]:
    """Lone words, and unpredictable sentences."""
    recordings = recorded_words(data / "hsk", lengths=range(2, 3), held_out=not tuning)
    words = [word + "。" for word in recordings][:word_count]
    return words, unpredictable_sentences(recordings, sentence_count)


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("voices", nargs=-1, required=True)
@click.option("--tuning", is_flag=True, help="Use the words and sentences set aside for tuning.")
@click.option("--test", "tests", type=click.Choice(_TESTS), multiple=True, default=_TESTS)
@click.option("--words", "word_count", default=_WORDS)
@click.option("--sentences", "sentence_count", default=_SENTENCES)
@click.option("--show", is_flag=True, help="Print what Whisper misheard.")
def main(
    data: Path,
    voices: list[str],
    tuning: bool,
    tests: list[str],
    word_count: int,
    sentence_count: int,
    show: bool,
) -> None:
    words, sentences = texts_of_tests(data, tuning, word_count, sentence_count)

    def judge_words(name: str, clips: list[Floats]) -> None:
        report(name, clips, judges.hear(clips, words, tones=True, gap_s=_WORD_GAP_S, show=show))

    for voice in voices:
        if voice == "person":
            recordings = all_words(data / "hsk")
            sounds = (read_mono(recordings[w[:-1]], judges.RATE_HZ, longest_s=10) for w in words)
            judge_words("person", [judges.for_judges(each, judges.RATE_HZ) for each in sounds])
            continue
        natural, citation = Synthesizer(voice), Synthesizer(voice, style="citation")
        if "words" in tests:
            judge_words(f"{voice}, lone words", [spoken(natural, word) for word in words])
        if "citation" in tests:
            judge_words(f"{voice}, citation style", [spoken(citation, word) for word in words])
        if "sentences" in tests:
            clips = [spoken(natural, sentence) for sentence in sentences]
            hearing = judges.hear(clips, sentences, tones=True, show=show)
            report(f"{voice}, unpredictable sentences", clips, hearing)
        if "naturalness" in tests:
            texts = everyday_sentences(tuning=tuning)[:_SCORED_FOR_NATURALNESS]
            clips = [spoken(natural, text) for text in texts]
            scores = judges.naturalness(clips, data / "nisqa_tts.tar")
            error = np.std(scores) / len(scores) ** 0.5
            print(f"{voice}: NISQA-TTS {np.mean(scores):.2f} ± {error:.2f}", flush=True)


if __name__ == "__main__":
    main()
