"""Fitting of additive prosody models to aligned recordings, by robust ridge regression."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from corpora.aishell import Sentence
from tts_cli.analysis.alignment.forced_alignment import align
from tts_cli.analysis.alignment.frame_stream import extract_frames
from tts_cli.analysis.syllable_measures import SyllableMeasures, measure_syllables
from tts_cli.analysis.transcripts import parse_transcript
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.parallel import map_in_order, usable_cores
from tts_cli.prosody.context import Factors
from tts_cli.prosody.model import COLUMNS, PITCH_POINTS, Model, values_of
from tts_cli.text.frontend import ReadingOptions
from tts_cli.text.utterance import Utterance
from tts_cli.voices import SAMPLE_RATE_HZ

_FEWEST_CASES = 8
_LEGEND = """\
# A syllable's targets are the sum of one row for each feature.
# Pitch is 0 at the bottom of the speaker's range and 1 at its top; # is a pause; counts stop at 9.
"""


class Case(NamedTuple):
    speaker: str
    utterance: Utterance  # as the text alone gives it
    measures: SyllableMeasures


class Speaker(NamedTuple):
    low_octaves: float
    span_octaves: float
    length_scale: float  # brings the durations to the table's pace


class Fit(NamedTuple):
    model: Model
    counts: Floats  # how many syllables each row was fitted on


def measured(sentences: Sequence[Sentence]) -> list[Case]:
    """Return the measurements of the sentences that can be aligned."""
    cases = map_in_order(_measure, sentences, jobs=usable_cores())
    return [case for case in cases if case]


def pitch_range_octaves(cases: Sequence[Case], percentiles: tuple[int, int]) -> tuple[float, float]:
    """Return the bottom of the pitch range, in log2 Hz, and its span in octaves."""
    contours = [case.measures.contours_hz[case.measures.is_pitched] for case in cases]
    low, high = np.percentile(np.log2(np.concatenate(contours)), percentiles)
    return low, high - low


def observed(measures: SyllableMeasures, speaker: Speaker) -> Floats:
    """Return the targets, of shape (syllables, COLUMNS), with NaN where nothing was measured."""
    heights = (np.log2(measures.contours_hz) - speaker.low_octaves) / speaker.span_octaves
    return np.column_stack(
        [
            np.log(measures.durations_ms * speaker.length_scale),
            np.where(measures.initial_shares > 0, measures.initial_shares, np.nan),
            measures.gains_db,
            np.where(measures.is_pitched[:, None], heights, np.nan),
        ]
    )


def fit(
    features: Sequence[str],
    factors: Sequence[Factors],
    targets: Floats,
    *,
    ridge: float,
    weights: Floats | None = None,
) -> Fit:
    """Return the fitted model. The first feature's rows carry the means, so they are not shrunk."""
    weights = np.ones(len(targets)) if weights is None else weights
    numbers = count(1)
    rows = {}
    for feature in features:
        seen = Counter(chain(*(values_of(feature, each) for each in factors)))
        rows[feature] = {
            value: next(numbers) for value in sorted(seen) if seen[value] >= _FEWEST_CASES
        }
    used = np.concatenate([Model(rows, np.zeros(0)).rows_of(each) for each in factors], axis=1)
    syllables = np.broadcast_to(np.arange(used.shape[1]), used.shape)
    cells = (used > 0).ravel().astype(float), (syllables.ravel(), used.ravel())
    design = sparse.csr_array(cells, (used.shape[1], next(numbers)))
    shrinkage = np.full(design.shape[1], ridge)
    shrinkage[list(rows[features[0]].values())] = 1e-3
    columns = []
    for values in targets.T:
        known, inputs = values[~np.isnan(values)], design[~np.isnan(values)]
        robust = weight = weights[~np.isnan(values)]
        # Huber's weights keep errors of the aligner and the tracker from pulling the fit.
        for _ in range(3):
            weighted = inputs.T.multiply(robust)
            column = np.linalg.solve(weighted @ inputs + np.diag(shrinkage), weighted @ known)
            residuals = np.abs(known - inputs @ column)
            robust = weight * np.minimum(1, 2 * np.median(residuals) / (residuals + 1e-9))
        columns.append(column)
    return Fit(Model(rows, np.column_stack(columns).round(3)), design.sum(axis=0))


def write_table(path: Path, credit: str, fitted: Fit) -> None:
    lines = ["\t".join(("feature", "value", "cases", *COLUMNS))]
    for feature, row_of in fitted.model.rows.items():
        for value, row in row_of.items():
            shown = value if isinstance(value, str) else " ".join(value)
            weights = (f"{weight + 0:g}" for weight in fitted.model.weights[row])
            lines.append("\t".join((feature, shown, f"{fitted.counts[row]:.0f}", *weights)))
    write_atomically(path, f"# {credit}\n{_LEGEND}" + "\n".join(lines) + "\n")


def _measure(sentence: Sentence) -> Case | None:
    try:
        utterance = parse_transcript(sentence.text, ReadingOptions())
        samples = read_mono(sentence.path, SAMPLE_RATE_HZ, longest_s=60)
        alignment = align(extract_frames(samples), [utterance])
        if not alignment.is_timed.all():
            return None
        return Case(
            sentence.speaker, utterance, measure_syllables(samples, alignment, points=PITCH_POINTS)
        )
    except TtsError:
        return None
