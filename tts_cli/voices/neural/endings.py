"""Syllables before a pause: a speaker lets them die away, but a plan's whole tone must be heard."""

from itertools import pairwise

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, PARAMETERS, bases, envelopes_of
from tts_cli.voices.neural.inputs import KNOTS, Knots

_AUDIBLE_SHARE = 10 ** (-14 / 10)  # of the power of the syllable's loudest knot
_LEAST_TIME_SCALE = 0.3
_LEAST_LONE_POWER = 10 ** (-21 / 10)  # of that knot, in a syllable between two pauses


def sustain_endings(outputs: Floats, knots: Knots) -> None:
    """Shorten their fading knots, and raise a faint syllable that stands alone. It is in place."""
    pauses = np.flatnonzero(knots.parts < 0).tolist()
    bin_shares = bases().envelope.mean(axis=1)
    for before, after in pairwise(pauses):
        first = before + int(np.argmax(knots.parts[before:after] == knots.parts[after - 1]))
        voiced = outputs[first * KNOTS : after * KNOTS]
        # The time after a knot fades into the next one, and the last into the pause's first.
        envelopes = envelopes_of(outputs[first * KNOTS : after * KNOTS + 1])
        powers = np.exp(2 * envelopes.clip(-20, 20)) @ bin_shares
        peak = int(powers[:-1].argmax())
        scales = np.sqrt(powers[peak + 1 :] / (_AUDIBLE_SHARE * powers[peak]))
        voiced[peak:, PARAMETERS] += np.log(scales.clip(_LEAST_TIME_SCALE, 1))
        if knots.syllables[before] == knots.syllables[after - 1]:
            voiced[:, ENVELOPE] += 0.5 * np.log(max(_LEAST_LONE_POWER / powers[peak], 1))
