"""Working out, once, everything that the engine needs to know about each unit."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from tts_cli.dsp.psola.overlap_add import MARGIN
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.finishing import Finished, quantized
from tts_cli.voices.concatenative.bank.grains import Grains, describe_grains
from tts_cli.voices.concatenative.bank.missing_syllables import assemble_missing
from tts_cli.voices.concatenative.bank.outliers import setting_arrays, with_flaws_among_takes
from tts_cli.voices.concatenative.bank.repair.fundamental import with_locked_fundamentals
from tts_cli.voices.concatenative.bank.repair.initials import initial_noises, shortfalls
from tts_cli.voices.concatenative.bank.repair.laterals import clear_laterals
from tts_cli.voices.concatenative.bank.repair.nasals import parted_nasals
from tts_cli.voices.concatenative.bank.repair.period_smoothing import steadied
from tts_cli.voices.concatenative.bank.repair.undershoot import undershoots_db
from tts_cli.voices.concatenative.bank.unit import Unit
from tts_cli.voices.concatenative.index import Contents

_NEIGHBOUR_FLAW = 0.3
_SPOILED_FLAW = 2.0  # if every take of a base is worse, an assembled unit competes with them
_SHORTFALL_FLAW = 0.5
_UNDERSHOOT_FLAW = 0.12  # for each decibel


def build_index(
    recorded: Mapping[str, Unit],
    recorded_grains: Mapping[str, Grains],
    from_words: Sequence[Finished],
    word_stamps: Mapping[str, int],
) -> Contents:
    """Index the recorded units, and units assembled from them for every other syllable."""
    from_words = with_flaws_among_takes(from_words)
    units = [*from_words, *_finished_syllables(recorded, recorded_grains, from_words)]
    described = [each.grains for each in units]
    # An initial's noise is kept apart, so the engine reads no further back than a grain reaches.
    skipped = np.array([max(0, int(each.centres[0]) - MARGIN) for each in described])
    sounds = [
        *(each.sound[skip:] for each, skip in zip(units, skipped, strict=True)),
        *(each.noise for each in units),
    ]
    edges = MARGIN + np.cumsum([0, *map(len, sounds)])
    starts, noise_edges = edges[: len(units)] - skipped, edges[len(units) :]
    counts = np.array([len(each.centres) for each in described])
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
        "unit_length": np.array([each.centres[-1] - each.centres[0] for each in described]),
        "unit_octaves": np.log2([SAMPLE_RATE_HZ / np.median(each.periods) for each in described]),
        "unit_body": np.array([each.body for each in described]),
        "unit_flaw": np.array([each.flaw for each in units]),
        "grain_centre": np.concatenate([each.centres[each.stand_ins] for each in described])
        + starts.repeat(counts),
        "grain_period": np.concatenate([each.periods for each in described], dtype=np.float32),
        "grain_fade": np.concatenate([each.fade for each in described], dtype=np.float32),
        "grain_progress": np.concatenate(
            [2 * number + each.progress for number, each in enumerate(described)]
        ),
    }
    files = list(dict.fromkeys(each.origin.file_name for each in from_words))
    if from_words:
        arrays |= setting_arrays(units, files)
        arrays["word_stamp"] = np.array([word_stamps[name] for name in files], np.uint32)
    names = [each.name for each in units]
    return Contents(names, list(by_base), files, arrays, [silence, *sounds, silence])


def _finished_syllables(
    recorded: Mapping[str, Unit],
    recorded_grains: Mapping[str, Grains],
    from_words: Sequence[Finished],
) -> list[Finished]:
    """Units of words only lend their parts here."""
    units, grains = dict(recorded), dict(recorded_grains)
    for mend in (clear_laterals, parted_nasals):
        for name, unit in mend(units, grains).items():
            units[name] = unit
            grains[name] = describe_grains(unit, name)._replace(flaw=grains[name].flaw)
    lenders = {name: each for name, each in _plainest(from_words).items() if name not in units}
    spoiled = {name[:-1] for name, each in lenders.items() if _is_spoiled(each)}
    lenders = {n: each for n, each in lenders.items() if n[:-1] not in spoiled} or lenders
    units |= {name: each.unit for name, each in lenders.items()}
    grains |= {name: each.grains for name, each in lenders.items()}
    for name, unit in assemble_missing(units, grains).items():
        units[name], grains[name] = unit, describe_grains(unit, name)
    noises, flaws = initial_noises(units, grains), _flaws(units, grains)
    names = [name for name in units if name not in lenders]
    sounds = with_locked_fundamentals(
        [steadied(units[name], grains[name]) for name in names], [grains[name] for name in names]
    )
    return [
        Finished(
            name,
            quantized(sound),
            quantized(noises.get(name, np.zeros(0))),
            units[name].marks,
            grains[name],
            flaws[name] + _SPOILED_FLAW / 2 * (name[:-1] in spoiled and name not in recorded),
        )
        for name, sound in zip(names, sounds, strict=True)
    ]


def _plainest(from_words: Sequence[Finished]) -> dict[str, Finished]:
    """One for each base: the soundest that is least coloured by neighbours."""

    def cost(unit: Finished) -> float:
        return unit.flaw + _NEIGHBOUR_FLAW * (bool(unit.origin.before) + bool(unit.origin.after))

    best = {each.name[:-1]: each for each in sorted(from_words, key=cost, reverse=True)}
    return {each.name: each for each in best.values()}


def _is_spoiled(unit: Finished) -> bool:
    # Erhua has too few takes for its flaws to be trusted.
    return unit.flaw > _SPOILED_FLAW and not split_syllable(unit.name).erhua


def _flaws(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, float]:
    missing, undershoots = shortfalls(units), undershoots_db(grains)
    return {
        name: grains[name].flaw
        + _SHORTFALL_FLAW * missing.get(name, 0)
        + _UNDERSHOOT_FLAW * undershoots[name]
        for name in units
    }


def _lacks_a_part(bases: Iterable[str], recorded: Iterable[str]) -> list[bool]:
    """Whether no recording has a base's initial, or none its final."""
    have = [split_syllable(name) for name in recorded]
    # Hums are cut from nasal endings, and a final needs no consonant before it.
    initials, finals = (
        {"", *(each.initial for each in have)},
        {"m", "n", "ng", *(each.final for each in have)},
    )
    wanted = (split_syllable(base + "1") for base in bases)
    return [each.initial not in initials or each.final not in finals for each in wanted]
