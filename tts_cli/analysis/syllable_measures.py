"""Measuring the duration, F0 and loudness of each syllable in an aligned recording."""

from dataclasses import dataclass

import numpy as np

from tts_cli.analysis.alignment.forced_alignment import Alignment
from tts_cli.dsp.arrays import Bools, Floats, level_db, moving_average, true_runs
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack, retrack_in_speaker_range, track_pitch
from tts_cli.errors import TtsError
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.consonants import VOICELESS_INITIALS

_HOP_MS = 1000 * HOP_S
_FADED_DB = 9.0


@dataclass(frozen=True)
class SyllableMeasures:
    """A recording's prosody, with one row for each timed syllable."""

    durations_ms: Floats
    initial_shares: Floats
    pauses_ms: Floats  # after it
    contours_hz: Floats  # at evenly spaced points of the voiced part
    is_pitched: Bools  # false where the contour is mostly a guess from its neighbours
    gains_db: Floats  # against the median syllable


def measure_syllables(samples: Floats, alignment: Alignment, *, points: int) -> SyllableMeasures:
    """Measure the syllables that have times in a recording, which is at the voices' rate."""
    starts, ends = alignment.syllable_times_ms[alignment.is_timed].T
    firsts = alignment.firsts[:-1][alignment.is_timed]
    has_consonant = [alignment.phone_names[first] in VOICELESS_INITIALS for first in firsts]
    onsets = np.where(has_consonant, alignment.phone_times_ms[firsts, 1], starts)
    track = _track_twice(samples)
    onsets = _refine_onsets(starts, onsets, ends, track)
    hop = round(HOP_S * SAMPLE_RATE_HZ)
    level = level_db(samples, length=6 * hop, hop=hop)
    contours, voiced_shares, levels = [], [], []
    voiced = np.flatnonzero(track.f0_hz)
    for onset, end in zip(onsets / _HOP_MS, ends / _HOP_MS, strict=True):
        first, last = max(0, round(onset)), round(end)
        levels.append(np.percentile(level[first : last + 1], 80))
        # The first periods and a fading tail reflect the consonants around, not the tone.
        inside = voiced[(voiced > first + 2) & (voiced < last - 2)]
        inside = inside[level[inside] > levels[-1] - _FADED_DB]
        known = inside if len(inside) >= 3 else voiced
        # A contour is stretched over the whole voiced part, as a plan's is.
        places = np.linspace(*((known[0], known[-1]) if known is inside else (onset, end)), points)
        octaves = moving_average(np.log2(track.f0_hz[known]), 5)
        contours.append(np.exp2(np.interp(places, known, octaves)))
        voiced_shares.append(len(inside) / max(1, last - first))
    return SyllableMeasures(
        durations_ms=ends - starts,
        initial_shares=(onsets - starts) / (ends - starts),
        pauses_ms=np.append(starts[1:] - ends[:-1], 0),
        contours_hz=np.array(contours),
        is_pitched=np.array(voiced_shares) > 0.4,
        gains_db=np.array(levels) - np.median(levels),
    )


def _refine_onsets(starts: Floats, onsets: Floats, ends: Floats, track: PitchTrack) -> Floats:
    """Return the aligned onsets in ms, each moved to the F0 track's voice onset if near."""
    tracked = np.array([start for start, _ in true_runs(track.f0_hz > 0)]) * _HOP_MS
    nearest = tracked[np.abs(tracked - onsets[:, None]).argmin(axis=1)]
    is_near = (onsets > starts) & (nearest > starts) & (nearest < starts + 0.7 * (ends - starts))
    return np.where(is_near, nearest, onsets)


def _track_twice(samples: Floats) -> PitchTrack:
    track = track_pitch(samples, SAMPLE_RATE_HZ)
    if len(track.voiced_hz) < 5:
        raise TtsError("no voiced sound was found in the recording; give one of speech")
    second = retrack_in_speaker_range(samples, SAMPLE_RATE_HZ, track)
    return second if len(second.voiced_hz) >= 5 else track
