"""A unit as the index holds it: mended, with the noise of its initial apart."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.voices.concatenative.bank.grains import Grains, describe_grains
from tts_cli.voices.concatenative.bank.repair.fundamental import fundamental, locked
from tts_cli.voices.concatenative.bank.repair.initials import prepared_noise
from tts_cli.voices.concatenative.bank.repair.period_smoothing import steadied
from tts_cli.voices.concatenative.bank.unit import Unit
from tts_cli.voices.concatenative.index import FULL_SCALE


class Origin(NamedTuple):
    """Of a unit that was cut from a word."""

    file_name: str = ""
    before: str = ""  # the syllables beside it; empty at a pause
    after: str = ""
    lead: int = 0  # the samples before its voice starts, a closure included
    level_db: float = 0.0
    unmarked: float = 0.0  # the share of its voiced part that lies after the last mark


class Finished(NamedTuple):
    name: str
    sound: NDArray[np.int16]
    noise: NDArray[np.int16]
    marks: Floats
    grains: Grains
    flaw: float  # the cost of choosing it, whatever the target
    origin: Origin = Origin()

    @property
    def unit(self) -> Unit:
        return Unit(self.sound.astype(np.float32) / FULL_SCALE, self.marks)


def finished_from_word(unit: Unit, name: str, origin: Origin, phase: complex) -> Finished:
    """It needs no parts of others: a bank of words has a better take to choose instead."""
    grains = describe_grains(unit, name)
    sound = steadied(unit, grains)
    sound = locked(sound, grains, fundamental(sound, grains), phase)
    is_voiced = split_syllable(name).initial in SONORANT_INITIALS
    noise = np.zeros(0) if is_voiced else prepared_noise(unit, grains, name, is_cut=True)
    grains = grains._replace(bands_db=grains.bands_db.astype(np.float16))
    return Finished(
        name, quantized(sound), quantized(noise), unit.marks, grains, grains.flaw, origin
    )


def quantized(samples: Floats) -> NDArray[np.int16]:
    return np.rint(samples * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")
