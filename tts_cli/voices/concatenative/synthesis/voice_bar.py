"""The voice bar: after a vowel, the vocal folds vibrate for some periods without closing.

They no longer excite the formants, so only the fundamental is left, dying away. Every real
spectrogram shows it under the start of a consonant; a voice that stops dead sounds cut off.
"""

from functools import lru_cache

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import LONGEST_HALF_WIDTH
from tts_cli.voices.concatenative.synthesis.layout import Layout
from tts_cli.voices.concatenative.synthesis.voiced import GrainTrain
from tts_cli.voices.timing import SAMPLES_PER_MS

_RISE_MS = 20  # it takes over while the pulses fade
_FADE_MS = 30  # to 1/e
_LONGEST_MS = 110
_LEVEL = 1.6  # with the rise and the fade, its peak is 0.8 of the fundamental
_STEP = 5 * SAMPLES_PER_MS  # few distinct lengths keep their cache small


def add_voice_bars(out: Floats, layout: Layout, train: GrainTrain, *, offset: int) -> None:
    """Continue the voice in `out`, whose sample `offset` is the sentence's first."""
    if not len(train.times):
        return
    _, onsets, ends, follows, _ = layout.timing
    starts = np.maximum(
        ends - (_RISE_MS * SAMPLES_PER_MS * layout.transition_scale).astype(int), onsets
    )[:-1]
    # It lasts until the next voice starts, and leaves a pause silent.
    lengths = np.minimum(onsets[1:] - starts, _LONGEST_MS * SAMPLES_PER_MS) // _STEP * _STEP
    lengths *= (follows & ~layout.joined)[1:]
    periods = np.interp(starts, train.times, train.periods).clip(max=LONGEST_HALF_WIDTH) + 0.5
    for start, length, period in zip(
        (starts + offset).tolist(), lengths.tolist(), periods.astype(int).tolist(), strict=True
    ):
        if length:
            probe, waves = _sinusoids(period)
            bar = (probe @ out[start - period : start + period]) @ waves[:, :length]
            bar *= _envelope(length)
            out[start : start + length] += bar


@lru_cache(maxsize=128)
def _sinusoids(period: int) -> tuple[Floats, Floats]:
    """Return a cosine and a sine: windowed to measure the fundamental, and plain to continue it."""
    angles = np.arange(-period, _LONGEST_MS * SAMPLES_PER_MS + period, dtype=np.float32)
    angles *= 2 * np.pi / period
    waves = np.array([np.cos(angles), np.sin(angles)])
    window = (1 + np.cos(angles[: 2 * period] / 2)) / period
    return waves[:, : 2 * period] * window, waves[:, period:]


@lru_cache(maxsize=128)
def _envelope(length: int) -> Floats:
    ms = np.arange(length, dtype=np.float32) / SAMPLES_PER_MS
    rise = np.minimum(ms / _RISE_MS, 1)
    return _LEVEL * rise * rise[::-1] * np.exp(-ms / _FADE_MS)
