"""Automatic pitch marking (GCI detection) for syllables, each of which has one voiced stretch."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from tts_cli.dsp.arrays import Floats, level_db
from tts_cli.dsp.filtering.bands import band_pass
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.dsp.pitch.epochs import LONGEST_PERIOD_S, best_repeat, mark_periods, voiced_runs
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.marks.cuts import Cut

_HOP = SAMPLE_RATE_HZ // 1000
_FEWEST_MARKS = 4
_LONGEST_GAP_S = 0.06  # of creak or weak voice inside one syllable
_LONGEST_LATE_ONSET_S = 0.05
_JUMP_RATIO = 1.5
_LONGEST_CREAK_S = 0.035  # from pulse to pulse
_OVERLAP = 25 * _HOP  # of the voice beyond a cut, so that the periods beside it are whole

# Levels below the loudest period.
_VOICE_FLOOR_DB = -30.0
_VOWEL_ONSET_DB = -17.0
_CREAK_FLOOR_DB = -17.0
_SLOW_CREAK_FLOOR_DB = -19.0

_NOISY_INITIALS = frozenset(("p", "t", "k", "h", "f", "c", "ch", "q", "s", "sh", "x"))
_VOICE_BAND_HZ = (80, 600)
_LONGEST_INITIAL = 300 * _HOP
_LEAST_CLIMB_DB = 5.0
_SHORTEST_NOISE_HOPS = 15


def mark_syllable(samples: Floats, syllable: str, low_hz: float, high_hz: float) -> Floats:
    """Return pitch marks, in samples, for a speaker whose tones span `low_hz` to `high_hz`."""
    initial = split_syllable(syllable).initial
    voice_band = band_pass(samples, SAMPLE_RATE_HZ, 1.3 * low_hz, 1200)
    level = level_db(voice_band, length=round(1.5 * SAMPLE_RATE_HZ / low_hz), hop=_HOP)
    track = track_pitch(samples, SAMPLE_RATE_HZ, floor_hz=0.7 * low_hz, ceiling_hz=1.5 * high_hz)
    marks = mark_periods(samples, SAMPLE_RATE_HZ, track)
    level -= _level_at(level, marks).max(initial=-200)
    marks = _main_stretch(marks[_level_at(level, marks) > _VOICE_FLOOR_DB], samples)
    marks = _extend_into_creak(
        _without_jumps_at_ends(_without_octave_errors(marks)), samples, level
    )
    if initial not in SONORANT_INITIALS:
        loud = np.flatnonzero(_level_at(level, marks) > _VOWEL_ONSET_DB)
        marks = marks[min(loud[0] if len(loud) else 0, len(marks) - _FEWEST_MARKS) :]
    return _extend_onset(marks, voice_band, level, 0.55 if initial in _NOISY_INITIALS else 0.0)


def mark_word(samples: Floats, cuts: Sequence[Cut], low_hz: float, high_hz: float) -> Floats:
    """Return a word's pitch marks, in samples. A syllable without voicing gets none."""
    marks = np.zeros(0)
    for syllable, start, end in cuts:
        first = max(0, start - _OVERLAP)
        if (initial := split_syllable(syllable).initial) not in SONORANT_INITIALS:
            first = start + (_end_of_reverb(samples[start:end], initial) if len(marks) else 0)
        with suppress(TtsError):
            own = first + mark_syllable(samples[first : end + _OVERLAP], syllable, low_hz, high_hz)
            own = _with_slow_creak(own, samples[:end])
            earliest = max(start, marks.max(initial=0) + (own[1] - own[0]) / _JUMP_RATIO)
            marks = np.append(marks, own[(own >= earliest) & (own < end)])
    if len(marks) < _FEWEST_MARKS:
        raise TtsError("no voiced sound was found in it; record it again")
    return marks


