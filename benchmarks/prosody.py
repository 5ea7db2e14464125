"""How near the planned prosody is to real readings, on sentences left out of its fit."""

from pathlib import Path

import click
import numpy as np

from fitting.additive import Case, Speaker
from fitting.plain_rules import plain_targets
from fitting.prosody import describe_speakers, news_cases
from tts_cli.prosody.context import context_factors
from tts_cli.prosody.model import SENTENCES_PATH, Targets, fitted_model
from tts_cli.prosody.styles import style_targets
from tts_cli.text.utterance import Utterance


def report(
    name: str, cases: list[Case], predictions: list[Targets], speakers: dict[str, Speaker]
) -> None:
    durations, pitches, gains = [], [], []
    for (speaker_name, _, measures), targets in zip(cases, predictions, strict=True):
        speaker = speakers[speaker_name]
        durations.append([targets.durations_ms, measures.durations_ms * speaker.length_scale])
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
    """The fitted table, with the adjustments that `say` makes to it."""
    return style_targets(utterance, "natural")[1]


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    speakers = describe_speakers(news_cases(data, held_out=False))
    cases = news_cases(data, held_out=True)
    predictors = {
        "plain rules": plain_targets,
        "fitted": lambda utterance: fitted_model(SENTENCES_PATH).predict(
            context_factors(utterance)
        ),
        "as spoken": _as_spoken,
    }
    for name, predict in predictors.items():
        report(name, cases, [predict(case.utterance) for case in cases], speakers)


if __name__ == "__main__":
    main()
