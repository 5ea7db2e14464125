"""Outlier penalties and phonetic context features of the units cut from words."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats, Ints, hann
from tts_cli.dsp.lda import negative_log_posteriors
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.landmarks import bands
from tts_cli.voices.concatenative.bank.prepared_unit import PreparedUnit
from tts_cli.voices.concatenative.contexts import classes_of

_TRAJECTORY = np.array([0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92])  # shares of the voiced part
_EDGE_GRAINS = 3
_FEWEST_TAKES = 3
_OUTLIER_PENALTY = 0.25  # for each decibel beyond the usual distance from the other takes
_SHORT_PENALTY = 1.0  # for each halving beyond the harmless
_LONG_PENALTY = 0.5
_TOLERANCE_OCTAVES = 0.3
_AMBIGUITY_PENALTY = 0.3  # for each nat
_MOST_NATS = 5.0
_ONSET = np.array([0.02, 0.1, 0.2, 0.3])
_NOISE_FRAME = 256
_NOISE_BINS = [5, 12, 20, 28, 36, 46, 58, 72, 90, 110]  # edges of bands
_UNMARKED_PENALTY = 4.0
_UNMARKED_LIMIT = 0.2
_FAINT_PENALTY = 0.8
_CLEAR_DIP_DB = 9.0  # of the formants in m, n, l or anasal coda, below the vowel's
_FORMANTS = bands(700)
_LEAST_NOISE = 240  # samples; a burst alone has no meaningful length


def add_outlier_penalties(units: Sequence[PreparedUnit]) -> list[PreparedUnit]:
    found = zip(units, outlier_penalties(units), strict=True)
    return [unit._replace(penalty=unit.penalty + sum(faults.values())) for unit, faults in found]


def outlier_penalties(units: Sequence[PreparedUnit]) -> list[dict[str, float]]:
    """Return each unit's penalties by reason. An outlier was cut, marked, named or said badly."""
    if not units:
        return []
    trajectories = np.array([_bands_at(each.grains, _TRAJECTORY).ravel() for each in units])
    distances_db = np.sqrt(
        (_deviations(trajectories, units, lambda name: name[:-1]) ** 2).mean(axis=1)
    )
    lengths = np.log2([[_LEAST_NOISE + len(each.noise)] for each in units])
    octaves = _deviations(lengths, units, lambda name: split_syllable(name).initial)[:, 0]
    odd_db = np.maximum(distances_db - np.median(distances_db), 0)
    parts = [split_syllable(each.name) for each in units]
    finals = _ambiguities(trajectories, [each.final + "r" * each.erhua for each in parts])
    onsets = np.array([_initial_features(each) for each in units])
    initials = _ambiguities(onsets, [each.initial for each in parts])
    return [
        {
            "its initial is like another": _AMBIGUITY_PENALTY * initial,
            "its final is like another": _AMBIGUITY_PENALTY * final,
            "unlike its other takes": _OUTLIER_PENALTY * odd,
            "short initial": _SHORT_PENALTY * max(-longer - _TOLERANCE_OCTAVES, 0),
            "long initial": _LONG_PENALTY * max(longer - 2 * _TOLERANCE_OCTAVES, 0),
            "marks stop early": _UNMARKED_PENALTY * max(unit.origin.unmarked - _UNMARKED_LIMIT, 0),
            "faint l or nasal": _FAINT_PENALTY * _faintness(unit),
        }
        for unit, odd, longer, initial, final in zip(
            units, odd_db.tolist(), octaves.tolist(), initials, finals, strict=True
        )
    ]


