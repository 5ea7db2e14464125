"""Cross-validates the polyphone weights on the CPP sentences.

    python -m benchmarks.polyphones CPP_FOLDER [--errors]

`--errors` lists the errors on even lines only: the odd lines are kept unseen, so that their score
is also fair to the tables and rules, which cross-validation cannot hold out.
"""

import argparse
from pathlib import Path

import numpy as np

from fitting.polyphones import Example, fit, load_examples
from tts_cli.text.pronunciation.polyphones import best_reading

FOLDS = 10


def cross_validate(examples: list[Example]) -> list[str]:
    """Each example's reading by a model that was fitted without it."""
    models = [fit([each for each in examples if each.line % FOLDS != n]) for n in range(FOLDS)]
    return [
        best_reading(models[each.line % FOLDS].get(each.character, {}), each.features, each.unaided)
        if each.features
        else each.unaided
        for each in examples
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the polyphone weights.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--errors", action="store_true", help="list the errors on even lines")
    arguments = parser.parse_args()
    examples = load_examples(arguments.folder)
    results = list(zip(examples, cross_validate(examples), strict=True))
    for each, found in results if arguments.errors else ():
        if found != each.label and each.line % 2 == 0:
            at = each.sentence.index("▁")
            source = "model" if each.features else "table"
            print(each.sentence[max(0, at - 5) : at + 8], found, "not", each.label, source)
    scores = {
        "dictionaries and rules alone": [each.unaided == each.label for each in examples],
        f"with the weights, {FOLDS}-fold": [found == each.label for each, found in results],
        "the same, on unseen odd lines": [f == each.label for each, f in results if each.line % 2],
    }
    for name, hits in scores.items():
        print(f"{name}: {np.mean(hits):.2%} of {len(hits):,}")


if __name__ == "__main__":
    main()
