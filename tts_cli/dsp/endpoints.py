"""Cutting a stream of sound into the separate utterances in it."""

from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from tts_cli.dsp.arrays import Floats

_FRAME_S = 0.01
_HISTORY_FRAMES = 600
_ABOVE_NOISE_DB = 11.0
_BELOW_PEAK_DB = 40.0
_PEAK_ABOVE_NOISE_DB = 16.0
_SILENCE_DB = -75.0
_SHORTEST_FRAMES = 9  # anything shorter is a click
_LONGEST_FRAMES = 800
_LEAD_FRAMES = 30  # a weak consonant may lie under the threshold
_TRAIL_FRAMES = 10


def split_at_silences(
    chunks: Iterable[Floats], rate_hz: int, *, gap_s: float = 0.18
) -> Iterator[tuple[float, Floats]]:
    """Each utterance's start in seconds and its samples, as soon as `gap_s` of quiet follows it."""
    gap = round(gap_s / _FRAME_S)
    levels: deque[float] = deque(maxlen=_HISTORY_FRAMES)
    held: list[tuple[Floats, float]] = []
    first = last = None  # the loud frames in `held`
    noise_db = peak_db = _SILENCE_DB
    for count, frame in enumerate(_frames(chunks, rate_hz, trailing=gap + 1), 1):
        # A slight tilt keeps hum and rumble from counting as speech.
        level = float(10 * np.log10(np.var(frame[1:] - 0.9 * frame[:-1]) + 1e-12))
        levels.append(level)
        held.append((frame, level))
        if count < 50 or count % 10 == 0:
            noise_db, peak_db = np.percentile(levels, [8, 98])
        if level > max(noise_db + _ABOVE_NOISE_DB, peak_db - _BELOW_PEAK_DB, _SILENCE_DB):
            first, last = len(held) - 1 if first is None else first, len(held) - 1
        if first is None or last is None:
            del held[:-_LEAD_FRAMES]
        elif len(held) - last > gap or len(held) > _LONGEST_FRAMES:
            own_peak_db = max(level for _, level in held)
            is_loud = own_peak_db > max(noise_db + _PEAK_ABOVE_NOISE_DB, peak_db - 28)
            if last - first >= _SHORTEST_FRAMES and is_loud:
                samples = np.concatenate([frame for frame, _ in held[: last + _TRAIL_FRAMES]])
                yield (count - len(held) + first) * _FRAME_S, samples
            del held[: last + _TRAIL_FRAMES // 2]
            first = last = None


def _frames(chunks: Iterable[Floats], rate_hz: int, *, trailing: int) -> Iterator[Floats]:
    length = round(_FRAME_S * rate_hz)
    rest: Floats = np.zeros(0)
    for chunk in chunks:
        rest = np.concatenate([rest, chunk])
        whole = len(rest) // length * length
        yield from rest[:whole].reshape(-1, length)
        rest = rest[whole:]
    yield from np.zeros((trailing, length))
