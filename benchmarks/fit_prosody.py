"""Fit tts_cli/prosody/model.tsv on AISHELL, and score it on sentences left out of the fit."""

from collections import Counter
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.aishell import Sentence, is_held_out, news_sentences
from benchmarks.plain_rules import plain_targets
from tts_cli.analysis.measuring import Measures, measure
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.files import write_atomically
from tts_cli.prosody.context import FEATURES, features_of
from tts_cli.prosody.model import COLUMNS, PITCH_POINTS, TABLE_PATH, Model, Targets
from tts_cli.prosody.plan import Row
from tts_cli.prosody.styles import natural_targets, tone_shapes
from tts_cli.text.frontend import read_line
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.index import Index
from tts_cli.voice.library import open_voice

_RIDGE = 25.0
_FEWEST_CASES = 8
_MEAN_SYLLABLE_MS = 200.0
_CLAUSE_PAUSE_MS = 150
_HEADER = """\
# Made by benchmarks/fit_prosody.py from AISHELL-1 (Beijing Shell Shell Technology, Apache-2.0),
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


def report(
    name: str, cases: list[Case], predictions: list[Targets], speakers: dict[str, Speaker]
) -> None:
    durations, pitches, gains = [], [], []
    for (speaker_name, _, measures), targets in zip(cases, predictions, strict=True):
        speaker = speakers[speaker_name]
        scale = _MEAN_SYLLABLE_MS / speaker.syllable_ms
        durations.append([targets.durations_ms, measures.durations_ms * scale])
        # Against each speaker's own range, so that telling speakers apart earns nothing.
        heard = 12 * (
            np.log2(measures.contours_hz) - speaker.low_octaves - speaker.span_octaves / 2
        )
        planned = 12 * speaker.span_octaves * (targets.heights - 0.5)
        pitches.append([each[measures.is_pitched].ravel() for each in (planned, heard)])
        gains.append([targets.gains_db, measures.gains_db])
    scores = []
    for label, unit, pairs in (
        ("duration", "ms", durations),
        ("F0", "st", pitches),
        ("gain", "dB", gains),
    ):
        planned, heard = np.concatenate(pairs, axis=1)
        correlation = np.corrcoef(planned, heard)[0, 1] if planned.std() else 0
        scores.append(
            f"{label} r {correlation:.2f}, "
            f"RMSE {np.sqrt(np.mean((planned - heard) ** 2)):.1f} {unit}"
        )
    print(f"{name:28}", "; ".join(scores))


def _as_spoken(utterance: Utterance) -> Targets:
    """The table just written, with the adjustments that `say` makes to it."""
    return natural_targets(utterance, tone_shapes(utterance, full=False))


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
            np.log(measures.durations_ms * _MEAN_SYLLABLE_MS / speaker.syllable_ms),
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


def fit_and_report(cases: list[Case]) -> None:
    training = [case for number, case in enumerate(cases) if not is_held_out(number)]
    held_out = [case for number, case in enumerate(cases) if is_held_out(number)]
    speakers = describe_speakers(training)
    model, counts = fit(training, speakers)
    write_atomically(TABLE_PATH, _table(model, counts))
    print(f"Fitted on {len(training)} sentences; scores on the other {len(held_out)}:")
    predictors = {"plain rules": plain_targets, "fitted": model.predict, "as spoken": _as_spoken}
    for name, predict in predictors.items():
        report(name, held_out, [predict(case.utterance) for case in held_out], speakers)


@click.command(help=__doc__)
@click.argument("aishell", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(aishell: Path) -> None:
    index = open_voice("gcin").index
    fit_and_report([measure_sentence(sentence, index) for sentence in news_sentences(aishell)])


if __name__ == "__main__":
    main()
