"""Splicing a new unit from excerpts of donor units, by TD-PSOLA with crossfades."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import MARGIN, add_grains, grain_shape
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.unit import Unit

_MS = SAMPLE_RATE_HZ / 1000
_BLEND_MS = 45.0


class Excerpt(NamedTuple):
    unit: Unit
    grains: Grains
    start: float  # in the unit's samples
    stop: float

    def part(self, start_share: float, stop_share: float) -> "Excerpt":
        start, span = self.start, self.stop - self.start
        return self._replace(start=start + start_share * span, stop=start + stop_share * span)

    def head(self, vowel_ms: float) -> "Excerpt":
        """Return the initial, and `vowel_ms` after its release."""
        return self._replace(stop=self._vowel_point(vowel_ms))

    def tail(self, skip_ms: float) -> "Excerpt":
        """Return the final without its first `skip_ms`."""
        return self._replace(start=self._vowel_point(skip_ms))

    def _vowel_point(self, skip_ms: float) -> float:
        centres = self.grains.centres
        release = centres[self.grains.vowel[0]]
        return float(min(release + skip_ms * _MS, (release + centres[-1]) / 2))


def whole_excerpts(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, Excerpt]:
    return {name: Excerpt(units[name], g, *g.centres[[0, -1]]) for name, g in grains.items()}


def splice(pieces: list[Excerpt], blend_ms: float = _BLEND_MS) -> Unit:
    """Return the pieces resynthesized in turn on one level pitch, each crossfaded into the next."""
    head = pieces[0]
    period = float(np.median(pieces[-1].grains.periods))
    has_onset = head.start <= head.grains.centres[0]
    onset = head.start if has_onset else 2 * period
    edges = onset + np.cumsum([0, *(max(piece.stop - piece.start, 2 * period) for piece in pieces)])
    marks = np.arange(onset, edges[-1] + 1, period)
    out = np.zeros(int(edges[-1] + 2 * period) + 2 * MARGIN, np.float32)

    def entered(number: int) -> Floats:
        if number in (0, len(pieces)):
            return np.full(len(marks), float(number == 0))
        return np.clip(0.5 + (marks - edges[number]) / (blend_ms * _MS), 0, 1)

    for number, piece in enumerate(pieces):
        weights = entered(number) - entered(number + 1)
        times = marks[weights > 0]
        centres = piece.grains.centres
        places = np.interp(times - edges[number] + piece.start, centres, np.arange(len(centres)))
        nearest = piece.grains.substitutes[np.rint(places).astype(int)]
        half_widths, gains = grain_shape(piece.grains.periods[nearest], np.full(len(times), period))
        add_grains(
            out,
            np.pad(piece.unit.samples, MARGIN),
            centres=centres[nearest] + MARGIN,
            half_widths=half_widths,
            times=times + MARGIN,
            gains=gains * weights[weights > 0],
        )
    out = out[MARGIN:-MARGIN]
    if has_onset:
        consonant = head.unit.samples[: int(onset)].copy()
        overlap = min(len(consonant), int(min(head.grains.periods[0], period)))
        consonant[len(consonant) - overlap :] *= fade_in(overlap)[::-1] ** 2
        out[: len(consonant)] += consonant
    return Unit(out, marks)
