"""Fit tts_cli/prosody/sentences.tsv on the read speech, but for every fifth AISHELL-1 sentence."""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from corpora.aishell import Sentence, is_held_out, news_sentences
from corpora.read_speech import common_voice, unheard_speakers
from fitting.additive import (
    Case,
    Speaker,
    fit,
    measured,
    observed,
    pitch_range_octaves,
    write_table,
)
from tts_cli.prosody.context import context_factors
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
# Their speech is quicker and less even than the news readers', and there is ten times as much.
_OTHERS_WEIGHT = 0.1
_CREDIT = (
    "Made by fitting/prosody.py from AISHELL-1 and AISHELL-3 (Beijing Shell Shell Technology, "
    "Apache-2.0) and Mozilla Common Voice (CC0), aligned automatically."
)


def news_cases(data: Path, *, held_out: bool) -> list[Case]:
    numbered = enumerate(news_sentences(data / "aishell"))
    return measured([each for number, each in numbered if is_held_out(number) == held_out])


def other_cases(data: Path) -> list[Case]:
    entries = [*common_voice(data), *unheard_speakers(data)["SSB0139"]]
    return measured([Sentence(each.recording, each.speaker, each.text) for each in entries])


def describe_speakers(cases: list[Case]) -> dict[str, Speaker]:
    speakers = {}
    for name in {case.speaker for case in cases}:
        own = [case for case in cases if case.speaker == name]
        mean_ms = np.concatenate([case.measures.durations_ms for case in own]).mean()
        speakers[name] = Speaker(*pitch_range_octaves(own, (3, 97)), _MEAN_SYLLABLE_MS / mean_ms)
    return speakers


def write_fit(news: list[Case], others: list[Case]) -> None:
    cases = news + others
    counts = [len(case.measures.durations_ms) for case in cases]
    weights = np.repeat([1.0] * len(news) + [_OTHERS_WEIGHT] * len(others), counts)
    speakers = describe_speakers(cases)
    traits = [context_factors(_as_paused(case)) for case in cases]
    targets = np.concatenate([observed(case.measures, speakers[case.speaker]) for case in cases])
    write_table(
        SENTENCES_PATH, _CREDIT, fit(_FEATURES, traits, targets, ridge=_RIDGE, weights=weights)
    )


def _as_paused(case: Case) -> Utterance:
    """The speaker's pauses stand in for the punctuation that a transcript lacks."""
    words, done = [], 0
    for word in case.utterance.words:
        done += len(word.syllables)
        is_paused = case.measures.pauses_ms[done - 1] >= _CLAUSE_PAUSE_MS
        words.append(replace(word, boundary=Boundary.COMMA) if is_paused else word)
    return replace(case.utterance, words=tuple(words))


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    write_fit(news_cases(data, held_out=False), other_cases(data))


if __name__ == "__main__":
    main()
