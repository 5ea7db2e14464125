"""Working out, once, everything that the engine needs to know about each unit."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import MARGIN
from tts_cli.language.pinyin import split_syllable
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.grains import Grains, describe_grains
from tts_cli.voice.bank.index import FULL_SCALE, Index
from tts_cli.voice.bank.mending.fundamental import with_locked_fundamentals
from tts_cli.voice.bank.mending.initials import initial_noises, shortfalls
from tts_cli.voice.bank.mending.laterals import clear_laterals
from tts_cli.voice.bank.mending.nasals import parted_nasals
from tts_cli.voice.bank.mending.steadying import steadied
from tts_cli.voice.bank.mending.undershoot import undershoots_db
from tts_cli.voice.bank.missing import assemble_missing
from tts_cli.voice.bank.unit import Unit

_TONES = 5
_SHORTFALL_FLAW = 0.5
_UNDERSHOOT_FLAW = 0.12  # for each decibel


def build_index(recorded: Mapping[str, Unit], recorded_grains: Mapping[str, Grains]) -> Index:
    """Index the recorded units, and units assembled from them for every other syllable."""
    units, grains = dict(recorded), dict(recorded_grains)
    for mend in (clear_laterals, parted_nasals):
        for name, unit in mend(units, grains).items():
            units[name] = unit
            grains[name] = describe_grains(unit, name)._replace(flaw=grains[name].flaw)
    for name, unit in assemble_missing(units, grains).items():
        units[name], grains[name] = unit, describe_grains(unit, name)
    described = [grains[name] for name in units]

    sounds = with_locked_fundamentals(list(map(steadied, units.values(), described)), described)
    noises = initial_noises(units, grains)
    sounds += [noises.get(name, np.zeros(0)) for name in units]
    edges = MARGIN + np.cumsum([0, *map(len, sounds)])
    starts, noise_edges = edges[: len(units)], edges[len(units) :]
    counts = np.array([len(each.centres) for each in described])
    silence = np.zeros(MARGIN, "<i2")
    by_base: dict[str, list[int]] = {}
    for number, name in enumerate(units):
        by_base.setdefault(name[:-1], []).append(number)
    arrays = {
        "candidates": np.array(
            [(found + found[-1:] * _TONES)[:_TONES] for found in by_base.values()]
        ),
        "lacking_bases": np.flatnonzero(_lacks_a_part(by_base, recorded)),
        "unit_noise": np.column_stack([noise_edges[:-1], noise_edges[1:]]),
        "unit_first_grain": np.cumsum(counts) - counts,
        "unit_last_grain": np.cumsum(counts) - 1,
        "unit_octaves": np.log2([SAMPLE_RATE_HZ / np.median(each.periods) for each in described]),
        "unit_body": np.array([each.body for each in described]),
        "unit_flaw": _flaws(units, grains),
        "grain_centre": np.concatenate([each.centres[each.stand_ins] for each in described])
        + starts.repeat(counts),
        "grain_period": np.concatenate([each.periods for each in described], dtype=np.float32),
        "grain_fade": np.concatenate([each.fade for each in described], dtype=np.float32),
        "grain_progress": np.concatenate(
            [2 * number + each.progress for number, each in enumerate(described)]
        ),
        "samples": np.concatenate([silence, *map(_quantized, sounds), silence]),
    }
    return Index(list(units), list(by_base), arrays)


def _flaws(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> Floats:
    missing, undershoots = shortfalls(units), undershoots_db(grains)
    return np.array(
        [
            grains[name].flaw
            + _SHORTFALL_FLAW * missing.get(name, 0)
            + _UNDERSHOOT_FLAW * undershoots[name]
            for name in units
        ]
    )


def _quantized(samples: Floats) -> NDArray[np.int16]:
    return np.rint(samples * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")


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
