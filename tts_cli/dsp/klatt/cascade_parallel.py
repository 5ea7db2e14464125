"""The cascade/parallel formant synthesizer of Klatt (1980).

    voicing, aspiration ─▶ nasal zero ─ nasal pole ─ F1 ─ … ─ F5 ─ higher poles ─┬─▶ samples
    frication, parallel voicing ─▶ F1 … F6 and a bypass, each at its own level ──┘

The lips' radiation is a differentiation, and is folded into the sources.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.klatt.parameters import FRAME_MS, complete_table
from tts_cli.dsp.klatt.resonator import Resonators
from tts_cli.errors import TtsError

_Table = Mapping[str, Floats]

_RATE_LIMITS_HZ = (16_000, 48_000)
_LOWEST_F0_HZ = 20.0
_TILT_AT_HZ = 3000.0
_SINUSOIDAL_BANDWIDTH_HZ = 200.0
_ASPIRATION_TILT_DB = 6.0
_TUBE_SPACING_HZ = 1000.0  # between the resonances of a tract 17.5 cm long
_HIGHER_POLE_Q = 4.0

# The sources' strengths at 60 dB; that of noise is its RMS in a band of 1 kHz.
_VOICING_PEAK = 0.2
_ASPIRATION_RMS = 0.004
_FRICATION_RMS = 0.022


@dataclass(frozen=True)
class KlattSound:
    samples: Floats  # mono; a vowel at 60 dB stays well within -1 and 1, but nothing is limited
    sample_rate_hz: int
    pulses: Floats  # where the glottis closes, in samples


def synthesize_klatt(
    frames: Mapping[str, ArrayLike], *, sample_rate_hz: int = 24_000, seed: int = 0
) -> KlattSound:
    """Sound a table of parameters: by name, a value for each 5 ms frame or one for them all.

    Those left out take their defaults, in which every source is off. One seed gives one noise.
    """
    least_hz, most_hz = _RATE_LIMITS_HZ
    if not isinstance(sample_rate_hz, Integral) or not least_hz <= sample_rate_hz <= most_hz:
        raise TtsError(
            f"the sample rate is {sample_rate_hz!r}; "
            f"give a whole number from {least_hz} to {most_hz}"
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise TtsError(f"the seed is {seed!r}; give a whole number, 0 or more")
    table = complete_table(frames)
    frame_length = sample_rate_hz * FRAME_MS / 1000
    filters = Resonators(len(table["f0_hz"]), frame_length, sample_rate_hz)
    glottis = _Glottis(table, frame_length, filters)

    aspiration, frication = np.random.default_rng(seed).standard_normal((2, filters.length))
    noise_scale = glottis.noise_modulation * np.sqrt(sample_rate_hz / 2000)
    aspiration *= noise_scale * filters.glide(_ASPIRATION_RMS * _gain(table["aspiration_db"]))
    frication *= noise_scale * filters.glide(_FRICATION_RMS * _gain(table["frication_db"]))

    constant = np.ones_like(table["f0_hz"])
    laryngeal = filters.low_pass(glottis.wave(table["voicing_db"]), table["tilt_db"], _TILT_AT_HZ)
    laryngeal += filters.low_pass(aspiration, _ASPIRATION_TILT_DB * constant, _TILT_AT_HZ)
    laryngeal += filters.resonate(
        glottis.wave(table["sinusoidal_voicing_db"]),
        0 * constant,
        2 * _SINUSOIDAL_BANDWIDTH_HZ * constant,
    )
    oral = frication + glottis.wave(table["parallel_voicing_db"])
    samples = _cascade(laryngeal, table, filters) + _parallel(oral, table, filters)
    return KlattSound(samples, sample_rate_hz, glottis.closures)


class _Glottis:
    """The glottal source. Each pulse takes its period and level from the frame it closes in."""

    def __init__(self, table: _Table, frame_length: float, filters: Resonators) -> None:
        levels_db = table["voicing_db"] + table["sinusoidal_voicing_db"]
        is_voiced = (table["f0_hz"] > 0) & (levels_db + table["parallel_voicing_db"] > 0)
        periods = filters.rate_hz / np.maximum(table["f0_hz"], _LOWEST_F0_HZ)
        open_lengths = periods * table["open_quotient"]
        closures, frames = [], []
        position = float(open_lengths[0] * is_voiced[0])
        for frame, period in enumerate(periods.tolist()):
            # After a silence the first pulse falls on its frame's start, so that VOT is exact.
            position = max(position, frame * frame_length)
            while is_voiced[frame] and position < min((frame + 1) * frame_length, filters.length):
                closures.append(position)
                frames.append(frame)
                position += period
        self.closures: Floats = np.array(closures)
        self._frames = np.array([*frames, 0])

        # A last pulse at infinity serves the samples after the real ones.
        ends = np.append(self.closures, np.inf)
        widths = np.minimum(open_lengths[self._frames], np.diff(ends, prepend=0.0))
        positions = np.arange(filters.length)
        self._next_pulse = ends.searchsorted(positions)
        width = widths[self._next_pulse].clip(1)
        opened = np.maximum(1 - (ends[self._next_pulse] - positions) / width, 0)
        # The flow swells slowly and stops abruptly, with a slope of -1.
        self._flow = width * opened**2 * (1 - opened)
        # While the voice sounds, noise is halved whenever the glottis is shut.
        self.noise_modulation = 1 - 0.5 * filters.glide(is_voiced * 1.0) * (opened == 0)

    def wave(self, level_db: Floats) -> Floats:
        gains = _VOICING_PEAK * _gain(level_db)[self._frames]
        return np.diff(self._flow * gains[self._next_pulse], prepend=0.0)


def _cascade(source: Floats, table: _Table, filters: Resonators) -> Floats:
    # Klatt's five formants fill his 5 kHz. A wider band needs the tube's further resonances, or it
    # is dull. They go first: after a moving formant they would magnify its every kink.
    constant = np.ones_like(table["f5_hz"])
    nyquist_hz = filters.rate_hz / 2
    count = round(nyquist_hz / _TUBE_SPACING_HZ) - 5
    spacing_hz = (nyquist_hz - 5 * _TUBE_SPACING_HZ) / count
    for hz in nyquist_hz - spacing_hz * (np.arange(count) + 0.5):
        source = filters.resonate(source, hz * constant, hz / _HIGHER_POLE_Q * constant)
    source = filters.antiresonate(source, table["nasal_zero_hz"], table["nasal_zero_bandwidth_hz"])
    source = filters.resonate(source, table["nasal_pole_hz"], table["nasal_pole_bandwidth_hz"])
    for number in (5, 4, 3, 2, 1):
        source = filters.resonate(source, table[f"f{number}_hz"], table[f"b{number}_hz"])
    return source


def _parallel(source: Floats, table: _Table, filters: Resonators) -> Floats:
    total = source * filters.glide(_gain(table["bypass_db"]))
    for number in range(1, 7):
        if (level_db := table[f"a{number}_db"]).any():
            # Neighbours are in opposite phase between their peaks: like signs would cut a notch.
            total += (-1) ** number * filters.band_pass(
                source * filters.glide(_gain(level_db)),
                table[f"f{number}_hz"],
                table[f"parallel_b{number}_hz"],
            )
    return total


def _gain(level_db: Floats) -> Floats:
    return np.where(level_db > 0, 10 ** ((level_db - 60) / 20), 0.0)
