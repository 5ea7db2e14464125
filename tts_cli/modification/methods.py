"""The methods of `modify`, by name."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tts_cli.dsp.arrays import Floats, moving_average
from tts_cli.dsp.pitch.multirate import Bands, track_pitch_multirate
from tts_cli.dsp.psola.engines import ENGINES
from tts_cli.dsp.stretching.griffin_lim import griffin_lim
from tts_cli.dsp.stretching.ola import ola_splices
from tts_cli.dsp.stretching.phase_vocoder import phase_vocoder
from tts_cli.dsp.stretching.sola import sola_splices
from tts_cli.dsp.stretching.time_map import Splices, TimeMap, splice
from tts_cli.dsp.stretching.wsola import wsola_splices
from tts_cli.modification.change import Segment
from tts_cli.modification.loudness import restoring_gains
from tts_cli.modification.pitch_synchronous import resynthesize

_FALLBACK_PITCH_HZ = 120.0


def _overlap_add(segment: Segment, choose: Callable[[Floats, int, TimeMap], Splices]) -> Floats:
    splices = choose(segment.guide, segment.rate_hz, segment.time_map)
    return np.array([splice(each, splices, segment.time_map.length) for each in segment.channels])


def _griffin_lim(segment: Segment) -> Floats:
    pairs = zip(segment.channels, _overlap_add(segment, sola_splices), strict=True)
    return np.array(
        [griffin_lim(each, segment.rate_hz, segment.time_map, start=start) for each, start in pairs]
    )


def _phase_vocoder(segment: Segment) -> Floats:
    track = track_pitch_multirate(Bands(segment.guide, segment.rate_hz))
    positions = track.times_s[track.f0_hz > 0] * segment.rate_hz
    periods = segment.rate_hz / track.voiced_hz
    if not len(periods):
        positions, periods = np.zeros(1), np.array([segment.rate_hz / _FALLBACK_PITCH_HZ])
    factors = segment.pitch_factors(positions, moving_average(periods, 3))
    out = phase_vocoder(
        segment.channels,
        segment.guide,
        segment.rate_hz,
        segment.time_map,
        period=float(np.median(periods)),
        pitch_factors_at=lambda places: np.interp(places, positions, factors),
        formant_factor=segment.change.formant_factor,
    )
    return out * restoring_gains(segment, out)


METHODS: dict[str, Callable[[Segment], Floats]] = {
    **{name: partial(resynthesize, engine=engine) for name, engine in ENGINES.items()},
    "phase-vocoder": _phase_vocoder,
    "griffin-lim": _griffin_lim,
    "ola": partial(_overlap_add, choose=lambda _, rate_hz, times: ola_splices(rate_hz, times)),
    "sola": partial(_overlap_add, choose=sola_splices),
    "wsola": partial(_overlap_add, choose=wsola_splices),
}
