"""Prosodic words and breaths, on the labelled and the read sentences that the fit left out."""

from pathlib import Path

import click

from fitting.heard import heard_sentences
from fitting.phrasing import Sentence, as_heard, labelled_sentences
from tts_cli.text.frontend import read_line
from tts_cli.text.utterance import Boundary

Places = set[tuple[int, int]]  # a sentence, and an offset in it


def ours(sentences: list[Sentence], *levels: Boundary) -> Places:
    """Punctuation is left out, as it would flatter."""
    return {
        (number, word.syllables[-1].end)
        for number, each in enumerate(sentences)
        for utterance in read_line(each.text)
        for word in utterance.words
        if word.boundary in levels
    }


def theirs(sentences: list[Sentence], least: Boundary) -> Places:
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
    found = ours(labelled, Boundary.PROSODIC_WORD, Boundary.PHRASE)
    wanted = theirs(labelled, Boundary.PROSODIC_WORD)
    hits = len(found & wanted)
    print(
        f"prosodic words: precision {hits / len(found):.1%}, recall {hits / len(wanted):.1%}, "
        f"F1 {2 * hits / (len(found) + len(wanted)):.3f}"
    )
    for name, sentences in (("labelled", labelled), ("read", as_heard(heard_sentences(data)[::5]))):
        if breaths := ours(sentences, Boundary.PHRASE):
            apt = len(breaths & theirs(sentences, Boundary.PHRASE)) / len(breaths)
            print(f"{len(sentences)} {name} sentences: {apt:.1%} of {len(breaths)} breaths are apt")


if __name__ == "__main__":
    main()
