"""Fit the polyphone disambiguation weights, tts_cli/language/data/context_weights.txt.

The model is a multinomial logistic regression for each character. The reading that a dictionary
word or a rule gives has a fixed bias, which the examples can outweigh.
"""

from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
from scipy import optimize, sparse, special

from fitting.polyphone_examples import Example, all_examples, verb_examples
from tts_cli.files import write_atomically
from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import table_path
from tts_cli.language.trie import COST_PER_NAT
from tts_cli.text.pronunciation.polyphones import (
    OPEN_RULES,
    OPEN_WORDS,
    VERB,
    Weights,
    reading_scores,
    verb_features,
)

_PENALTY = 0.8  # on the squared weights
_NEARBY_PENALTY = 1.5  # times that, for a character that is merely near
_VERB_PENALTY, _FEWEST_VERB_CASES = 4.0, 6
_PRIOR_EXAMPLES = 1.0
_OPEN_WORD_SHARE, _OPEN_RULE_SHARE = 0.2, 0.08  # of its uses in which one is wrong
_SMALLEST_VERB_WEIGHT = 0.25  # all of these are loaded for any sentence
_COMMON_COST = 12 * COST_PER_NAT  # six in a million words
_SMALLEST_WEIGHT = 0.08
_HEADER = """\
# Written by fitting/polyphones.py: for each unusual reading, features and their weights.
# Fitted on the CPP data set (Kyubyong Park and Seanie Lee, Kakao Brain; Apache-2.0), on
# model-labelled sentences, and on the readings that the aligner heard in Mozilla Common Voice (CC0)
# and AISHELL.
"""


class _Row(NamedTuple):
    features: list[str]
    label: str
    prior: str
    bias: float
    weight: float


class Model(NamedTuple):
    weights: dict[str, Weights]
    open_words: set[str]  # whose dictionary reading is sometimes wrong
    open_rules: set[str]

    def reading(self, example: Example) -> str:
        if not _is_open(example, self.open_words):
            return example.baseline
        if example.rule and example.rule not in self.open_rules:
            return example.prior
        weights = self.weights.get(example.character, {})
        features = _all_features(example, self.weights[VERB][VERB])
        scores = reading_scores(weights, features, example.prior, example.bias)
        return max(scores, key=scores.__getitem__)


def fit_verbs(examples: list[Example]) -> dict[str, float]:
    """Return the weights that predict a verb's position. They need no labelled readings."""
    cases = verb_examples(examples)
    seen = Counter(name for features, _ in cases for name in features)
    rows = [
        _Row(
            [name for name in features if seen[name] >= _FEWEST_VERB_CASES],
            VERB if is_verb else "",
            "",
            0,
            1,
        )
        for features, is_verb in cases
    ]
    weights = _regression(rows, ["", VERB], _VERB_PENALTY)[VERB]
    return {name: each for name, each in weights.items() if abs(each) >= _SMALLEST_VERB_WEIGHT}


def fit(examples: list[Example], verbs: dict[str, float]) -> Model:
    labelled = [each for each in examples if each.weight == 1]
    open_words = _open_words(labelled)
    uses = Counter(each.rule for each in labelled)
    errors = Counter(each.rule for each in labelled if each.rule and each.label != each.prior)
    open_rules = {rule for rule, count in errors.items() if count > _OPEN_RULE_SHARE * uses[rule]}
    by_character = defaultdict(list)
    for each in examples:
        if _is_open(each, open_words):
            row = _Row(_all_features(each, verbs), each.label, each.prior, each.bias, each.weight)
            by_character[each.character].append(row)
    fitted = {key: _fit_character(key, own) for key, own in sorted(by_character.items())}
    weights = {VERB: {VERB: verbs}} | {key: own for key, own in fitted.items() if own}
    return Model(weights, open_words, open_rules)


def _open_words(examples: list[Example]) -> set[str]:
    """Return the words whose dictionary reading is often wrong.

    Labelled sets seek out exceptions, so errors are counted against all of a word's uses. CPP is
    left out: where it contradicts a dictionary word, it is nearly always wrong.
    """
    against = Counter(
        each.word for each in examples if each.source != "cpp" and each.label != each.baseline
    )
    text = " ".join({each.sentence for each in examples})
    return {word for word, n in against.items() if word and n > _OPEN_WORD_SHARE * text.count(word)}


def _all_features(example: Example, verbs: dict[str, float]) -> list[str]:
    return example.features + verb_features(verbs, example.features) + example.wider


def _is_open(example: Example, open_words: set[str]) -> bool:
    return bool(example.features) and (not example.word or example.word in open_words)


def _fit_character(character: str, rows: list[_Row]) -> Weights:
    usual = lexicon().readings(character)[0]
    if all(each.label == each.prior for each in rows):
        return {}
    readings = [usual, *sorted({r for each in rows for r in (each.label, each.prior)} - {usual})]
    # Labelled sets are full of unusual readings, so the usual one gets examples with no context.
    is_common = lexicon().costs[lexicon().find(character)] < _COMMON_COST
    weight = _PRIOR_EXAMPLES if is_common else 0.5
    priors = [_Row(["*", kind], usual, usual, 0, weight) for kind in ("@alone", "@word")]
    return _regression(rows + priors, readings, _PENALTY)


def _regression(examples: list[_Row], readings: list[str], penalty: float) -> Weights:
    """Return each reading's L2-regularized weights, relative to those of the first reading."""
    names = sorted({name for example in examples for name in example.features})
    numbers = {name: number for number, name in enumerate(names)}
    cells = np.array(
        [(n, numbers[name]) for n, each in enumerate(examples) for name in each.features]
    )
    inputs = sparse.csr_array((np.ones(len(cells)), cells.T), (len(examples), len(names)))
    targets = np.array([[each.label == reading for reading in readings] for each in examples])
    biases = np.array([[each.bias * (each.prior == r) for r in readings] for each in examples])
    shares = np.array([[each.weight] for each in examples])
    penalties = penalty * np.array([[_NEARBY_PENALTY if name[0] == "~" else 1] for name in names])

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        weights = flat.reshape(len(names), -1)
        log_probabilities = special.log_softmax(inputs @ weights + biases, axis=1)
        gradient = inputs.T @ (shares * (np.exp(log_probabilities) - targets)) + penalties * weights
        return (penalties * weights**2).sum() / 2 - (
            shares * log_probabilities * targets
        ).sum(), gradient.ravel()

    found = optimize.minimize(
        loss, np.zeros(len(names) * len(readings)), jac=True, method="L-BFGS-B", tol=1e-6
    )
    weights = found.x.reshape(len(names), -1)
    return {
        reading: {
            name: round(float(weight), 2 if abs(weight) < 0.3 else 1)
            for name, weight in zip(names, column - weights[:, 0], strict=True)
            if abs(weight) >= _SMALLEST_WEIGHT
        }
        for reading, column in zip(readings, weights.T, strict=True)
    }


def write_model(model: Model) -> None:
    def row(weights: Weights) -> str:
        return "; ".join(
            " ".join([reading, *(f"{name} {weight:g}" for name, weight in own.items())])
            for reading, own in weights.items()
        )

    lines = [f"{OPEN_WORDS}: {' '.join(sorted(model.open_words))}"]
    lines += [f"{OPEN_RULES}: {' '.join(sorted(model.open_rules))}"]
    lines += [f"{character}: {row(weights)}" for character, weights in model.weights.items()]
    write_atomically(Path(table_path("context_weights")), _HEADER + "\n".join(lines) + "\n")


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    examples = all_examples(data)
    write_model(fit(examples, fit_verbs(examples)))


if __name__ == "__main__":
    main()
