"""Tone transformation by standard tone models (Xue and Cai 2005, equations 9 to 13)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from tts_cli.analysis.tones.contour import Contour
from tts_cli.analysis.tones.recognition import recognize_tone
from tts_cli.audio.reading import to_mono
from tts_cli.documents.praat.tiers import Tier
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.limiter import limit
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack
from tts_cli.dsp.psola import td_psola
from tts_cli.modification.change import Change, Segment
from tts_cli.modification.pitch_synchronous import resynthesize
from tts_cli.modification.voicing import runs_along
from tts_cli.prosody.quartic import FEMALE_RANGE_HZ, MALE_RANGE_HZ, quartic_heights
from tts_cli.prosody.shapes import CITATION_SHAPES

# The paper's shapes, and the narrower and lower ones that speakers also use.
_SHAPES_OF_TONE = {
    1: "11 22 33 44 55",
    2: "13 14 15 24 25 35 12 23 34 45",
    3: "313 314 315 413 414 415 513 514 515 424 425 524 525 535 212 213 214 312 211 21 31",
    4: "31 41 51 42 52 53",
}
_LOWEST_HZ = 50.0


@dataclass(frozen=True)
class Levels:
    """A speaker's F0 at tone levels 1 and 5."""

    low_hz: float
    high_hz: float

    def model_hz(self, shape: str, points: int) -> Floats:
        female = self.low_hz + self.high_hz > (sum(MALE_RANGE_HZ) + sum(FEMALE_RANGE_HZ)) / 2
        heights = quartic_heights(shape, points, female=female)
        return np.maximum(self.low_hz + (self.high_hz - self.low_hz) * heights, _LOWEST_HZ)


@dataclass(frozen=True)
class Match:
    contour: Contour
    tone: int
    shape: str
    levels: Levels

    def changed_hz(self, shape: str, *, detail: str) -> Floats:
        """Return the model of `shape` plus "all", the "fine" part or "none" of the deviation."""
        points = len(self.contour.f0_hz)
        deviation = self.contour.f0_hz - self.levels.model_hz(self.shape, points)
        if detail == "fine":
            # What a quartic can follow is the old tone's timing, which would bend the new tone.
            frames = np.arange(points)
            deviation -= Polynomial.fit(frames, deviation - deviation.mean(), 4)(frames)
        model_hz = self.levels.model_hz(shape, points)
        return np.maximum(model_hz + deviation * (detail != "none"), _LOWEST_HZ)


def match_tone(contour: Contour, levels: Levels | None = None) -> Match:
    """Return the nearest tone model. `levels` default to the paper's for a man or a woman."""
    tone, points = recognize_tone(contour), len(contour.f0_hz)
    scale = levels or min(
        (Levels(*MALE_RANGE_HZ), Levels(*FEMALE_RANGE_HZ)),
        key=lambda each: abs(
            np.log(contour.f0_hz / each.model_hz(CITATION_SHAPES[tone], points)).mean()
        ),
    )
    shape = min(
        _SHAPES_OF_TONE[tone].split(),
        key=lambda each: np.abs(contour.f0_hz - scale.model_hz(each, points)).sum(),
    )
    return Match(contour, tone, shape, scale)


def impose_contour(samples: Floats, rate_hz: int, contour: Contour, new_hz: Floats) -> Floats:
    """Return the syllable, (frames, channels), with `new_hz` in place of its contour's F0."""
    f0_hz = np.pad(contour.f0_hz, (round(contour.start_s / HOP_S), 0))
    runs = runs_along(to_mono(samples), rate_hz, PitchTrack(f0_hz, np.sign(f0_hz)))
    segment = Segment(samples.T, rate_hz, Change(pitch_tier=Tier(contour.times_s, new_hz)))
    return np.array([limit(each) for each in resynthesize(segment, td_psola.add_voiced, runs)]).T
