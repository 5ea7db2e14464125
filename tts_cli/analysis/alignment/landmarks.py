"""Boundary refinement by acoustic landmarks: silences, closures, releases and voice onsets.

Maximum likelihood alone gives silences to the speech on either side, and lets boundaries drift from
where a phonetician puts them. `edges` has a row for each phone: its states' starts and its end.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tts_cli.analysis.alignment.features import band_levels_db, low_and_high_band_db
from tts_cli.dsp.arrays import Bools, Floats, Ints, moving_average, true_runs
from tts_cli.voices.consonants import VOICELESS_INITIALS
from tts_cli.voices.hsmm.context.fields import CLOSED
from tts_cli.voices.hsmm.model import STATES, VOICED

_SILENCE_NEPERS = 1.5  # in the first mel-cepstrum, below the voiced frames
_SILENCE_DB = 27.0
_SHORTEST_SILENCE_FRAMES = 26
_SMOOTHING_FRAMES = 9
_DECAY_FRAMES, _ATTACK_FRAMES = 2, 7  # of a silence, where a weak sound may lie
_REACH_FRAMES = 14  # that a boundary may move
_SHORTEST_CLOSURE_FRAMES = 5
_SHORTEST_FINAL_FRAMES = 2 * STATES
# A consonant starts at this share of the transition from the sound before.
_CLOSED_SHARE, _FRICATIVE_SHARE = 0.75, 0.65
_RELEASED = ("m", "n", "l")
_LEAST_RELEASE_NEPERS = 0.2
# A final has ended this far below its loudest frame: when voiced, and when unvoiced.
_ENDED_VOICE_DB, _ENDED_NOISE_DB = 25.0, 13.0
_FORMANT_BAND_HZ = (220, 3500)  # above a room's rumble
_LONGEST_CLOSURE_FRAMES = 18
_FAINT_VOICE_DB = 14.0
_BLOCK_FRAMES = 4000
_GLIDE_SHARE, _CLOSE_VOWEL_SHARE = 0.14, 0.07  # of the final before


def detect_silence(frames: Floats) -> Bools:
    """Return whether each frame is silence by its energy alone."""
    is_voiced, level = frames[:, VOICED] > 0, frames[:, 0].astype(np.float32)
    power = low_and_high_band_db(frames)[0]
    if not is_voiced.any():
        return ~is_voiced
    is_faint = power < np.median(power[is_voiced]) - _SILENCE_DB
    is_low = level < np.median(level[is_voiced]) - _SILENCE_NEPERS
    is_quiet = moving_average(1.0 * (is_low & (is_faint | ~is_voiced)), _SMOOTHING_FRAMES) > 0.5
    found = np.zeros(len(frames), bool)
    for start, stop in true_runs(is_quiet):
        is_first, is_last = start == 0, stop == len(frames)
        if stop - start >= _SHORTEST_SILENCE_FRAMES or is_first or is_last:
            first = start + _DECAY_FRAMES * (not is_first)
            found[first : max(0, stop - _ATTACK_FRAMES * (not is_last))] = True
    return found


def detect_loud_voicing(frames: Floats) -> Bools:
    """Return whether each frame is voiced and louder than hum or echo. One must be voiced."""
    blocks = np.array_split(frames, len(frames) // _BLOCK_FRAMES + 1)
    formants_db = np.concatenate([band_levels_db(each, _FORMANT_BAND_HZ)[0] for each in blocks])
    is_voiced = frames[:, VOICED] > 0
    return is_voiced & (formants_db > np.median(formants_db[is_voiced]) - _FAINT_VOICE_DB)


def refine_initials(edges: Ints, names: Sequence[str], frames: Floats) -> Ints:
    """Return `edges` with the boundaries of initials moved to the nearest landmarks."""
    edges, (voice_db, hiss_db) = edges.copy(), low_and_high_band_db(frames)
    level = frames[:, 0].astype(np.float32)
    # A vowel starts at the voice onset, or at the release of m, n or l.
    voice_onsets = np.roll(_rises(voice_db), 1) * frames[:, VOICED]
    releases = _rises(level) - _LEAST_RELEASE_NEPERS
    for phone in np.flatnonzero(edges[:, -1] > edges[:, 0]).tolist():
        name, own = names[phone], edges[phone]
        if name in VOICELESS_INITIALS or name in _RELEASED:
            after = edges[phone + 1]
            first = max(own[-1] - _REACH_FRAMES, own[0] + STATES)
            stop = min(own[-1] + _REACH_FRAMES // 2, after[-1] - _SHORTEST_FINAL_FRAMES)
            rises = (releases if name in _RELEASED else voice_onsets)[first:stop]
            if len(rises) and rises.max() > 0:
                _move_boundary(own, after, first + int(rises.argmax()))
        before = edges[phone - 1]
        if name in VOICELESS_INITIALS and phone and before[0] < before[-1] == own[0]:
            first = max(own[0] - _REACH_FRAMES, before[0] + _SHORTEST_FINAL_FRAMES)
            span = slice(first, min(own[0] + _REACH_FRAMES, own[-1]))
            if span.stop - first > STATES:
                if name in CLOSED:
                    offset = _closure_start(-level[span])
                else:
                    offset = _crossing(hiss_db[span] - voice_db[span], _FRICATIVE_SHARE)
                _move_boundary(before, own, min(first + offset, own[-1] - STATES))
    return edges


def trim_reverberation(edges: Ints, finals: Ints, frames: Floats) -> Ints:
    """Return `edges` with each of the phones `finals` ending before any breath or reverberation."""
    edges, (formants_db,) = edges.copy(), band_levels_db(frames, _FORMANT_BAND_HZ)
    raised_db = formants_db + np.where(frames[:, VOICED] > 0, _ENDED_VOICE_DB, _ENDED_NOISE_DB)
    for phone in finals[edges[finals, -1] - edges[finals, 0] > _SHORTEST_FINAL_FRAMES].tolist():
        start, stop = edges[phone, [0, -1]]
        peak = start + int(formants_db[start:stop].argmax())
        is_ended = moving_average(1.0 * (raised_db[peak:stop] < formants_db[peak]), 3) > 0.5
        is_joined = phone + 1 < len(edges) and edges[phone + 1, 0] == stop
        for first, after in true_runs(is_ended):
            if after - first > _LONGEST_CLOSURE_FRAMES or (peak + after == stop and not is_joined):
                end = max(peak + first, start + _SHORTEST_FINAL_FRAMES) + _DECAY_FRAMES
                edges[phone] = np.minimum(edges[phone], end - np.arange(STATES, -1, -1))
                break
    return edges


def refine_glides(edges: Ints, names: Sequence[str], finals: Ints) -> Ints:
    """Return `edges` with y and w starting where the tongue starts to move, not at the release."""
    edges = edges.copy()
    for before, phone in pairwise(finals.tolist()):
        start, end = edges[before, [0, -1]]
        if names[phone][0] in "iuv" and start < end == edges[phone, 0] < edges[phone, -1]:
            share = _GLIDE_SHARE if len(names[phone]) > 1 else _CLOSE_VOWEL_SHARE
            boundary = max(end - round(share * (end - start)), start + STATES)
            _move_boundary(edges[before], edges[phone], boundary)
    return edges


def _rises(curve: Floats) -> Floats:
    """Return the increase across the start of each frame."""
    padded = np.pad(curve, (2, 1), "edge")
    return padded[3:] + padded[2:-1] - padded[1:-2] - padded[:-3]


def _crossing(curve: Floats, share: float) -> int:
    """Return the index at which the curve last rises past that share of the way to its peak."""
    rise = curve[: curve.argmax() + 1]
    below = np.flatnonzero(rise < rise.min() + share * (rise[-1] - rise.min()))
    return int(below[-1]) + 1 if len(below) else 0


def _closure_start(quietness: Floats) -> int:
    """Return the index at which a closure starts: the formants are gone, well before the burst."""
    peak = int(quietness.argmax())
    burst = peak + int(np.diff(quietness[peak:], prepend=quietness[peak]).argmin())
    return max(0, min(_crossing(quietness, _CLOSED_SHARE), burst - _SHORTEST_CLOSURE_FRAMES))


def _move_boundary(before: Ints, after: Ints, boundary: int) -> None:
    """Move the boundary between two phones in place, leaving every state at least one frame."""
    before[-1] = after[0] = boundary
    before[:] = np.minimum(before, boundary - np.arange(STATES, -1, -1))
    after[:] = np.maximum(after, boundary + np.arange(STATES + 1))
