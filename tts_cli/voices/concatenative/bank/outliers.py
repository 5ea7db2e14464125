"""What tells one take of a syllable from the others: its faults, and its setting in a word."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats, Ints, hann
from tts_cli.dsp.lda import surprises
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices.concatenative.bank.finishing import Finished
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.landmarks import bands
from tts_cli.voices.concatenative.contexts import sound_of

_COURSE = np.array([0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92])  # shares of the voiced part
_EDGE_GRAINS = 3
_FEWEST_TAKES = 3
_ODD_SPECTRUM_FLAW = 0.25  # for each decibel beyond the usual distance from the other takes
_SHORT_INITIAL_FLAW = 1.0  # for each halving beyond the harmless
_LONG_INITIAL_FLAW = 0.5
_HARMLESS_OCTAVES = 0.3
_AMBIGUITY_FLAW = 0.3  # for each nat
_MOST_NATS = 5.0
_OPENING = np.array([0.02, 0.1, 0.2, 0.3])
_NOISE_FRAME = 256
_NOISE_BINS = [5, 12, 20, 28, 36, 46, 58, 72, 90, 110]  # edges of bands
_UNMARKED_FLAW = 4.0
_HARMLESS_UNMARKED = 0.2
_FAINT_SONORANT_FLAW = 0.8
_CLEAR_DIP_DB = 9.0  # of the formants in m, n, l or a nasal ending, below the vowel's
_FORMANTS = bands(700)
_LEAST_NOISE = 240  # samples; a burst alone has no telling length


def with_flaws_among_takes(units: Sequence[Finished]) -> list[Finished]:
    found = zip(units, faults_among_takes(units), strict=True)
    return [unit._replace(flaw=unit.flaw + sum(faults.values())) for unit, faults in found]


def faults_among_takes(units: Sequence[Finished]) -> list[dict[str, float]]:
    """With their costs. A take that is unlike the others was cut, marked, named or said badly."""
    if not units:
        return []
    courses = np.array([_bands_at(each.grains, _COURSE).ravel() for each in units])
    distances_db = np.sqrt((_deviations(courses, units, lambda name: name[:-1]) ** 2).mean(axis=1))
    lengths = np.log2([[_LEAST_NOISE + len(each.noise)] for each in units])
    octaves = _deviations(lengths, units, lambda name: split_syllable(name).initial)[:, 0]
    odd_db = np.maximum(distances_db - np.median(distances_db), 0)
    parts = [split_syllable(each.name) for each in units]
    finals = _ambiguities(courses, [each.final + "r" * each.erhua for each in parts])
    initials = _ambiguities(
        np.array([_opening(each) for each in units]), [p.initial for p in parts]
    )
    return [
        {
            "its initial is like another": _AMBIGUITY_FLAW * initial,
            "its final is like another": _AMBIGUITY_FLAW * final,
            "unlike its other takes": _ODD_SPECTRUM_FLAW * odd,
            "short initial": _SHORT_INITIAL_FLAW * max(-longer - _HARMLESS_OCTAVES, 0),
            "long initial": _LONG_INITIAL_FLAW * max(longer - 2 * _HARMLESS_OCTAVES, 0),
            "marks stop early": _UNMARKED_FLAW * max(unit.origin.unmarked - _HARMLESS_UNMARKED, 0),
            "faint l or nasal": _FAINT_SONORANT_FLAW * _faintness(unit),
        }
        for unit, odd, longer, initial, final in zip(
            units, odd_db.tolist(), octaves.tolist(), initials, finals, strict=True
        )
    ]


def setting_arrays(units: Sequence[Finished], files: Sequence[str]) -> dict[str, NDArray[Any]]:
    """For the index, by unit."""
    numbers = {name: number for number, name in enumerate(files)}
    origins = [each.origin for each in units]
    before, after = (
        np.array([sound_of(name) for name in names], np.int16)
        for names in zip(*((each.before, each.after) for each in origins), strict=True)
    )
    tones = [int(each.name[-1]) for each in units]
    # Where the syllable before was left out, a unit has none to run on from.
    runs_on = [
        bool(one.origin.file_name == other.origin.file_name and one.origin.after == other.name)
        and other.origin.before == one.name
        for one, other in zip([units[-1], *units], units, strict=False)
    ]
    return {
        "unit_word": np.array([numbers.get(each.file_name, -1) for each in origins], np.int32),
        "unit_setting": np.column_stack(
            [tones, before[:, 3], after[:, 2], before[:, 0], after[:, 0]]
        ).astype(np.int16),
        "unit_runs_on": np.array([False, *runs_on[1:]]),
        "unit_edges_db": np.array([_edges_db(each.grains) for each in units], np.float32),
        "unit_rise": np.array([_rise_octaves(each.grains) for each in units], np.float32),
        "unit_lead": np.array([each.lead for each in origins], np.int32),
        "unit_level_db": np.array([each.level_db for each in origins], np.float32),
    }


def _ambiguities(features: Floats, labels: list[str]) -> list[float]:
    return (
        surprises(features, np.unique(labels, return_inverse=True)[1]).clip(0, _MOST_NATS).tolist()
    )


def _opening(unit: Finished) -> Floats:
    """The length and the spectra of its noise, and the start of its voice."""
    halves = np.array_split(unit.noise.astype(np.float32), 2)
    frames = (np.resize(each, (len(each) // _NOISE_FRAME + 1, _NOISE_FRAME)) for each in halves)
    powers = [(np.abs(np.fft.rfft(each * hann(_NOISE_FRAME))) ** 2).mean(axis=0) for each in frames]
    noise = np.log(np.add.reduceat(powers, _NOISE_BINS, axis=1)[:, :-1] + 1e5)
    length = np.log(_LEAST_NOISE + len(unit.noise))
    return np.hstack([length, noise.ravel(), _bands_at(unit.grains, _OPENING).ravel()])


def _faintness(unit: Finished) -> float:
    """From 0 to 1 for each of an m, n or l and a nasal ending: a cut may have left it out."""
    _, initial, final, _, erhua = split_syllable(unit.name)
    formants_db = _bands_at(unit.grains, np.array([0.08, 0.4, 0.55, 0.93]))[:, _FORMANTS].mean(1)
    dips_db = formants_db[1:3].max() - formants_db[[0, 3]]
    wanted = [initial in ("m", "n", "l"), final.endswith(("n", "ng")) and not erhua]
    return float(np.clip(1 - dips_db / _CLEAR_DIP_DB, 0, 1) @ wanted)


def _deviations(values: Floats, units: Sequence[Finished], kind_of: Callable[[str], str]) -> Floats:
    """From the median of the units of the same kind, where there are enough."""
    kinds = np.unique([kind_of(each.name) for each in units], return_inverse=True)[1]
    deviations = np.zeros(values.shape)
    for kind in np.flatnonzero(np.bincount(kinds) >= _FEWEST_TAKES):
        own = values[kinds == kind]
        deviations[kinds == kind] = own - np.median(own, axis=0)
    return deviations


def _grains_at(grains: Grains, shares: Floats) -> Ints:
    """A few around each."""
    middles = grains.progress.searchsorted(shares)[:, None]
    return (middles + np.arange(_EDGE_GRAINS) - _EDGE_GRAINS // 2).clip(0, len(grains.periods) - 1)


def _bands_at(grains: Grains, shares: Floats) -> Floats:
    return grains.bands_db[_grains_at(grains, shares)].mean(axis=1, dtype=float)


def _edges_db(grains: Grains) -> Floats:
    return _bands_at(grains, np.array(grains.body))


def _rise_octaves(grains: Grains) -> float:
    early, late = np.median(grains.periods[_grains_at(grains, np.array([0.2, 0.8]))], axis=1)
    return float(np.log2(early / late))
