"""Agreement of a voice's automatic pitch marks with the pulses that Praat finds."""

import click
import numpy as np
import parselmouth
from parselmouth.praat import call

from tts_cli.building.opening import open_voice
from tts_cli.reporting import QUIET
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import voice_dir
from tts_cli.voices.concatenative.bank.loading import load_units

_TOLERANCE = 0.1  # of a period


@click.command(help=__doc__)
@click.argument("voices", nargs=-1, required=True)
def main(voices: list[str]) -> None:
    for voice in voices:
        about = open_voice(voice).description
        one_to_one, in_phase, period_errors = [], [], []
        for loaded in load_units(voice_dir(voice), QUIET)[0].values():
            sound = parselmouth.Sound(loaded.unit.samples.astype(float), SAMPLE_RATE_HZ)
            points = call(
                sound, "To PointProcess (periodic, cc)", 0.7 * about.low_hz, 1.5 * about.high_hz
            )
            if call(points, "Get number of points") < 4:
                continue
            pulses = call(points, "To Matrix").values[0] * SAMPLE_RATE_HZ
            marks = loaded.unit.marks
            phases = np.interp(pulses, marks, np.arange(len(marks)), left=np.nan, right=np.nan)
            steps = np.diff(phases[~np.isnan(phases)])
            one_to_one += list(np.abs(steps - 1) < _TOLERANCE)
            period_errors += list(np.abs(steps - 1))
            # Praat marks a peak and we the closure, so each unit's own offset is taken out.
            turns = np.exp(2j * np.pi * phases[~np.isnan(phases)])
            in_phase += list(
                np.abs(np.angle(turns * turns.sum().conjugate())) < 2 * np.pi * _TOLERANCE
            )
        print(
            f"{voice}: of {len(one_to_one)} periods of Praat's, "
            f"{np.mean(one_to_one):.1%} span one of ours; "
            f"median difference {np.median(period_errors):.2%}; "
            f"{np.mean(in_phase):.1%} of pulses in phase"
        )


if __name__ == "__main__":
    main()
