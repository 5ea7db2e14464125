"""The requested change of pace and pitch, and a segment of a recording to apply it to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tts_cli.audio.reading import to_mono
from tts_cli.documents.praat.tiers import Tier
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.stretching.time_map import TimeMap

LENGTH_FACTORS = (0.1, 10.0)
PITCH_FACTORS = (0.25, 4.0)
_TIME_STEP_S = 0.005  # of the straight pieces that stand for a duration tier's integral


@dataclass(frozen=True, kw_only=True)
class Change:
    """The factors and tiers to apply. Tier times are the source's, as in Praat."""

    rate: float = 1.0  # 2 is twice as fast
    pitch_factor: float = 1.0
    formant_factor: float = 1.0
    duration_tier: Tier | None = None  # 2 is twice as long; `rate` applies on top
    pitch_tier: Tier | None = None  # in Hz; `pitch_factor` applies on top

    @property
    def moves_pitch(self) -> bool:
        return self.pitch_factor != 1 or self.pitch_tier is not None

    def time_map(self, start_s: float, length: int, rate_hz: int) -> TimeMap:
        """Return the map for `length` samples from `start_s`, with both scales starting at 0."""
        if self.duration_tier is None:
            return TimeMap(np.array([0.0, length]), np.array([0.0, length / self.rate]))
        corners = (self.duration_tier.times_s - start_s) * rate_hz
        sources = np.union1d(
            np.append(np.arange(0, length, _TIME_STEP_S * rate_hz), length),
            corners[(corners > 0) & (corners < length)],
        )
        middles_s = start_s + (sources[:-1] + sources[1:]) / 2 / rate_hz
        factors = np.clip(self.duration_tier.at(middles_s) / self.rate, *LENGTH_FACTORS)
        return TimeMap(sources, np.append(0, np.cumsum(np.diff(sources) * factors)))


@dataclass(frozen=True)
class Segment:
    """A part of a recording, short enough to process at once, and the change to make in it."""

    channels: Floats  # one a row
    rate_hz: int
    change: Change
    start_s: float = 0.0

    @cached_property
    def guide(self) -> Floats:
        """The mix on which every decision is made, so that the channels stay in step."""
        return to_mono(self.channels.T)

    @cached_property
    def time_map(self) -> TimeMap:
        return self.change.time_map(self.start_s, self.channels.shape[1], self.rate_hz)

    def pitch_factors(self, positions: Floats, periods: Floats) -> Floats:
        """Return the pitch factor at each sample position, where the voice has these periods."""
        factors = np.full(len(positions), self.change.pitch_factor)
        if tier := self.change.pitch_tier:
            factors *= tier.at(self.start_s + positions / self.rate_hz) * periods / self.rate_hz
        return np.clip(factors, *PITCH_FACTORS)
