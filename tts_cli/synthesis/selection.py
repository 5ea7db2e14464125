"""Which recording serves each syllable."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.voice.bank.index import Index, Settings

_PITCH_COST = 0.6  # for each octave between a recording and its target
_STRETCH_COST = 0.5  # for each doubling of its length
_SQUEEZE_COST = 0.3  # for each halving
_RISE_COST = 0.4  # for each octave that it rises more or less than its target
_CUT_COST = 0.3  # of any join that was not recorded
_SPECTRUM_COST = 0.04  # for each decibel between the two sides of a voiced join
_SHORTLIST = 10


class Wanted(NamedTuple):
    """By syllable."""

    names: list[str]
    contours_hz: Floats
    lengths: Ints  # of the voice, in samples
    follows: Bools  # no pause parts it from the one before
    joined: Bools  # the voice runs on into it


def choose_units(wanted: Wanted, index: Index) -> Ints:
    """Among a syllable's recordings in any tone, the cleanest that needs the least change.

    With words, it is the cheapest way through the sentence, by their settings and joins too.
    """
    bases = np.array([index.bases[name[:-1]] for name in wanted.names])
    firsts = index.base_first_candidate[bases]
    lasts = index.base_first_candidate[bases + 1] - 1
    places = firsts[:, None] + np.arange((lasts - firsts).max() + 1)
    is_real = places <= lasts[:, None]
    owners, units = is_real.nonzero()[0], index.candidates[places[is_real]]
    stretches = np.log2(wanted.lengths[owners] / index.unit_length[units] + 1e-9)
    octaves = np.log2(wanted.contours_hz.mean(axis=1))
    own_costs = (
        index.unit_flaw[units]
        + _PITCH_COST * np.abs(index.unit_octaves[units] - octaves[owners])
        + _STRETCH_COST * np.maximum(stretches, 0)
    )
    if settings := index.settings:
        from tts_cli.synthesis.setting_costs import setting_costs

        points = wanted.contours_hz.shape[1]
        rises = np.log2(wanted.contours_hz[:, 4 * points // 5] / wanted.contours_hz[:, points // 5])
        own_costs += _SQUEEZE_COST * np.maximum(-stretches, 0)
        own_costs += _RISE_COST * np.abs(settings.rise[units] - rises[owners])
        own_costs += setting_costs(wanted.names, wanted.follows, owners, settings.setting[units])
    costs = np.full(places.shape, np.inf)
    costs[is_real] = own_costs
    if not settings:
        return index.candidates[firsts + costs.argmin(axis=1)]
    best = costs.argsort(axis=1, kind="stable")[:, :_SHORTLIST]
    shortlists = index.candidates[np.minimum(firsts[:, None] + best, lasts[:, None])]
    path = _cheapest_path(np.take_along_axis(costs, best, 1), _joins(shortlists, wanted, settings))
    return shortlists[np.arange(len(path)), path]


def _joins(shortlists: Ints, wanted: Wanted, settings: Settings) -> Floats:
    """By join, later unit and earlier unit."""
    earlier, later = shortlists[:-1, None, :], shortlists[1:, :, None]
    costs = np.full(np.broadcast(earlier, later).shape, _CUT_COST)
    voiced = np.flatnonzero(wanted.joined[1:])
    apart_db = settings.edges_db[later[voiced], 0] - settings.edges_db[earlier[voiced], 1]
    costs[voiced] += _SPECTRUM_COST * np.abs(apart_db).mean(axis=-1)
    is_recorded = (later == earlier + 1) & settings.runs_on[later]
    return costs * (~is_recorded & wanted.follows[1:, None, None])


def _cheapest_path(costs: Floats, joins: Floats) -> list[int]:
    """Viterbi's algorithm. It overwrites both."""
    for number, join in enumerate(joins):
        join += costs[number]
        costs[number + 1] += join.min(axis=1)
    path = [int(costs[-1].argmin())]
    for came_from in joins.argmin(axis=2)[::-1].tolist():
        path.append(came_from[path[-1]])
    return path[::-1]
