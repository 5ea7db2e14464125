"""Fits the context weights for polyphones on the CPP sentences.

    python -m fitting.polyphones CPP_FOLDER

The folder holds `dev.sent` and `dev.lb` of the CPP data set (Kyubyong Park and Seanie Lee, Kakao
Brain, labelled by their annotators; Apache-2.0).

The model is a multinomial logistic regression for each character. It is fitted only on the
sentences that neither a dictionary word nor a rule decides, since it sees no others in use.
"""

import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import mapping, table_path
from tts_cli.language.trie import COST_PER_NAT
from tts_cli.text.directions import Markup
from tts_cli.text.frontend import read_line, read_words
from tts_cli.text.passage import Passage
from tts_cli.text.pronunciation.polyphones import ruled_reading, unsettled_polyphones

PENALTY = 0.3  # on the squared weights
HANDICAP = 0.3  # of each unusual reading: CPP has more of them than running text has
PRIOR_EXAMPLES = 3
COMMON_COST = 12 * COST_PER_NAT  # six in a million words
SMALLEST_WEIGHT = 0.1
STEPS = 300
HEADER = """\
# Written by fitting/polyphones.py: for each unusual reading, features and their weights.
# Fitted on the CPP data set (Kyubyong Park and Seanie Lee, Kakao Brain; Apache-2.0).
"""

Weights = dict[str, dict[str, float]]


class Example(NamedTuple):
    line: int
    sentence: str
    character: str
    label: str
    unaided: str  # the reading without any weights
    features: list[str] | None  # None where a word or a rule decides


def load_examples(folder: Path) -> list[Example]:
    sentences = (folder / "dev.sent").read_text(encoding="utf-8").splitlines()
    labels = (folder / "dev.lb").read_text(encoding="utf-8").replace("u:", "v").split()
    # Every character under test becomes a polyphone with no weights.
    weights = mapping("context_weights")
    weights.clear()
    weights.update({lexicon().simplify(each.split("▁")[1]): "" for each in sentences})
    return [_example(n, *pair) for n, pair in enumerate(zip(sentences, labels, strict=True), 1)]


def _example(line: int, sentence: str, label: str) -> Example:
    offset, text = sentence.index("▁"), sentence.replace("▁", "")
    unaided = "?"
    for syllable in (syllable for each in read_line(text) for syllable in each.syllables):
        if syllable.start <= offset < syllable.end:
            is_erhua = syllable.pinyin[-2] == "r" and syllable.pinyin[:-1] != "er"
            host = syllable.pinyin[:-2] + syllable.pinyin[-1]
            unaided = (host if offset == syllable.start else "r5") if is_erhua else syllable.pinyin
    tokens = read_words(Passage.at(text, 0), Markup()).tokens
    for token, place, context in unsettled_polyphones(tokens):
        character = token.text[place]
        is_open = character != "儿" and not ruled_reading(character, context)
        if token.spans[place][0] == offset and is_open:
            return Example(line, sentence, character, label, unaided, context.features())
    return Example(line, sentence, text[offset], label, unaided, None)


def fit(examples: list[Example]) -> dict[str, Weights]:
    by_character = defaultdict(list)
    for example in examples:
        if example.features:
            by_character[example.character].append(example)
    fitted = {character: _fit_character(own) for character, own in sorted(by_character.items())}
    return {character: weights for character, weights in fitted.items() if weights}


def _fit_character(examples: list[Example]) -> Weights:
    usual = lexicon().readings(examples[0].character)[0]
    readings = sorted({example.label for example in examples} - {usual})
    if not readings:
        return {}
    # CPP is encyclopedic, so a character that is common as a word gets a head start: some
    # examples of its usual reading with no context at all.
    is_common = lexicon().costs[lexicon().find(examples[0].character)] < COMMON_COST
    prior = [
        examples[0]._replace(label=usual, features=["*", kind]) for kind in ("@alone", "@word")
    ]
    examples = examples + prior * (PRIOR_EXAMPLES if is_common else 1)
    names = sorted({name for example in examples for name in example.features or ()})
    inputs = np.array(
        [[name in (each.features or ()) for name in names] for each in examples], float
    )
    targets = np.array(
        [[each.label == reading for reading in readings] for each in examples], float
    )
    weights = np.zeros((len(names), len(readings)))
    step = 1 / (PENALTY + np.linalg.norm(inputs, 2) ** 2 / 4)
    for _ in range(STEPS):
        odds = np.exp(inputs @ weights - HANDICAP)
        chances = odds / (1 + odds.sum(axis=1, keepdims=True))
        weights -= step * (inputs.T @ (chances - targets) + PENALTY * weights)
    weights[names.index("*")] -= HANDICAP
    return {
        reading: {
            name: round(float(weight), 1)
            for name, weight in zip(names, column, strict=True)
            if abs(weight) >= SMALLEST_WEIGHT
        }
        for reading, column in zip(readings, weights.T, strict=True)
    }


def write_weights(model: dict[str, Weights]) -> None:
    def row(weights: Weights) -> str:
        return "; ".join(
            " ".join([reading, *(f"{name} {weight:g}" for name, weight in own.items())])
            for reading, own in weights.items()
        )

    rows = "".join(f"{character}: {row(weights)}\n" for character, weights in model.items())
    Path(table_path("context_weights")).write_text(HEADER + rows, encoding="utf-8")


if __name__ == "__main__":
    write_weights(fit(load_examples(Path(sys.argv[1]))))
