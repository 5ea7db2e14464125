"""Fit the prosodic phrasing and verse detection weights, tts_cli/language/data/phrasing.txt.

All are logistic regressions on model-labelled sentences. Phrase breaks also learn from real
readers' pauses and lengthening, and verse is also contrasted with CPP's prose.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
from scipy import optimize, sparse, special

from fitting.aligned_sentences import AlignedSentence, aligned_sentences
from tts_cli.files import write_atomically
from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import fitted_rows, fitted_weights, table_path, word_set
from tts_cli.text.directions import Markup
from tts_cli.text.frontend import read_words
from tts_cli.text.passage import Passage
from tts_cli.text.phrasing.boundaries import (
    break_candidates,
    break_features,
    is_ambiguous_juncture,
    mark_boundaries,
    word_features,
)
from tts_cli.text.phrasing.erhua import mark_erhua
from tts_cli.text.pronunciation.verse import verse_features
from tts_cli.text.tokens import Token, split_clauses
from tts_cli.text.utterance import Boundary

_LABELLED = Path(__file__).with_name("labelled") / "phrasing.txt"
_VERSE = _LABELLED.with_name("verse.txt")
_MARKS = {" ": Boundary.PROSODIC_WORD, "|": Boundary.PHRASE}
_PAUSE_MS = 60
_LENGTHENING = 1.5  # times the syllable's usual length, at the sentence's pace
# Readers pause at only some phrase boundaries, so their cases have a bias feature of their own.
_RECORDED = "heard"
_RECORDED_WEIGHT = 0.5
_PENALTY = 1.0
_FEWEST_CASES = 3
_SMALLEST_WEIGHT = 0.35
_HEADER = """\
# Written by fitting/phrasing.py: features and their weights. Fitted on model-labelled sentences,
# and on Mozilla Common Voice (CC0) and AISHELL (Beijing Shell Shell Technology, Apache-2.0),
# aligned automatically. Verse is also set against the CPP data set (Kakao Brain, Apache-2.0).
"""


class Sentence(NamedTuple):
    text: str
    boundaries: dict[int, Boundary]  # by the offset that each stands before


class _Case(NamedTuple):
    features: list[str]
    is_boundary: bool
    weight: float = 1.0


def labelled_sentences(*, held_out: bool) -> list[Sentence]:
    """Return the training sentences, or the held-out fifth."""
    sentences = []
    for number, line in enumerate(_LABELLED.read_text(encoding="utf-8").splitlines()[1:]):
        marks = list(re.finditer("[ |]", line))
        boundaries = {mark.start() - count: _MARKS[mark[0]] for count, mark in enumerate(marks)}
        if (number % 5 == 0) == held_out:
            sentences.append(Sentence(re.sub("[ |]", "", line), boundaries))
    return sentences


def observed_phrasing(sentences: list[AlignedSentence]) -> list[Sentence]:
    lengths = defaultdict(list)
    for each in sentences:
        for name, length in zip(
            each.spoken, each.durations_ms / np.median(each.durations_ms), strict=True
        ):
            lengths[name[:-1], name[-1] == "5"].append(length)
    usual = {key: np.median([*own, 1]) for key, own in lengths.items()}
    found = []
    for each in sentences:
        expected = np.median(each.durations_ms) * np.array(
            [usual[n[:-1], n[-1] == "5"] for n in each.spoken]
        )
        is_end = (np.array(each.pauses_ms) >= _PAUSE_MS) | (
            each.durations_ms > _LENGTHENING * expected
        )
        found.append(
            Sentence(
                each.text, dict.fromkeys(np.array(each.offsets)[is_end].tolist(), Boundary.PHRASE)
            )
        )
    return found


def _clauses(text: str) -> Iterator[list[Token]]:
    tokens = mark_erhua(read_words(Passage.at(text, 0), Markup()).tokens)
    return split_clauses(tokens, Boundary.PHRASE)


def _word_cases(sentence: Sentence) -> Iterator[_Case]:
    for clause in _clauses(sentence.text):
        size = 0
        for index, token in enumerate(clause[:-1]):
            size += len(token.text)
            is_boundary = token.spans[-1][1] in sentence.boundaries
            if is_ambiguous_juncture(token, clause[index + 1]):
                yield _Case(word_features(clause, index, size), is_boundary)
            size *= not is_boundary


def _break_cases(sentence: Sentence, *, is_recorded: bool) -> Iterator[_Case]:
    for clause in _clauses(sentence.text):
        mark_boundaries(clause)
        for place in break_candidates(clause):
            is_boundary = sentence.boundaries.get(clause[place[0]].spans[-1][1]) == Boundary.PHRASE
            features = break_features(clause, *place) + [_RECORDED] * is_recorded
            yield _Case(features, is_boundary, _RECORDED_WEIGHT if is_recorded else 1)


def verse_cases(data: Path) -> list[_Case]:
    """Return the lines of verse, and prose clauses of the same lengths as negative cases."""

    def clauses(*paths: Path) -> list[str]:
        text = "".join(path.read_text(encoding="utf-8") for path in paths)
        plain = lexicon().simplify(re.sub("[a-z]+[1-5]|[ |▁]", "", text))
        found = dict.fromkeys(re.split(r"[，。！？；：、“”\n]", plain))
        return [each for each in found if re.fullmatch("[一-鿿]{5}(?:[一-鿿]{2})?", each)]

    verse = clauses(_VERSE)
    prose = clauses(_LABELLED, *sorted(_VERSE.parent.glob("readings-*")), data / "cpp/dev.sent")
    return [
        _Case(verse_features(line), line in verse)
        for line in dict.fromkeys(verse + prose)
        if word_set("never in verse").isdisjoint(line)
    ]


def _fit_row(cases: list[_Case]) -> bytes:
    seen = Counter(name for case in cases for name in case.features)
    names = sorted(
        name for name, count in seen.items() if count >= _FEWEST_CASES and " " not in name
    )
    signs = np.array([1 if case.is_boundary else -1 for case in cases])
    shares = np.array([case.weight for case in cases])
    for _ in range(2):  # the weights that are kept make up for those that are not
        numbers = {name: number for number, name in enumerate(names)}
        cells = np.array(
            [(n, numbers[f]) for n, case in enumerate(cases) for f in case.features if f in numbers]
        )
        inputs = sparse.csr_array((signs[cells[:, 0]], cells.T), (len(cases), len(names)), float)
        weights = optimize.minimize(
            _loss, np.zeros(len(names)), (inputs, shares), "L-BFGS-B", jac=True
        ).x
        kept = {
            name: w for name, w in zip(names, weights, strict=True) if abs(w) >= _SMALLEST_WEIGHT
        }
        names = list(kept)
    return " ".join(
        f"{name} {weight:.1f}" for name, weight in kept.items() if name != _RECORDED
    ).encode()


def _loss(
    weights: np.ndarray, inputs: sparse.csr_array, shares: np.ndarray
) -> tuple[float, np.ndarray]:
    margins = inputs @ weights
    gradient = _PENALTY * weights - inputs.T @ (shares * special.expit(-margins))
    return _PENALTY * weights @ weights / 2 - shares @ special.log_expit(margins), gradient


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    labelled, rows = labelled_sentences(held_out=False), fitted_rows("phrasing")
    rows["word"] = _fit_row([case for each in labelled for case in _word_cases(each)])
    fitted_weights.cache_clear()  # phrase breaks are placed among the new prosodic words
    rows["verse"] = _fit_row(verse_cases(data))
    recorded = observed_phrasing(
        [each for number, each in enumerate(aligned_sentences(data)) if number % 5]
    )
    rows["breath"] = _fit_row(
        [case for each in labelled for case in _break_cases(each, is_recorded=False)]
        + [case for each in recorded for case in _break_cases(each, is_recorded=True)]
    )
    lines = "".join(f"{name}: {str(row, 'utf-8').strip()}\n" for name, row in rows.items())
    write_atomically(Path(table_path("phrasing")), _HEADER + lines)


if __name__ == "__main__":
    main()
