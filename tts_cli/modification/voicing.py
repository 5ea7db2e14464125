"""The pitch and the pitch marks of any recording, whatever its sample rate and speaker."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Bools, Floats, level_db
from tts_cli.dsp.filtering.bands import high_pass
from tts_cli.dsp.filtering.resample import resample
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack, track_pitch
from tts_cli.dsp.pitch.epochs import LONGEST_PERIOD_S, best_repeat, mark_periods, voiced_runs

_FLOOR_HZ, _CEILING_HZ = 55.0, 700.0
_MARKING_RATE_HZ = 16_000
_HISS_HZ = 3000.0
_LEAST_OVER_HISS_DB = 3.0
_FAINTEST_DB = -28.0  # against the loudest sound nearby
_NEARBY_S = 0.6
_LEAST_LIKENESS = 0.7
_MOST_ADDED_MARKS = 4  # at each end of a run
_PAD = _MARKING_RATE_HZ // 2  # room for that many periods, each longer than the last


def voice_pitch(samples: Floats, rate_hz: int) -> PitchTrack:
    """Track twice: the first pass finds the voices' range, which bars rumble and octave errors."""
    track = track_pitch(samples, rate_hz, floor_hz=_FLOOR_HZ, ceiling_hz=_CEILING_HZ)
    if not len(track.voiced_hz):
        return track
    # Wide enough for a second speaker, or for a tone's far end.
    middle, upper = np.percentile(track.voiced_hz, [55, 90])
    return track_pitch(
        samples,
        rate_hz,
        floor_hz=float(np.clip(0.6 * middle, _FLOOR_HZ, 85)),
        ceiling_hz=float(np.clip(1.8 * upper, 300, _CEILING_HZ)),
    )


def marked_runs(samples: Floats, rate_hz: int, *, with_echo: bool = False) -> list[Floats]:
    """The marks of each voiced stretch, in samples.

    A room's echo carries a pitch into fricatives and pauses. `with_echo` marks that too, which
    helps a change of pace; under a change of pitch it would make them buzz.
    """
    narrow = _narrowed(samples, rate_hz)
    track = voice_pitch(narrow, _MARKING_RATE_HZ)
    if not with_echo:
        is_voice = np.resize(_is_mostly_voice(narrow), len(track.f0_hz))
        track = replace(track, f0_hz=track.f0_hz * is_voice)
    runs = _split_at_gaps(mark_periods(narrow, _MARKING_RATE_HZ, track))
    padded = np.pad(narrow, _PAD)
    for number, run in enumerate(runs):
        earliest = runs[number - 1][-1] if number else 0
        latest = runs[number + 1][0] if number + 1 < len(runs) else len(narrow)
        runs[number] = _extended(_extended(run, padded, latest)[::-1], padded, earliest)[::-1]
    return [run * rate_hz / _MARKING_RATE_HZ for run in runs]


def runs_along(samples: Floats, rate_hz: int, track: PitchTrack) -> list[Floats]:
    """The marks of each stretch that a given track calls voiced, in samples."""
    marks = mark_periods(_narrowed(samples, rate_hz), _MARKING_RATE_HZ, track)
    return [run * rate_hz / _MARKING_RATE_HZ for run in voiced_runs(marks, _MARKING_RATE_HZ)]


def _narrowed(samples: Floats, rate_hz: int) -> Floats:
    return high_pass(resample(samples, rate_hz, _MARKING_RATE_HZ), _MARKING_RATE_HZ, _FLOOR_HZ)


def _is_mostly_voice(narrow: Floats) -> Bools:
    hop = round(HOP_S * _MARKING_RATE_HZ)
    hiss = high_pass(narrow, _MARKING_RATE_HZ, _HISS_HZ)
    hiss_db, voice_db = (level_db(band, length=5 * hop, hop=hop) for band in (hiss, narrow - hiss))
    reach = round(_NEARBY_S / HOP_S)
    nearby_db = sliding_window_view(np.pad(voice_db, reach, "edge"), 2 * reach + 1).max(axis=1)
    return (voice_db > hiss_db + _LEAST_OVER_HISS_DB) & (voice_db > nearby_db + _FAINTEST_DB)


def _split_at_gaps(marks: Floats) -> list[Floats]:
    if len(marks) < 3:
        return []
    steps = np.diff(marks)
    usual = np.median(sliding_window_view(np.pad(steps, 2, "reflect"), 5), axis=1)
    gaps = np.flatnonzero(steps > np.minimum(1.4 * usual, LONGEST_PERIOD_S * _MARKING_RATE_HZ))
    return [run for run in np.split(marks, gaps + 1) if len(run) > 2]


def _extended(run: Floats, padded: Floats, limit: float) -> Floats:
    """Go on while the waveform repeats: faint voice left unmarked would keep its old pitch."""
    marks = run.tolist()
    period = float(np.median(np.diff(run[-4:])))
    for _ in range(_MOST_ADDED_MARKS):
        step, likeness = best_repeat(padded, round(marks[-1]) + _PAD, period)
        if likeness < _LEAST_LIKENESS or (limit - marks[-1] - step) / period < 0.6:
            break
        marks.append(marks[-1] + step)
        period = (period + step) / 2
    return np.array(marks)
