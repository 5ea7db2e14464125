"""Score prosodic word and phrase prediction on held-out labelled and recorded sentences."""

from pathlib import Path

import click

from fitting.aligned_sentences import aligned_sentences
from fitting.phrasing import Sentence, labelled_sentences, observed_phrasing
from tts_cli.text.frontend import read_line
from tts_cli.text.utterance import Boundary

Places = set[tuple[int, int]]  # a sentence, and an offset in it


def predicted_places(sentences: list[Sentence], *levels: Boundary) -> Places:
    """Return our boundaries of these levels. Punctuation would inflate the score."""
    return {
        (number, word.syllables[-1].end)
        for number, each in enumerate(sentences)
        for utterance in read_line(each.text)
        for word in utterance.words
        if word.boundary in levels
    }


def reference_places(sentences: list[Sentence], least: Boundary) -> Places:
    return {
        (n, at)
        for n, each in enumerate(sentences)
        for at, own in each.boundaries.items()
        if own >= least
    }


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    labelled = labelled_sentences(held_out=True)
    found = predicted_places(labelled, Boundary.PROSODIC_WORD, Boundary.PHRASE)
    wanted = reference_places(labelled, Boundary.PROSODIC_WORD)
    hits = len(found & wanted)
    print(
        f"prosodic words: precision {hits / len(found):.1%}, recall {hits / len(wanted):.1%}, "
        f"F1 {2 * hits / (len(found) + len(wanted)):.3f}"
    )
    for name, sentences in (
        ("labelled", labelled),
        ("read", observed_phrasing(aligned_sentences(data)[::5])),
    ):
        if breaks := predicted_places(sentences, Boundary.PHRASE):
            precision = len(breaks & reference_places(sentences, Boundary.PHRASE)) / len(breaks)
            print(f"{name}, {len(sentences)}: {precision:.1%} of {len(breaks)} breaks match")


if __name__ == "__main__":
    main()
