"""Building the index: unit repair, synthesis of missing syllables, and the tables for selection."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from tts_cli.dsp.psola.overlap_add import MARGIN
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains, analyse_grains
from tts_cli.voices.concatenative.bank.missing_syllables import assemble_missing
from tts_cli.voices.concatenative.bank.outliers import add_outlier_penalties, context_arrays
from tts_cli.voices.concatenative.bank.prepared_unit import PreparedUnit, quantize
from tts_cli.voices.concatenative.bank.repair.fundamental import lock_fundamentals
from tts_cli.voices.concatenative.bank.repair.initials import initial_noises, truncations
from tts_cli.voices.concatenative.bank.repair.laterals import repair_laterals
from tts_cli.voices.concatenative.bank.repair.nasals import repair_nasal_codas
from tts_cli.voices.concatenative.bank.repair.period_smoothing import smooth_periods
from tts_cli.voices.concatenative.bank.repair.undershoot import undershoots_db
from tts_cli.voices.concatenative.bank.unit import Unit
from tts_cli.voices.concatenative.index import Contents

_NEIGHBOUR_PENALTY = 0.3
_BAD_PENALTY = 2.0  # if every take of a base is worse, a spliced unit competes with them
_TRUNCATION_PENALTY = 0.5
_UNDERSHOOT_PENALTY = 0.12  # for each decibel


def build_index(
    recorded: Mapping[str, Unit],
    recorded_grains: Mapping[str, Grains],
    from_words: Sequence[PreparedUnit],
    word_stamps: Mapping[str, int],
) -> Contents:
    """Return the index of the recorded units, and of spliced ones for every other syllable."""
    from_words = add_outlier_penalties(from_words)
    units = [*from_words, *_prepare_syllables(recorded, recorded_grains, from_words)]
    grains = [each.grains for each in units]
    # An initial's noise is kept apart, so the engine reads no further back than a grain reaches.
    skipped = np.array([max(0, int(each.centres[0]) - MARGIN) for each in grains])
    sounds = [each.sound[skip:] for each, skip in zip(units, skipped, strict=True)]
    sounds += [each.noise for each in units]
    edges = MARGIN + np.cumsum([0, *map(len, sounds)])
    starts, noise_edges = edges[: len(units)] - skipped, edges[len(units) :]
    counts = np.array([len(each.centres) for each in grains])
    silence = np.zeros(MARGIN, "<i2")
    by_base: dict[str, list[int]] = {}
    for number, each in enumerate(units):
        by_base.setdefault(each.name[:-1], []).append(number)
    have = {*recorded, *(each.name for each in from_words)}
    arrays = {
        "candidates": np.concatenate(list(by_base.values())),
        "base_first_candidate": np.cumsum([0, *map(len, by_base.values())]),
        "lacking_bases": np.flatnonzero(_lacks_a_part(by_base, have)),
        "unit_noise": np.column_stack([noise_edges[:-1], noise_edges[1:]]),
        "unit_first_grain": np.cumsum(counts) - counts,
        "unit_last_grain": np.cumsum(counts) - 1,
        "unit_length": np.array([each.centres[-1] - each.centres[0] for each in grains]),
        "unit_octaves": np.log2([SAMPLE_RATE_HZ / np.median(each.periods) for each in grains]),
        "unit_body": np.array([each.body for each in grains]),
        "unit_flaw": np.array([each.penalty for each in units]),
        "grain_centre": np.concatenate([each.centres[each.substitutes] for each in grains])
        + starts.repeat(counts),
        "grain_period": np.concatenate([each.periods for each in grains], dtype=np.float32),
        "grain_fade": np.concatenate([each.fade for each in grains], dtype=np.float32),
        "grain_progress": np.concatenate(
            [2 * number + each.progress for number, each in enumerate(grains)]
        ),
    }
    files = list(dict.fromkeys(each.origin.file_name for each in from_words))
    if from_words:
        arrays |= context_arrays(units, files)
        arrays["word_stamp"] = np.array([word_stamps[name] for name in files], np.uint32)
    names = [each.name for each in units]
    return Contents(names, list(by_base), files, arrays, [silence, *sounds, silence])


def _prepare_syllables(
    recorded: Mapping[str, Unit],
    recorded_grains: Mapping[str, Grains],
    from_words: Sequence[PreparedUnit],
) -> list[PreparedUnit]:
    """Return the isolated syllables, repaired and completed. Units of words are only donors."""
    units, grains = dict(recorded), dict(recorded_grains)
    for repair in (repair_laterals, repair_nasal_codas):
        for name, unit in repair(units, grains).items():
            units[name] = unit
            grains[name] = analyse_grains(unit, name)._replace(penalty=grains[name].penalty)
    donors = {name: each for name, each in _best_donors(from_words).items() if name not in units}
    bad = {name[:-1] for name, each in donors.items() if _is_bad(each)}
    donors = {n: each for n, each in donors.items() if n[:-1] not in bad} or donors
    units |= {name: each.unit for name, each in donors.items()}
    grains |= {name: each.grains for name, each in donors.items()}
    for name, unit in assemble_missing(units, grains).items():
        units[name], grains[name] = unit, analyse_grains(unit, name)
    noises, penalties = initial_noises(units, grains), _penalties(units, grains)
    names = [name for name in units if name not in donors]
    smoothed = [smooth_periods(units[name], grains[name]) for name in names]
    sounds = lock_fundamentals(smoothed, [grains[name] for name in names])
    return [
        PreparedUnit(
            name,
            quantize(sound),
            quantize(noises.get(name, np.zeros(0))),
            units[name].marks,
            grains[name],
            penalties[name] + _BAD_PENALTY / 2 * (name[:-1] in bad and name not in recorded),
        )
        for name, sound in zip(names, sounds, strict=True)
    ]


def _best_donors(from_words: Sequence[PreparedUnit]) -> dict[str, PreparedUnit]:
    """Return, by name, each base's unit with the least penalty and the fewest neighbours."""

    def cost(unit: PreparedUnit) -> float:
        return unit.penalty + _NEIGHBOUR_PENALTY * (
            bool(unit.origin.before) + bool(unit.origin.after)
        )

    best = {each.name[:-1]: each for each in sorted(from_words, key=cost, reverse=True)}
    return {each.name: each for each in best.values()}


def _is_bad(unit: PreparedUnit) -> bool:
    # Erhua has too few takes for its penalties to be trusted.
    return unit.penalty > _BAD_PENALTY and not split_syllable(unit.name).erhua


def _penalties(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, float]:
    missing, undershoots = truncations(units), undershoots_db(grains)
    return {
        name: grains[name].penalty
        + _TRUNCATION_PENALTY * missing.get(name, 0)
        + _UNDERSHOOT_PENALTY * undershoots[name]
        for name in units
    }


def _lacks_a_part(bases: Iterable[str], recorded: Iterable[str]) -> list[bool]:
    """Return for each base whether no recording has its initial, or none its final."""
    have = [split_syllable(name) for name in recorded]
    # Syllabic nasals are cut from nasal endings, and a final needs no consonant before it.
    initials = {"", *(each.initial for each in have)}
    finals = {"m", "n", "ng", *(each.final for each in have)}
    wanted = (split_syllable(base + "1") for base in bases)
    return [each.initial not in initials or each.final not in finals for each in wanted]
