"""Fit tts_cli/prosody/words.tsv on audio-cmn's words, but for the half that is held out."""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from corpora.aishell import Sentence
from corpora.spoken_words import recorded_words
from fitting.additive import (
    Case,
    Speaker,
    fit,
    measured,
    observed,
    pitch_range_octaves,
    write_table,
)
from tts_cli.analysis.syllable_measures import SyllableMeasures
from tts_cli.prosody.context import context_factors
from tts_cli.prosody.model import WORDS_PATH

_FEATURES = (
    "tone", "tone, place", "tone, tone before", "tone, tone after", "onset, tone before",
    "onset, tone", "initial", "final", "manner, place", "coda, manner after", "clause length",
)  # fmt: skip
_RIDGE = 5.0
# She creaks rather than go lower, and starts her fourth tones above her level 5.
_RANGE_PERCENTILES = (3, 90)
_CREDIT = (
    "Made by fitting/words.py from audio-cmn's words (Yue Tan, the Shtooka project; CC BY-SA), "
    "aligned automatically."
)


def measured_words(folder: Path) -> list[Case]:
    recordings = recorded_words(folder, lengths=range(1, 5), held_out=False)
    sentences = [Sentence(speaker="yue", text=word, path=path) for word, path in recordings.items()]
    return measured(sentences)


def write_fit(cases: list[Case]) -> None:
    speaker = Speaker(*pitch_range_octaves(cases, _RANGE_PERCENTILES), 1.0)
    traits = [context_factors(case.utterance) for case in cases]
    targets = np.concatenate([observed(_with_closures(case.measures), speaker) for case in cases])
    write_table(WORDS_PATH, _CREDIT, fit(_FEATURES, traits, targets, ridge=_RIDGE))


def _with_closures(measures: SyllableMeasures) -> SyllableMeasures:
    """A silence inside a word is no pause: it belongs to the next consonant."""
    closures_ms = np.append(0, measures.pauses_ms[:-1]) * (measures.initial_shares > 0)
    durations_ms = measures.durations_ms + closures_ms
    shares = (measures.initial_shares * measures.durations_ms + closures_ms) / durations_ms
    return replace(measures, durations_ms=durations_ms, initial_shares=shares)


@click.command(help=__doc__)
@click.argument("words", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(words: Path) -> None:
    write_fit(measured_words(words))


if __name__ == "__main__":
    main()