def _end_of_reverb(samples: Floats, initial: str) -> int:
    """Return the sample at which the previous vowel's reverberation gives way to new voicing.

    It would give a voiceless initial a pitch. It may be louder than a low tone, but only decays.
    """
    early = samples[: min(_LONGEST_INITIAL, 2 * len(samples) // 3 + 1)]
    bass = band_pass(early, SAMPLE_RATE_HZ, *_VOICE_BAND_HZ)
    level = level_db(bass, length=12 * _HOP, hop=_HOP)
    if initial in _NOISY_INITIALS:  # a dip so soon is only the reverb's beat against the voice
        level[:_SHORTEST_NOISE_HOPS] = level[:_SHORTEST_NOISE_HOPS].max()
    climbs = level - np.minimum.accumulate(level)
    if (height := climbs.max()) < _LEAST_CLIMB_DB:
        return 0
    risen = int(np.argmax(climbs > 0.7 * height))
    return _HOP * int(np.flatnonzero(climbs[:risen] <= 0.3 * height)[-1])


def _level_at(level: Floats, marks: Floats) -> Floats:
    return level[(marks // _HOP).astype(int)]


def _main_stretch(marks: Floats, samples: Floats) -> Floats:
    """Return the marks of the strongest voiced run, and of those that continue it across gaps."""
    runs = voiced_runs(marks, SAMPLE_RATE_HZ)
    energies = [
        np.sum(samples[int(run[0]) : int(run[-1])] ** 2) * (len(run) >= _FEWEST_MARKS)
        for run in runs
    ]
    if not any(energies):
        raise TtsError("no voiced sound was found in it; record it again")
    main = int(np.argmax(energies))
    marks = runs[main]
    for run in reversed(runs[:main]):
        if _continues(marks[::-1], run[::-1]):
            marks = np.concatenate([run, marks])
    for run in runs[main + 1 :]:
        if _continues(marks, run):
            marks = np.concatenate([marks, run])
    return marks


def _continues(marks: Floats, run: Floats) -> bool:
    ratio = abs((run[1] - run[0]) / (marks[-1] - marks[-2]))
    return abs(run[0] - marks[-1]) < _LONGEST_GAP_S * SAMPLE_RATE_HZ and 0.6 < ratio < 1.7


def _without_octave_errors(marks: Floats) -> Floats:
    """Return the marks with long periods divided and short ones merged, from a median one out."""
    periods = np.diff(marks)
    anchor = int(np.argsort(periods)[len(periods) // 2])
    sides = []
    for ahead in (marks[anchor::-1], marks[anchor:]):
        kept, usual = [ahead[0]], periods[anchor]
        for mark in ahead[1:]:
            ratio = abs(mark - kept[-1]) / usual
            if ratio > 1 / _JUMP_RATIO:
                count = max(1, round(ratio))
                usual *= (ratio / count) ** 0.6
                kept += list(np.linspace(kept[-1], mark, count + 1)[1:]) if count > 1 else [mark]
        sides.append(kept)
    corrected = np.array(sides[0][:0:-1] + sides[1])
    return corrected if len(corrected) >= _FEWEST_MARKS else marks


def _without_jumps_at_ends(marks: Floats) -> Floats:
    """Return the marks up to a sudden change of period near an end: reverb or an octave error."""
    jumps = np.flatnonzero(np.abs(np.diff(np.log(np.diff(marks)))) > np.log(_JUMP_RATIO)) + 1
    share = (marks[jumps] - marks[0]) / (marks[-1] - marks[0])
    first = jumps[share < 0.15].max(initial=0)
    last = jumps[share > 0.6].min(initial=len(marks))
    return marks[first : last + 1] if last - first >= _FEWEST_MARKS else marks


def _extend_into_creak(marks: Floats, samples: Floats, level: Floats) -> Floats:
    """Return the marks extended pulse by pulse while they are loud: a final may end in creak."""
    extended = marks.tolist()
    power = np.convolve(samples**2, np.hanning(SAMPLE_RATE_HZ // 400), "same")
    while True:
        period = extended[-1] - extended[-2]
        start = int(extended[-1] + 0.85 * period)
        stop = int(extended[-1] + min(1.4 * period, 0.8 * LONGEST_PERIOD_S * SAMPLE_RATE_HZ))
        if not start < stop < len(samples):
            return np.array(extended)
        pulse = start + int(np.argmax(power[start:stop]))
        if level[pulse // _HOP] < _CREAK_FLOOR_DB:
            return np.array(extended)
        extended.append(float(pulse))


def _with_slow_creak(marks: Floats, samples: Floats) -> Floats:
    """Return the marks extended over the isolated pulses into which a word's last tone may drop."""
    first = int(marks[0])
    reach = int(0.8 * np.median(np.diff(marks[-8:])))
    if marks[-1] + 2 * reach >= len(samples):
        return marks
    power = np.convolve(samples[first:] ** 2, np.hanning(SAMPLE_RATE_HZ // 400), "same")
    floor = power.max() * 10 ** (_SLOW_CREAK_FLOOR_DB / 10)
    is_peak = np.diff(np.sign(np.diff(power))) < 0
    extended = marks.tolist()
    for pulse in (np.flatnonzero(is_peak & (power[1:-1] > floor)) + 1).tolist():
        gap = first + pulse - extended[-1]
        if gap > _LONGEST_CREAK_S * SAMPLE_RATE_HZ:
            break
        if gap > reach and power[pulse] == power[max(0, pulse - reach) : pulse + reach].max():
            extended.append(float(first + pulse))
    return np.array(extended)


def _extend_onset(marks: Floats, samples: Floats, level: Floats, min_correlation: float) -> Floats:
    """Return the marks extended back over the onset, whose formants move too fast to track."""
    period = float(np.median(np.diff(marks[:5])))
    pad = int(3 * period)
    padded = np.pad(samples, pad)
    earlier = [float(marks[0])]
    while marks[0] - earlier[-1] < _LONGEST_LATE_ONSET_S * SAMPLE_RATE_HZ:
        step, correlation = best_repeat(padded, round(earlier[-1]) + pad, -period)
        mark = earlier[-1] + step
        if (
            mark < 0
            or correlation < min_correlation
            or level[int(mark) // _HOP] < _VOWEL_ONSET_DB + 5
        ):
            break
        earlier.append(mark)
    return np.concatenate([earlier[:0:-1], marks])
