"""Prosody transplantation: the durations, F0 and levels of recordings, as a plan's targets."""

from collections.abc import Sequence

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, moving_average
from tts_cli.prosody.model import Targets
from tts_cli.prosody.planner import FINE_PITCH_POINTS
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.contexts import PAUSE_CLASSES
from tts_cli.voices.concatenative.index import Index, WordUnits
from tts_cli.voices.concatenative.synthesis.unit_selection import UnitTargets
from tts_cli.voices.concatenative.synthesis.word_selection import select_from_words
from tts_cli.voices.consonants import consonant_of
from tts_cli.voices.timing import SAMPLES_PER_MS

_NO_UNITS = np.zeros(0, int)
_SMOOTHING_GRAINS = 5
_LOWEST_HEIGHT = -1.5  # in creak
_LEAST_GAIN_DB = -12.0
_LONGEST_PIECED_WORD = 2
_HEIGHT_TOLERANCE = 0.2  # from the plan's, for a recording to replace it


def recorded_targets(
    index: Index, low_hz: float, high_hz: float, syllables: Sequence[str], planned: Targets
) -> tuple[Targets, Ints]:
    """Return a lone word's targets, from its recording or from suitable takes, and their units."""
    words = index.word_units
    if units := _whole_word(index, words, syllables):
        own = _measure_targets(index, np.array(units), low_hz, high_hz)
        gains_db = np.maximum(own.gains_db - own.gains_db.max(), _LEAST_GAIN_DB)
        return own._replace(gains_db=gains_db), np.array(units)
    if len(syllables) > _LONGEST_PIECED_WORD:
        return planned, _NO_UNITS
    is_voiced = np.array([not consonant_of(name) for name in syllables])
    follows = np.arange(len(syllables)) > 0
    lengths = SAMPLES_PER_MS * planned.durations_ms * (1 - planned.initial_shares * ~is_voiced)
    contours_hz = low_hz * (high_hz / low_hz) ** planned.heights
    wanted = UnitTargets(
        list(syllables), contours_hz, lengths.astype(int), follows, follows & is_voiced
    )
    chosen = select_from_words(index, wanted).units
    own = _measure_targets(index, chosen, low_hz, high_hz)._replace(gains_db=planned.gains_db)
    distances = np.abs(np.maximum(own.heights, 0) - np.maximum(planned.heights, 0)).mean(axis=1)
    before, after = np.not_equal(words.context[chosen, -2:].T, PAUSE_CLASSES.number)
    suits = (
        (words.word[chosen] >= 0)
        & np.equal([index.names[unit] for unit in chosen], syllables)
        & (before == follows)
        & (after == follows[::-1])
        & (distances < _HEIGHT_TOLERANCE)
    )
    mixed = (np.where(suits, a.T, b.T).T for a, b in zip(own, planned, strict=True))
    return Targets(*mixed), chosen


def _measure_targets(index: Index, units: Ints, low_hz: float, high_hz: float) -> Targets:
    words = index.word_units
    leads = words.lead[units] * [bool(consonant_of(index.names[unit])) for unit in units]
    lengths = leads + index.unit_length[units] + index.grain_period[index.unit_last_grain[units]]
    heights = np.log([_contour_hz(index, unit) / low_hz for unit in units])
    return Targets(
        durations_ms=lengths / SAMPLES_PER_MS,
        initial_shares=leads / lengths,
        gains_db=words.level_db[units].astype(float),
        heights=np.maximum(heights / np.log(high_hz / low_hz), _LOWEST_HEIGHT),
    )


def _whole_word(index: Index, words: WordUnits, syllables: Sequence[str]) -> list[int]:
    base, count = index.bases[syllables[0][:-1]], len(syllables)
    firsts = index.candidates[slice(*index.base_first_candidate[base : base + 2])].tolist()
    pause = PAUSE_CLASSES.number
    takes = [
        list(range(first, first + count))
        for first in firsts
        if index.names[first : first + count] == list(syllables)
        and words.word[first] >= 0
        and words.is_contiguous[first + 1 : first + count].all()
        and words.context[first, 3] == pause == words.context[first + count - 1, 4]
    ]
    return min(takes, key=lambda units: index.unit_penalty[units].sum(), default=[])


def _contour_hz(index: Index, unit: int) -> Floats:
    grains = slice(index.unit_first_grain[unit], index.unit_last_grain[unit] + 1)
    periods = moving_average(index.grain_period[grains], _SMOOTHING_GRAINS)
    centres = index.grain_centre[grains]
    places = np.linspace(centres[0], centres[-1], FINE_PITCH_POINTS)
    return SAMPLE_RATE_HZ / np.interp(places, centres, periods)
