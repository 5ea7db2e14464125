"""Pitch-synchronous resynthesis: PSOLA for voiced sound, WSOLA or scattered OLA elsewhere."""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.bands import high_pass_response
from tts_cli.dsp.psola.batches import Engine
from tts_cli.dsp.psola.overlap_add import Grains
from tts_cli.dsp.spectra.stft import fft_size
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.dsp.stretching.ola import scattered_splices
from tts_cli.dsp.stretching.time_map import splice
from tts_cli.dsp.stretching.wsola import wsola_splices
from tts_cli.modification.change import Segment
from tts_cli.modification.loudness import restoring_gains
from tts_cli.modification.voicing import marked_runs

_SCATTER_FROM_LENGTH = 1.25
_LONGEST_LAG_PERIODS = 0.3
_FRAME_REACH_S = 0.01
_RUMBLE_SHARE = 0.75  # of the lowest pitch


def resynthesize(segment: Segment, engine: Engine, runs: list[Floats] | None = None) -> Floats:
    """Return the modified (channels, samples). `runs` are each voiced run's marks, if known."""
    rate_hz = segment.rate_hz
    if runs is None:
        runs = marked_runs(segment.guide, rate_hz, with_reverb=not segment.change.moves_pitch)
    if not runs:
        return _splice_unvoiced(segment, np.zeros((0, 4)))
    grains, corners = _pulse_trains(runs, segment)
    out = _splice_unvoiced(segment, corners)
    # Grains chop up DC and rumble, and leave a trace of both below the new pitch.
    longest = np.sort(grains.target_periods)[int(0.98 * len(grains.times))]
    voice = np.zeros(out.shape, out.dtype)
    for channel, target in zip(segment.channels, voice, strict=True):
        engine(target, channel - channel.mean(), grains, rate_hz)
    voice = _high_pass(voice, rate_hz, _RUMBLE_SHARE * rate_hz / longest)
    _fade_under_voice(out, corners)
    return out + voice * restoring_gains(segment, out + voice)


def _splice_unvoiced(segment: Segment, corners: Floats) -> Floats:
    rate_hz, time_map = segment.rate_hz, segment.time_map
    if time_map.length > _SCATTER_FROM_LENGTH * len(segment.guide):
        splices = scattered_splices(rate_hz, time_map)
    else:
        # A frame that lies wholly under the voice is not heard.
        starts, stops = np.append(corners[:, 1:3], [[np.inf, np.inf]], axis=0).T
        reach = _FRAME_REACH_S * rate_hz
        splices = wsola_splices(
            segment.guide,
            rate_hz,
            time_map,
            lambda times: times - reach < starts[stops.searchsorted(times)],
        )
    return np.array([splice(channel, splices, time_map.length) for channel in segment.channels])


def _pulse_trains(runs: list[Floats], segment: Segment) -> tuple[Grains, Floats]:
    """Return the grains, one pulse for each whole turn of the new F0's phase, and the corners.

    Corners are (runs, 4): the start and peak of the first pulse, and the peak and end of the last.
    """
    marks, sizes = np.concatenate(runs), np.array(list(map(len, runs)))
    numbers, lasts = np.arange(len(marks)), np.cumsum(sizes) - 1
    firsts = lasts + 1 - sizes
    own_first, own_last = firsts.repeat(sizes), lasts.repeat(sizes)
    steps = np.diff(marks)
    earlier, now, later = (
        steps[(numbers + each).clip(own_first, own_last - 1)] for each in (-1, 0, 1)
    )
    periods, source_periods = (earlier + 2 * now + later) / 4, (earlier + now) / 2
    factors = segment.pitch_factors(marks + periods / 2, periods)
    # A lower voice has room for more of each pulse's ringing, so its windows sit later.
    lowered = (-2 * np.add.reduceat(np.log2(factors), firsts) / sizes).clip(0, 1).repeat(sizes)
    centres = marks + _LONGEST_LAG_PERIODS * lowered * source_periods

    moved = segment.time_map.to_output(centres)
    phase = np.append(0, np.cumsum(np.maximum(np.diff(moved), 1e-6) * (factors / periods)[:-1]))
    counts = (phase[lasts] - phase[firsts] + 1e-6).astype(int) + 1
    ends = np.cumsum(counts)
    turns = np.arange(ends[-1]) + (phase[firsts] - ends + counts).repeat(counts)
    places = np.interp(turns, phase, numbers).clip(firsts.repeat(counts), lasts.repeat(counts))
    before = np.minimum(places.astype(int), lasts.repeat(counts) - 1)
    times = np.maximum.accumulate(np.interp(places, numbers, moved))
    halfway = np.maximum(places - 0.5, firsts.repeat(counts))
    target_periods = np.interp(halfway, numbers, periods / factors)
    # A grain that sounds twice leaves a subharmonic, so a raised voice's pulses mix two grains.
    shares = np.where(factors[before] > 1.1, places - before, np.rint(places - before))
    gains = np.column_stack([1 - shares, shares]).ravel()
    used = np.flatnonzero(gains > 0)
    pulses = used // 2
    chosen = before[pulses] + used % 2
    outer = np.column_stack([ends - counts, ends - 1])
    fades = np.minimum(source_periods[before], target_periods)[outer]
    corners = np.column_stack(
        [times[outer[:, 0]] - fades[:, 0], times[outer], times[outer[:, 1]] + fades[:, 1]]
    )
    grains = Grains(
        centres[chosen], source_periods[chosen], times[pulses], target_periods[pulses], gains[used]
    )
    return grains, corners


def _high_pass(channels: Floats, rate_hz: int, cutoff_hz: float) -> Floats:
    size = fft_size(channels.shape[1] + rate_hz // 16)
    spectra = np.fft.rfft(channels, size)
    hz = np.arange(min(int(cutoff_hz * size / rate_hz), size // 2) + 1) * (rate_hz / size)
    spectra[:, : len(hz)] *= high_pass_response(hz, cutoff_hz)
    return np.fft.irfft(spectra, size)[:, : channels.shape[1]]


def _fade_under_voice(out: Floats, corners: Floats) -> None:
    """Fade the spliced sound out under each run's first pulse, and in again under its last."""
    for start, first, last, stop in np.rint(corners).clip(0, out.shape[1]).astype(int).tolist():
        out[:, start:first] *= fade_in(first - start)[::-1] ** 2
        out[:, first:last] = 0
        out[:, last:stop] *= fade_in(stop - last) ** 2
