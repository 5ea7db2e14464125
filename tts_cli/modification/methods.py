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
from tts_cli.modification.change import Stretch
from tts_cli.modification.loudness import restoring_gains
from tts_cli.modification.synchronous import resynthesize

_FALLBACK_PITCH_HZ = 120.0


def _spliced(stretch: Stretch, choose: Callable[[Floats, int, TimeMap], Splices]) -> Floats:
    splices = choose(stretch.guide, stretch.rate_hz, stretch.time_map)
    return np.array([splice(each, splices, stretch.time_map.length) for each in stretch.channels])


def _regular_splices(_: Floats, rate_hz: int, time_map: TimeMap) -> Splices:
    return ola_splices(rate_hz, time_map)


def _from_magnitudes(stretch: Stretch) -> Floats:
    return np.array(
        [
            griffin_lim(channel, stretch.rate_hz, stretch.time_map, start=start)
            for channel, start in zip(
                stretch.channels, _spliced(stretch, sola_splices), strict=True
            )
        ]
    )


def _vocoded(stretch: Stretch) -> Floats:
    track = track_pitch_multirate(Bands(stretch.guide, stretch.rate_hz))
    positions = track.times_s[track.f0_hz > 0] * stretch.rate_hz
    periods = stretch.rate_hz / track.voiced_hz
    if not len(periods):
        positions, periods = np.zeros(1), np.array([stretch.rate_hz / _FALLBACK_PITCH_HZ])
    factors = stretch.pitch_factors(positions, moving_average(periods, 3))
    out = phase_vocoder(
        stretch.channels,
        stretch.guide,
        stretch.rate_hz,
        stretch.time_map,
        period=float(np.median(periods)),
        pitch_factors_at=lambda places: np.interp(places, positions, factors),
        formant_factor=stretch.change.formant_factor,
    )
    return out * restoring_gains(stretch, out)


METHODS: dict[str, Callable[[Stretch], Floats]] = {
    **{name: partial(resynthesize, engine=engine) for name, engine in ENGINES.items()},
    "phase-vocoder": _vocoded,
    "griffin-lim": _from_magnitudes,
    "ola": partial(_spliced, choose=_regular_splices),
    "sola": partial(_spliced, choose=sola_splices),
    "wsola": partial(_spliced, choose=wsola_splices),
}
