"""Block-wise F0 tracking of a recording of any length, in bounded memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from tts_cli.audio.reading import to_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.resample import resample_stream
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack, track_pitch
from tts_cli.dsp.pitch.fixed_point import fixed_point_pitch

ESTIMATORS = {"correlation": track_pitch, "fixed-point": fixed_point_pitch}
_RATE_HZ = 8000  # at which both work
_HOP = round(HOP_S * _RATE_HZ)
_BLOCK_FRAMES = 4000
_CONTEXT_FRAMES = 100


def pitch_tracks(
    chunks: Iterable[Floats], rate_hz: int, estimator: str, *, floor_hz: float, ceiling_hz: float
) -> Iterator[PitchTrack]:
    """Yield consecutive F0 tracks, for chunks of (frames, channels)."""

    def tracked(samples: Floats, wanted: slice) -> PitchTrack:
        track = ESTIMATORS[estimator](samples, _RATE_HZ, floor_hz=floor_hz, ceiling_hz=ceiling_hz)
        return PitchTrack(track.f0_hz[wanted], track.periodicity[wanted])

    held: Floats = np.zeros(0)
    first = 0
    for chunk in resample_stream(map(to_mono, chunks), rate_hz, _RATE_HZ):
        held = np.concatenate([held, chunk])
        while len(held) > (first + _BLOCK_FRAMES + _CONTEXT_FRAMES) * _HOP:
            stop = first + _BLOCK_FRAMES
            yield tracked(held[: (stop + _CONTEXT_FRAMES) * _HOP], slice(first, stop))
            held, first = held[(stop - _CONTEXT_FRAMES) * _HOP :], _CONTEXT_FRAMES
    if len(held):
        yield tracked(held, slice(first, None))
