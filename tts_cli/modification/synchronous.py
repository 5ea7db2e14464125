"""What the pitch-synchronous methods share: new pulses where there is voice, splices elsewhere."""

import numpy as np

from tts_cli.dsp.arrays import Floats, moving_average
from tts_cli.dsp.filtering.bands import high_pass
from tts_cli.dsp.psola.batches import Engine, Grains
from tts_cli.dsp.stretching.ola import scattered_splices
from tts_cli.dsp.stretching.time_map import splice
from tts_cli.dsp.stretching.wsola import wsola_splices
from tts_cli.modification.change import Stretch
from tts_cli.modification.loudness import restoring_gains
from tts_cli.modification.voicing import marked_runs

_SCATTER_FROM_LENGTH = 1.25
_LONGEST_LAG_PERIODS = 0.3
_RUMBLE_SHARE = 0.75  # of the lowest pitch


def resynthesize(stretch: Stretch, engine: Engine, runs: list[Floats] | None = None) -> Floats:
    """`runs` are the pitch marks of each voiced stretch, if they are known."""
    rate_hz = stretch.rate_hz
    if runs is None:
        runs = marked_runs(stretch.guide, rate_hz, with_echo=not stretch.change.moves_pitch)
    out = _background(stretch)
    trains = [_pulse_train(marks, stretch) for marks in runs]
    if not trains:
        return out
    grains = Grains(*map(np.concatenate, zip(*trains, strict=True)))
    # Grains chop up DC and rumble, and leave a trace of both below the new pitch.
    cutoff_hz = _RUMBLE_SHARE * rate_hz / float(np.percentile(grains.target_periods, 98))
    voice = np.zeros(out.shape)
    for channel, target in zip(stretch.channels, voice, strict=True):
        engine(target, channel - channel.mean(), rate_hz=rate_hz, **grains._asdict())
        target[:] = high_pass(target, rate_hz, cutoff_hz)
    for train in trains:
        _make_room(out, train)
    return out + voice * restoring_gains(stretch, out + voice)


def _background(stretch: Stretch) -> Floats:
    time_map = stretch.time_map
    if time_map.length > _SCATTER_FROM_LENGTH * len(stretch.guide):
        splices = scattered_splices(stretch.rate_hz, time_map)
    else:
        splices = wsola_splices(stretch.guide, stretch.rate_hz, time_map)
    return np.array([splice(channel, splices, time_map.length) for channel in stretch.channels])


def _pulse_train(marks: Floats, stretch: Stretch) -> Grains:
    """One pulse for each whole turn of the new pitch's phase."""
    periods = moving_average(np.diff(marks), 3)
    factors = stretch.pitch_factors(marks[:-1] + periods / 2, periods)
    numbers = np.arange(len(marks))
    source_periods = np.gradient(marks)
    # A lower voice has room for more of each pulse's ringing, so its windows sit later.
    lag = _LONGEST_LAG_PERIODS * np.clip(-2 * np.log2(np.median(factors)), 0, 1)
    centres = marks + lag * source_periods

    moved = stretch.time_map.to_output(centres)
    turns_per_mark = np.maximum(np.diff(moved), 1e-6) * factors / periods
    phase = np.append(0, np.cumsum(turns_per_mark))
    places = np.interp(np.arange(int(phase[-1] + 1e-6) + 1), phase, numbers)
    before = np.minimum(places.astype(int), len(marks) - 2)
    # A grain that sounds twice leaves a subharmonic, so a raised voice's pulses mix two grains.
    shares = np.where(factors[before] > 1.1, places - before, np.rint(places - before))
    gains = np.column_stack([1 - shares, shares]).ravel()
    chosen = np.column_stack([before, before + 1]).ravel()[gains > 0]
    places = places.repeat(2)[gains > 0]
    return Grains(
        centres[chosen],
        source_periods[chosen],
        np.interp(places, numbers, moved),
        np.interp(places, numbers[1:] - 0.5, periods / factors),
        gains[gains > 0],
    )


def _make_room(out: Floats, train: Grains) -> None:
    """Fade the spliced sound out under the first pulse, and in again under the last."""
    fades = np.minimum(train.source_periods, train.target_periods)
    corners = [train.times[0] - fades[0], *train.times[[0, -1]], train.times[-1] + fades[-1]]
    places = np.arange(max(0, int(corners[0])), min(out.shape[1], int(corners[-1]) + 1))
    out[:, places] *= np.sin(np.pi / 2 * np.interp(places, corners, [1, 0, 0, 1])) ** 2
