"""Fit tts_cli/prosody/sentences.tsv on AISHELL, but for its held-out sentences."""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from corpora.aishell import is_held_out, news_sentences
from fitting.additive import (
    Case,
    Speaker,
    fit,
    measured,
    observed,
    pitch_range_octaves,
    write_table,
)
from tts_cli.prosody.context import traits_of
from tts_cli.prosody.model import SENTENCES_PATH
from tts_cli.text.utterance import Boundary, Utterance

_FEATURES = (
    "tone", "tone, tone before", "tone, tone after", "tone two before, tone before",
    "onset, tone before", "onset, tone", "initial", "final", "syllable", "initial after",
    "coda, manner after", "coda before, manner", "juncture before, juncture after",
    "juncture after, manner after", "manner, juncture before", "tone, juncture before",
    "tone, juncture after", "part of speech, juncture after",
    "part of speech, part of speech after", "clause length", "from phrase start",
    "from clause start", "to clause end", "fifth of clause",
)  # fmt: skip
_RIDGE = 25.0
_MEAN_SYLLABLE_MS = 200.0
_CLAUSE_PAUSE_MS = 150
_CREDIT = (
    "Made by fitting/prosody.py from AISHELL-1 (Beijing Shell Shell Technology, Apache-2.0), "
    "aligned automatically."
)


def measured_cases(aishell: Path, *, held_out: bool) -> list[Case]:
    numbered = enumerate(news_sentences(aishell))
    return measured([each for number, each in numbered if is_held_out(number) == held_out], "gcin")


def describe_speakers(cases: list[Case]) -> dict[str, Speaker]:
    speakers = {}
    for name in {case.speaker for case in cases}:
        own = [case for case in cases if case.speaker == name]
        mean_ms = np.concatenate([case.measures.durations_ms for case in own]).mean()
        speakers[name] = Speaker(*pitch_range_octaves(own, (3, 97)), _MEAN_SYLLABLE_MS / mean_ms)
    return speakers


def write_fit(cases: list[Case]) -> None:
    speakers = describe_speakers(cases)
    traits = [traits_of(_as_paused(case)) for case in cases]
    targets = np.concatenate([observed(case.measures, speakers[case.speaker]) for case in cases])
    write_table(SENTENCES_PATH, _CREDIT, fit(_FEATURES, traits, targets, ridge=_RIDGE))


def _as_paused(case: Case) -> Utterance:
    """The transcripts have no punctuation, so the speaker's pauses stand in for it."""
    words, done = [], 0
    for word in case.utterance.words:
        done += len(word.syllables)
        is_paused = case.measures.pauses_ms[done - 1] >= _CLAUSE_PAUSE_MS
        words.append(replace(word, boundary=Boundary.COMMA) if is_paused else word)
    return replace(case.utterance, words=tuple(words))


@click.command(help=__doc__)
@click.argument("aishell", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(aishell: Path) -> None:
    write_fit(measured_cases(aishell, held_out=False))


if __name__ == "__main__":
    main()
