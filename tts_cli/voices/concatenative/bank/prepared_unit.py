"""A unit ready for the index: repaired, quantized, and with its initial's noise stored apart."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.voices.concatenative.bank.grains import Grains, analyse_grains
from tts_cli.voices.concatenative.bank.repair.fundamental import (
    lock_fundamental,
    measure_fundamental,
)
from tts_cli.voices.concatenative.bank.repair.initials import repair_initial
from tts_cli.voices.concatenative.bank.repair.period_smoothing import smooth_periods
from tts_cli.voices.concatenative.bank.unit import Unit
from tts_cli.voices.concatenative.index import FULL_SCALE


class Origin(NamedTuple):
    """Where in a recorded word a unit was cut from."""

    file_name: str = ""
    before: str = ""  # the neighbouring syllables; empty at a pause
    after: str = ""
    lead: int = 0  # the samples before its voice starts, a closure included
    level_db: float = 0.0
    unmarked: float = 0.0  # the share of its voiced part that lies after the last mark


class PreparedUnit(NamedTuple):
    name: str
    sound: NDArray[np.int16]
    noise: NDArray[np.int16]
    marks: Floats
    grains: Grains
    penalty: float  # its selection cost, whatever the target
    origin: Origin = Origin()

    @property
    def unit(self) -> Unit:
        return Unit(self.sound.astype(np.float32) / FULL_SCALE, self.marks)


def prepare_word_unit(unit: Unit, name: str, origin: Origin, phase: complex) -> PreparedUnit:
    """Return a word's unit, smoothed and phase-locked. It needs no donors: it has other takes."""
    grains = analyse_grains(unit, name)
    sound = smooth_periods(unit, grains)
    sound = lock_fundamental(sound, grains, measure_fundamental(sound, grains), phase)
    is_voiced = split_syllable(name).initial in SONORANT_INITIALS
    noise = np.zeros(0) if is_voiced else repair_initial(unit, grains, name, from_word=True)
    grains = grains._replace(bands_db=grains.bands_db.astype(np.float16))
    samples = quantize(sound), quantize(noise)
    return PreparedUnit(name, *samples, unit.marks, grains, grains.penalty, origin)


def quantize(samples: Floats) -> NDArray[np.int16]:
    return np.rint(samples * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")
