"""The durations, pitch and loudness of the syllables in a recording."""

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
class Measures:
    """By syllable."""

    durations_ms: Floats
    initial_shares: Floats
    pauses_ms: Floats  # after it
    contours_hz: Floats  # at evenly spaced points of the voiced part
    is_pitched: Bools  # false where the contour is mostly a guess from its neighbours
    gains_db: Floats  # against the median syllable


def measure(samples: Floats, alignment: Alignment, *, points: int) -> Measures:
    """Measure the syllables that have times in a recording, which is at the voices' rate."""
    starts, ends = alignment.syllable_times_ms[alignment.is_timed].T
    firsts = alignment.firsts[:-1][alignment.is_timed]
    has_consonant = [alignment.phone_names[first] in VOICELESS_INITIALS for first in firsts]
    onsets = np.where(has_consonant, alignment.phone_times_ms[firsts, 1], starts)
    track = _track_twice(samples)
    onsets = _onsets_of_voice(starts, onsets, ends, track)
    hop = round(HOP_S * SAMPLE_RATE_HZ)
    level = level_db(samples, length=6 * hop, hop=hop)
    contours, voiced_shares, levels = [], [], []
    voiced = np.flatnonzero(track.f0_hz)
    for onset, end in zip(onsets / _HOP_MS, ends / _HOP_MS, strict=True):
        first, last = max(0, round(onset)), round(end)
        levels.append(np.percentile(level[first : last + 1], 80))
        # The first periods and a fading tail tell of the consonants around, not of the tone.
        inside = voiced[(voiced > first + 2) & (voiced < last - 2)]
        inside = inside[level[inside] > levels[-1] - _FADED_DB]
        known = inside if len(inside) >= 3 else voiced
        # A contour is stretched over the whole voiced part, as a plan's is.
        places = np.linspace(*((known[0], known[-1]) if known is inside else (onset, end)), points)
        contours.append(
            np.exp2(np.interp(places, known, moving_average(np.log2(track.f0_hz[known]), 5)))
        )
        voiced_shares.append(len(inside) / max(1, last - first))
    return Measures(
        durations_ms=ends - starts,
        initial_shares=(onsets - starts) / (ends - starts),
        pauses_ms=np.append(starts[1:] - ends[:-1], 0),
        contours_hz=np.array(contours),
        is_pitched=np.array(voiced_shares) > 0.4,
        gains_db=np.array(levels) - np.median(levels),
    )


def _onsets_of_voice(starts: Floats, onsets: Floats, ends: Floats, track: PitchTrack) -> Floats:
    """Move each aligned onset to where the tracker hears the voice start, if that is near."""
    heard = np.array([start for start, _ in true_runs(track.f0_hz > 0)]) * _HOP_MS
    nearest = heard[np.abs(heard - onsets[:, None]).argmin(axis=1)]
    is_near = (onsets > starts) & (nearest > starts) & (nearest < starts + 0.7 * (ends - starts))
    return np.where(is_near, nearest, onsets)


def _track_twice(samples: Floats) -> PitchTrack:
    track = track_pitch(samples, SAMPLE_RATE_HZ)
    if len(track.voiced_hz) < 5:
        raise TtsError("no voiced sound was found in the recording; give one of speech")
    second = retrack_in_speaker_range(samples, SAMPLE_RATE_HZ, track)
    return second if len(second.voiced_hz) >= 5 else track
