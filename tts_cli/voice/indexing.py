"""Working out, once, everything that the engine needs to know about each unit."""

from collections.abc import Mapping

import numpy as np

from tts_cli.dsp.psola import MARGIN
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.assembly import assemble_missing
from tts_cli.voice.grains import Grains, describe_grains
from tts_cli.voice.index import FULL_SCALE, Index
from tts_cli.voice.unit import Unit

_TONES = 5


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
        np.rint(unit.samples * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")
        for unit in units.values()
    ]
    arrays = {
        "candidates": np.array(
            [(found + found[-1:] * _TONES)[:_TONES] for found in by_base.values()]
        ),
        "unit_start": starts,
        "unit_first_grain": np.cumsum(counts) - counts,
        "unit_last_grain": np.cumsum(counts) - 1,
        "unit_octaves": np.log2([SAMPLE_RATE_HZ / np.median(each.periods) for each in described]),
        "unit_flaw": np.array([each.flaw for each in described]),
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
