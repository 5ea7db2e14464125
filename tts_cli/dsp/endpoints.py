"""Endpoint detection by frame energy: splitting a stream of sound into utterances."""

from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from tts_cli.dsp.arrays import Floats

_FRAME_S = 0.01
_HISTORY_FRAMES = 600
_ABOVE_NOISE_DB = 11.0
_BELOW_PEAK_DB = 40.0
_PEAK_ABOVE_NOISE_DB = 16.0
_FAINTEST_PEAK_DB = 25.0  # below the recent peak; fainter sounds are breaths
_SILENCE_DB = -75.0
_SHORTEST_FRAMES = 9  # anything shorter is a click
_LEAD_FRAMES = 30  # a weak consonant may lie under the threshold
_TRAIL_FRAMES = 10


def split_at_silences(
    chunks: Iterable[Floats], rate_hz: int, *, gap_s: float = 0.18, longest_s: float = 8.0
) -> Iterator[tuple[float, Floats]]:
    """Yield each utterance's start in seconds and its samples, once `gap_s` of quiet follows."""
    gap = round(gap_s / _FRAME_S)
    history: deque[Floats] = deque(maxlen=_HISTORY_FRAMES)
    held: list[tuple[Floats, Floats]] = []
    first = last = None  # the loud frames in `held`
    for count, frame in enumerate(_frames(chunks, rate_hz, trailing=gap + 1), 1):
        # Vowels stand out from hiss as they are, and consonants from rumble when tilted.
        levels = 10 * np.log10(np.array([frame.var(), np.diff(frame).var()]) + 1e-12)
        history.append(levels)
        held.append((frame, levels))
        if count < 50 or count % 10 == 0:
            noise_db, peak_db = np.percentile(history, [8, 98], axis=0)
            sound_db = np.maximum(noise_db + _ABOVE_NOISE_DB, peak_db - _BELOW_PEAK_DB)
            sound_db = sound_db.clip(_SILENCE_DB)
            speech_db = np.maximum(noise_db + _PEAK_ABOVE_NOISE_DB, peak_db - _FAINTEST_PEAK_DB)
        if (levels > sound_db).any():
            first, last = len(held) - 1 if first is None else first, len(held) - 1
        if first is None or last is None:
            del held[:-_LEAD_FRAMES]
        elif len(held) - last > gap or len(held) > longest_s / _FRAME_S:
            is_loud = any((levels > speech_db).any() for _, levels in held)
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
