"""Unit selection: each syllable's candidates, and the target costs that all banks share."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.voices.concatenative.index import Index

_PITCH_COST = 0.6  # for each octave between a recording and its target
_STRETCH_COST = 0.5  # for each doubling of its length


class UnitTargets(NamedTuple):
    """What is asked of each syllable's unit."""

    names: list[str]
    contours_hz: Floats
    lengths: Ints  # of the voiced part, in samples
    follows: Bools  # there is no pause before it
    joined: Bools  # voicing continues into it


class Selection(NamedTuple):
    """The unit of each syllable."""

    units: Ints
    is_contiguous: Bools  # it follows the unit before it in one recording
    from_words: bool  # so the units hold their own transitions, timing and dynamics


class Candidates(NamedTuple):
    """The recordings of each syllable, in any tone, in one flat list."""

    is_filled: Bools  # by syllable and rank: which places of a padded table the list fills
    syllables: Ints
    units: Ints
    stretches: Floats  # in octaves of length
    target_costs: Floats

    def table(self, values: Floats | Ints, padding: float) -> Floats:
        """Return `values` padded to the shape (syllables, ranks)."""
        table = np.full(self.is_filled.shape, padding)
        table[self.is_filled] = values
        return table


def find_candidates(index: Index, targets: UnitTargets) -> tuple[Candidates, Ints]:
    """Return the candidates, costed by penalty, F0 and length, and each syllable's first place."""
    bases = np.array([index.bases[name[:-1]] for name in targets.names])
    firsts = index.base_first_candidate[bases]
    lasts = index.base_first_candidate[bases + 1] - 1
    places = firsts[:, None] + np.arange((lasts - firsts).max() + 1)
    is_filled = places <= lasts[:, None]
    syllables, units = is_filled.nonzero()[0], index.candidates[places[is_filled]]
    stretches = np.log2(targets.lengths[syllables] / index.unit_length[units] + 1e-9)
    octaves = np.log2(targets.contours_hz.mean(axis=1))
    costs = (
        index.unit_penalty[units]
        + _PITCH_COST * np.abs(index.unit_octaves[units] - octaves[syllables])
        + _STRETCH_COST * np.maximum(stretches, 0)
    )
    return Candidates(is_filled, syllables, units, stretches, costs), firsts


def select_syllables(index: Index, targets: UnitTargets) -> Selection:
    """Return the candidates with the least target cost: isolated syllables have no join cost."""
    candidates, firsts = find_candidates(index, targets)
    ranks = candidates.table(candidates.target_costs, np.inf).argmin(axis=1)
    return Selection(index.candidates[firsts + ranks], np.zeros(len(ranks), bool), from_words=False)