def context_arrays(units: Sequence[PreparedUnit], files: Sequence[str]) -> dict[str, NDArray[Any]]:
    """Return the index's arrays of phonetic context and join features, each by unit."""
    numbers = {name: number for number, name in enumerate(files)}
    origins = [each.origin for each in units]
    before = np.array([classes_of(each.before) for each in origins], np.int16)
    after = np.array([classes_of(each.after) for each in origins], np.int16)
    tones = [int(each.name[-1]) for each in units]
    contexts = np.column_stack([tones, before[:, 3], after[:, 2], before[:, 0], after[:, 0]])
    edges_db = [_bands_at(each.grains, np.array(each.grains.body)) for each in units]
    # Where the syllable before was left out, a unit is contiguous with none.
    is_contiguous = [
        (one.origin.file_name, one.origin.after, one.name)
        == (other.origin.file_name, other.name, other.origin.before)
        for one, other in pairwise(units)
    ]
    return {
        "unit_word": np.array([numbers.get(each.file_name, -1) for each in origins], np.int32),
        "unit_setting": contexts.astype(np.int16),
        "unit_runs_on": np.array([False, *is_contiguous]),
        "unit_edges_db": np.array(edges_db, np.float32),
        "unit_rise": np.array([_rise_octaves(each.grains) for each in units], np.float32),
        "unit_lead": np.array([each.lead for each in origins], np.int32),
        "unit_level_db": np.array([each.level_db for each in origins], np.float32),
    }


def _ambiguities(features: Floats, labels: list[str]) -> list[float]:
    classes = np.unique(labels, return_inverse=True)[1]
    return negative_log_posteriors(features, classes).clip(0, _MOST_NATS).tolist()


def _initial_features(unit: PreparedUnit) -> Floats:
    """Return features of the initial: its noise's length and spectra, and the vowel's onset."""
    halves = np.array_split(unit.noise.astype(np.float32), 2)
    frames = (np.resize(each, (len(each) // _NOISE_FRAME + 1, _NOISE_FRAME)) for each in halves)
    powers = [(np.abs(np.fft.rfft(each * hann(_NOISE_FRAME))) ** 2).mean(axis=0) for each in frames]
    noise = np.log(np.add.reduceat(powers, _NOISE_BINS, axis=1)[:, :-1] + 1e5)
    length = np.log(_LEAST_NOISE + len(unit.noise))
    return np.hstack([length, noise.ravel(), _bands_at(unit.grains, _ONSET).ravel()])


def _faintness(unit: PreparedUnit) -> float:
    """Return 0 to 1 for a faint m, n or l, plus the same for a nasal coda: a cut may lose it."""
    _, initial, final, _, erhua = split_syllable(unit.name)
    formants_db = _bands_at(unit.grains, np.array([0.08, 0.4, 0.55, 0.93]))[:, _FORMANTS].mean(1)
    dips_db = formants_db[1:3].max() - formants_db[[0, 3]]
    wanted = [initial in ("m", "n", "l"), final.endswith(("n", "ng")) and not erhua]
    return float(np.clip(1 - dips_db / _CLEAR_DIP_DB, 0, 1) @ wanted)


def _deviations(
    values: Floats, units: Sequence[PreparedUnit], kind_of: Callable[[str], str]
) -> Floats:
    """Return `values` less the median of the units of the same kind, or 0 where those are few."""
    kinds = np.unique([kind_of(each.name) for each in units], return_inverse=True)[1]
    deviations = np.zeros(values.shape)
    for kind in np.flatnonzero(np.bincount(kinds) >= _FEWEST_TAKES):
        own = values[kinds == kind]
        deviations[kinds == kind] = own - np.median(own, axis=0)
    return deviations


def _grains_at(grains: Grains, shares: Floats) -> Ints:
    """Return the numbers of a few grains around each share of the voiced part."""
    middles = grains.progress.searchsorted(shares)[:, None]
    return (middles + np.arange(_EDGE_GRAINS) - _EDGE_GRAINS // 2).clip(0, len(grains.periods) - 1)


def _bands_at(grains: Grains, shares: Floats) -> Floats:
    return grains.bands_db[_grains_at(grains, shares)].mean(axis=1, dtype=float)


def _rise_octaves(grains: Grains) -> float:
    early, late = np.median(grains.periods[_grains_at(grains, np.array([0.2, 0.8]))], axis=1)
    return float(np.log2(early / late))
