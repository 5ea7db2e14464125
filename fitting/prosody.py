"""Fit tts_cli/prosody/model.tsv on AISHELL, but for its held-out sentences."""

from collections import Counter
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from corpora.aishell import Sentence, is_held_out, news_sentences
from fitting.plain_rules import plain_targets
from tts_cli.analysis.measuring import Measures, measure
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.files import write_atomically
from tts_cli.prosody.context import FEATURES, features_of
from tts_cli.prosody.model import COLUMNS, PITCH_POINTS, TABLE_PATH, Model
from tts_cli.prosody.plan import Row
from tts_cli.text.frontend import read_line
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.index import Index
from tts_cli.voice.opening import open_voice

_RIDGE = 25.0
_FEWEST_CASES = 8
MEAN_SYLLABLE_MS = 200.0
_CLAUSE_PAUSE_MS = 150
_HEADER = """\
# Made by fitting/prosody.py from AISHELL-1 (Beijing Shell Shell Technology, Apache-2.0),
# aligned automatically. A syllable's targets are the sum of one row for each feature.
# Pitch is 0 at the bottom of the speaker's range and 1 at its top; # is a pause; counts stop at 9.
"""


class Case(NamedTuple):
    speaker: str
    utterance: Utterance  # as the text alone gives it
    measures: Measures


class Speaker(NamedTuple):
    low_octaves: float
    span_octaves: float
    syllable_ms: float


def measure_sentence(sentence: Sentence, index: Index) -> Case:
    utterance = next(read_line(sentence.text + "。"))
    targets = plain_targets(utterance)
    rows = [
        Row(syllable.spoken, duration_ms, "1", 100, 100, detail_semitones=tuple(10 * heights))
        for syllable, duration_ms, heights in zip(
            utterance.syllables, targets.durations_ms, targets.heights, strict=True
        )
    ]
    samples = read_mono(sentence.path, SAMPLE_RATE_HZ, longest_s=60)
    return Case(sentence.speaker, utterance, measure(samples, rows, index, points=PITCH_POINTS))


def describe_speakers(cases: list[Case]) -> dict[str, Speaker]:
    speakers = {}
    for name in {case.speaker for case in cases}:
        own = [case.measures for case in cases if case.speaker == name]
        pitch = np.log2(np.concatenate([each.contours_hz[each.is_pitched] for each in own]))
        low, high = np.percentile(pitch, [3, 97])
        mean_ms = np.concatenate([each.durations_ms for each in own]).mean()
        speakers[name] = Speaker(low, high - low, mean_ms)
    return speakers


def fit(cases: list[Case], speakers: dict[str, Speaker]) -> tuple[Model, np.ndarray]:
    """The model, and how many syllables each of its rows was fitted on."""
    utterances = [_as_paused(case) for case in cases]
    numbers = count(1)
    rows = [
        {
            value: next(numbers)
            for value, seen in sorted(Counter(chain(*columns)).items())
            if seen >= _FEWEST_CASES
        }
        for columns in zip(*map(features_of, utterances), strict=True)
    ]
    used = np.concatenate([Model(rows, np.zeros(0)).rows_of(each) for each in utterances], axis=1)
    design = np.zeros((used.shape[1], next(numbers)))
    design[np.arange(len(design)), used] = 1
    design[:, 0] = 0
    observed = np.concatenate([_observed(case, speakers[case.speaker]) for case in cases])
    # The tone rows carry the means, so they are not shrunk.
    ridge = _RIDGE * np.eye(design.shape[1])
    for row in rows[FEATURES.index("tone")].values():
        ridge[row, row] = 1e-3
    columns = []
    for values in observed.T:
        known, inputs = values[~np.isnan(values)], design[~np.isnan(values)]
        trust = np.ones(len(known))
        # Huber's weights keep slips of the aligner and the tracker from pulling the fit.
        for _ in range(3):
            weighted = inputs.T * trust
            column = np.linalg.solve(weighted @ inputs + ridge, weighted @ known)
            misses = np.abs(known - inputs @ column)
            trust = np.minimum(1, 2 * np.median(misses) / (misses + 1e-9))
        columns.append(column)
    return Model(rows, np.column_stack(columns).round(3)), design.sum(axis=0)


def _as_paused(case: Case) -> Utterance:
    """The transcripts have no punctuation, so the speaker's pauses stand in for it."""
    words, done = [], 0
    for word in case.utterance.words:
        done += len(word.syllables)
        is_paused = case.measures.pauses_ms[done - 1] >= _CLAUSE_PAUSE_MS
        words.append(replace(word, boundary=Boundary.COMMA) if is_paused else word)
    return replace(case.utterance, words=tuple(words))


def _observed(case: Case, speaker: Speaker) -> Floats:
    measures = case.measures
    heights = (np.log2(measures.contours_hz) - speaker.low_octaves) / speaker.span_octaves
    return np.column_stack(
        [
            np.log(measures.durations_ms * MEAN_SYLLABLE_MS / speaker.syllable_ms),
            np.where(measures.initial_shares > 0, measures.initial_shares, np.nan),
            measures.gains_db,
            np.where(measures.is_pitched[:, None], heights, np.nan),
        ]
    )


def _table(model: Model, counts: np.ndarray) -> str:
    lines = ["\t".join(("feature", "value", "cases", *COLUMNS))]
    for feature, row_of in zip(FEATURES, model.rows, strict=True):
        for value, row in row_of.items():
            shown = value if isinstance(value, str) else " ".join(value)
            weights = (f"{weight + 0:g}" for weight in model.weights[row])
            lines.append("\t".join((feature, shown, f"{counts[row]:.0f}", *weights)))
    return _HEADER + "\n".join(lines) + "\n"


def measured_cases(aishell: Path, *, held_out: bool) -> list[Case]:
    index = open_voice("gcin").index
    return [
        measure_sentence(sentence, index)
        for number, sentence in enumerate(news_sentences(aishell))
        if is_held_out(number) == held_out
    ]


@click.command(help=__doc__)
@click.argument("aishell", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(aishell: Path) -> None:
    cases = measured_cases(aishell, held_out=False)
    write_atomically(TABLE_PATH, _table(*fit(cases, describe_speakers(cases))))


if __name__ == "__main__":
    main()
