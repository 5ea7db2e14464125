"""Waveform generation for one sentence: PSOLA for voiced sound, then the consonants."""

from functools import partial

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.limiter import limit
from tts_cli.dsp.psola.overlap_add import MARGIN, Grains, td_psola
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.index import FULL_SCALE, Index
from tts_cli.voices.concatenative.synthesis.coarticulation import apply_coarticulation
from tts_cli.voices.concatenative.synthesis.layout import Layout
from tts_cli.voices.concatenative.synthesis.unvoiced import add_initials
from tts_cli.voices.concatenative.synthesis.voice_bar import add_voice_bars
from tts_cli.voices.concatenative.synthesis.voiced import GrainTrain, grain_train
from tts_cli.voices.interface import Renderer
from tts_cli.voices.timing import SAMPLES_PER_MS

_GAIN = 0.7 / FULL_SCALE
_BUFFER_ITEMS = 256
_EDGE = 2 * SAMPLES_PER_MS


def make_renderer(layout: Layout, index: Index, engine: str) -> Renderer:
    """Place every grain now, and return a function that adds them up to the samples."""
    return partial(_render, layout, grain_train(layout, index), index, engine)


def _render(layout: Layout, train: GrainTrain, index: Index, engine: str) -> Floats:
    out = np.zeros(layout.timing.length + 2 * MARGIN, np.float32)
    with np.errstate():
        # With its usual buffer, numpy copies short rows together before working on them.
        np.setbufsize(_BUFFER_ITEMS)
        _add_voice(out, index, train, engine)
    if not layout.from_words:
        apply_coarticulation(out, layout, offset=MARGIN, octaves=index.usual_octaves)
    add_voice_bars(out, layout, train, offset=MARGIN)
    add_initials(out, layout, index, offset=MARGIN, gain=_GAIN)
    samples = out[MARGIN:-MARGIN]
    # A grain may hang over either end.
    edge = fade_in(min(_EDGE, len(samples)))
    samples[: len(edge)] *= edge
    samples[len(samples) - len(edge) :] *= edge[::-1]
    return limit(samples)


def _add_voice(out: Floats, index: Index, train: GrainTrain, engine: str) -> None:
    times, gains = train.times + MARGIN, train.gains * _GAIN
    grains = Grains(train.centres, train.source_periods, times, train.periods, gains)
    if engine == "td-psola":
        # The index has its margins already, so the engine's padded copy of it is not needed.
        td_psola(out, index.samples, grains, tap_count=2)
    else:
        from tts_cli.dsp.psola.engines import ENGINES

        ENGINES[engine](out, index.samples, grains, SAMPLE_RATE_HZ)
