"""Working out, once, everything that the engine needs to know about each unit."""

from collections.abc import Iterable, Mapping

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import MARGIN, add_grains
from tts_cli.language.pinyin import split_syllable
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.grains import Grains, describe_grains
from tts_cli.voice.bank.index import FULL_SCALE, Index
from tts_cli.voice.bank.missing import assemble_missing
from tts_cli.voice.bank.unit import Unit

_TONES = 5
_NEIGHBOUR_WEIGHT = 0.27
_NEIGHBOUR_REACH = 0.0045 * SAMPLE_RATE_HZ  # longer periods lean less, lest glides blur


def build_index(recorded: Mapping[str, Unit], recorded_grains: Mapping[str, Grains]) -> Index:
    """Index the recorded units, and units assembled from them for every other syllable."""
    grains = dict(recorded_grains)
    assembled = assemble_missing(recorded, grains)
    grains |= {name: describe_grains(unit, name) for name, unit in assembled.items()}
    units = {**recorded, **assembled}
    described = list(grains.values())

    by_base: dict[str, list[int]] = {}
    for number, name in enumerate(units):
        by_base.setdefault(name[:-1], []).append(number)
    lengths = np.array([len(unit.samples) for unit in units.values()])
    starts = MARGIN + np.cumsum(lengths) - lengths
    counts = np.array([len(each.centres) for each in described])
    silence = np.zeros(MARGIN, "<i2")
    quantized = [
        np.rint(_steadied(unit, each) * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")
        for unit, each in zip(units.values(), described, strict=True)
    ]
    arrays = {
        "candidates": np.array(
            [(found + found[-1:] * _TONES)[:_TONES] for found in by_base.values()]
        ),
        "lacking_bases": np.flatnonzero(_lacks_a_part(by_base, recorded)),
        "unit_start": starts,
        "unit_first_grain": np.cumsum(counts) - counts,
        "unit_last_grain": np.cumsum(counts) - 1,
        "unit_octaves": np.log2([SAMPLE_RATE_HZ / np.median(each.periods) for each in described]),
        "unit_body": np.array([each.body for each in described]),
        "unit_flaw": np.array([each.flaw for each in described]),
        "unit_initial_gain": np.array([each.initial_gain for each in described]),
        "grain_centre": np.concatenate([each.centres for each in described])
        + starts.repeat(counts),
        "grain_period": np.concatenate([each.periods for each in described], dtype=np.float32),
        "grain_fade": np.concatenate([each.fade for each in described], dtype=np.float32),
        "grain_progress": np.concatenate(
            [2 * number + each.progress for number, each in enumerate(described)]
        ),
        "samples": np.concatenate([silence, *quantized, silence]),
    }
    return Index(list(units), list(by_base), arrays)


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


def _steadied(unit: Unit, grains: Grains) -> Floats:
    """Lean each period towards its neighbours, where they are alike.

    Breath and echo differ from period to period, and turn to roughness when periods are dropped
    or repeated; the voice itself is the same in all three, and stays.
    """
    source = np.pad(unit.samples, MARGIN).astype(np.float32)
    out = source.copy()
    centres = grains.centres + MARGIN
    weights = _NEIGHBOUR_WEIGHT * np.minimum(1, _NEIGHBOUR_REACH / grains.periods[1:])
    weights *= np.clip(2 * grains.likeness - 0.8, 0, 1)
    own = -np.append(weights, 0) - np.append(0, weights)
    for placed, read, gains in (
        (slice(None), slice(None), own),
        (slice(1, None), slice(None, -1), weights),
        (slice(None, -1), slice(1, None), weights),
    ):
        add_grains(
            out,
            source,
            centres=centres[read],
            half_widths=grains.periods[placed],
            times=centres[placed],
            gains=gains,
        )
    return out[MARGIN:-MARGIN]
