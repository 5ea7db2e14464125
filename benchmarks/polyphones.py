"""Cross-validate the polyphone weights, on CPP and on the model-labelled everyday sentences."""

from pathlib import Path

import click
import numpy as np

from fitting.polyphone_examples import Example, all_examples
from fitting.polyphones import fit, fit_verbs

_FOLDS = 10


def cross_validate(examples: list[Example]) -> list[str]:
    """Return each example's reading by a model that was fitted without its sentence."""
    verbs = fit_verbs(examples)
    models = [
        fit([each for each in examples if each.line % _FOLDS != n], verbs) for n in range(_FOLDS)
    ]
    return [models[each.line % _FOLDS].reading(each) for each in examples]


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--errors", is_flag=True, help="List them, but leave the odd lines unseen.")
def main(data: Path, errors: bool) -> None:
    examples = all_examples(data)
    results = list(zip(examples, cross_validate(examples), strict=True))
    for each, found in results if errors else ():
        if found != each.label and each.line % 2 == 0:
            before, after = each.sentence[: each.offset], each.sentence[each.offset :]
            print(
                each.source,
                f"{before[-6:]}[{after[0]}]{after[1:6]}",
                found,
                "not",
                each.label,
                each.word,
            )
    for source in ("cpp", "everyday", "aligned"):
        own = [(each, found) for each, found in results if each.source == source]
        baseline, fitted, unseen = (
            np.mean([each.baseline == each.label for each, _ in own]),
            np.mean([found == each.label for each, found in own]),
            np.mean([found == each.label for each, found in own if each.line % 2]),
        )
        print(
            f"{source}, {len(own):,}: {baseline:.2%} by dictionaries and rules alone, "
            f"{fitted:.2%} with the weights, {unseen:.2%} on odd lines"
        )


if __name__ == "__main__":
    main()
