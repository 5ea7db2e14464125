"""Unit selection from recorded words: a Viterbi search on target and join costs."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.viterbi import cheapest_path
from tts_cli.voices.concatenative.index import Index, WordUnits
from tts_cli.voices.concatenative.synthesis.target_costs import context_costs
from tts_cli.voices.concatenative.synthesis.unit_selection import (
    Selection,
    UnitTargets,
    find_candidates,
)

_SQUEEZE_COST = 0.3  # for each halving of a recording's length
_RISE_COST = 0.4  # for each octave that it rises more or less than its target
_CUT_COST = 0.3  # of any join that was not recorded
_SPECTRUM_COST = 0.04  # for each decibel between the two sides of a voiced join
_SHORTLIST = 10


def select_from_words(index: Index, targets: UnitTargets) -> Selection:
    """Return the cheapest path through the sentence, among each syllable's best candidates."""
    words, (candidates, firsts) = index.word_units, find_candidates(index, targets)
    is_filled, syllables, units, stretches, costs = candidates
    points = targets.contours_hz.shape[1]
    rises = np.log2(targets.contours_hz[:, 4 * points // 5] / targets.contours_hz[:, points // 5])
    costs += _SQUEEZE_COST * np.maximum(-stretches, 0)
    costs += _RISE_COST * np.abs(words.rise[units] - rises[syllables])
    costs += context_costs(targets.names, targets.follows, syllables, words.context[units])
    table = candidates.table(costs, np.inf)
    best = table.argsort(axis=1, kind="stable")[:, :_SHORTLIST]
    last_ranks = is_filled.sum(axis=1, keepdims=True) - 1
    shortlists = index.candidates[firsts[:, None] + np.minimum(best, last_ranks)]
    path = cheapest_path(
        np.take_along_axis(table, best, 1), _join_costs(shortlists, targets, words)
    )
    chosen = shortlists[np.arange(len(path)), path]
    is_contiguous = np.append(False, (np.diff(chosen) == 1) & words.is_contiguous[chosen[1:]])
    return Selection(chosen, is_contiguous, from_words=True)


def _join_costs(shortlists: Ints, targets: UnitTargets, words: WordUnits) -> Floats:
    """Return the join costs, of shape (joins, later unit, earlier unit)."""
    earlier, later = shortlists[:-1, None, :], shortlists[1:, :, None]
    costs = np.full(np.broadcast(earlier, later).shape, _CUT_COST)
    voiced = np.flatnonzero(targets.joined[1:])
    apart_db = words.edges_db[later[voiced], 0] - words.edges_db[earlier[voiced], 1]
    costs[voiced] += _SPECTRUM_COST * np.abs(apart_db).mean(axis=-1)
    is_recorded = (later == earlier + 1) & words.is_contiguous[later]
    return costs * (~is_recorded & targets.follows[1:, None, None])
