"""From the rows of one sentence to its samples."""

from collections.abc import Sequence

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.limiter import limit
from tts_cli.dsp.noise import fade_in
from tts_cli.dsp.psola import MARGIN, add_grains
from tts_cli.prosody.plan import Row
from tts_cli.synthesis.layout import SAMPLES_PER_MS, lay_out
from tts_cli.synthesis.unvoiced import add_initials
from tts_cli.synthesis.voiced import grain_train
from tts_cli.voice.index import FULL_SCALE, Index

_GAIN = 0.7 / FULL_SCALE
_EDGE = 2 * SAMPLES_PER_MS


def render(rows: Sequence[Row], index: Index) -> Floats:
    """32-bit samples at the voices' rate, exactly as long as the rows, which hold a syllable."""
    layout = lay_out(rows, index)
    out = np.zeros(layout.timing.length + 2 * MARGIN, np.float32)
    train = grain_train(layout, index)
    add_grains(
        out,
        index.samples,
        centres=train.centres,
        half_widths=train.half_widths,
        times=train.times + MARGIN,
        gains=train.gains * _GAIN,
    )
    add_initials(out, layout, index, offset=MARGIN, gain=_GAIN)
    samples = out[MARGIN:-MARGIN]
    # A grain may hang over either end.
    edge = fade_in(min(_EDGE, len(samples)))
    samples[: len(edge)] *= edge
    samples[len(samples) - len(edge) :] *= edge[::-1]
    return limit(samples)
