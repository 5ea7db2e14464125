"""The network's input: linguistic and prosodic features at ten knots in each phone.

The knots stretch with their phone, and are not frames of fixed length. So they lie densely in a
burst, and any pace gives the network a sequence like those that it was trained on.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.language.phonetics import FINAL_SOUNDS, phones_in
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.voices.consonants import STOP_INITIALS
from tts_cli.voices.timing import SAMPLES_PER_MS, Timing

KNOTS = 10  # the first is at the phone's start
BURST_KNOT = 4  # of a stop or an affricate
# Stored models number their embeddings by these two, which must therefore stay as they are.
_PHONE_NAMES = """
pause -r b p m f d t n l g k h j q x zh ch sh r z c s
a o e ai ei ao ou an en ang eng er ii iii i ia io ie iai iao iou ian in iang ing iong
u ua uo uai uei uan uen uang ueng ong v ve van vn
"""
PHONES = _PHONE_NAMES.split()
_SOUNDS = " aAoE@iuvZRrnN"
# The rows of each embedding table. All but the tone's have one for each knot.
CATEGORIES = {
    "phone": len(PHONES) * KNOTS,
    "first sound": len(_SOUNDS) * KNOTS,
    "last sound": len(_SOUNDS) * KNOTS,
    "phone before": len(PHONES) * 2,
    "phone after": len(PHONES) * 2,
    "tone": 6 * KNOTS,
}
FEATURES = 9
_OFFSETS = np.cumsum([0, *CATEGORIES.values()])[:-1]
_IS_STOP = np.isin(PHONES, list(STOP_INITIALS))
_PLACES = np.arange(KNOTS) / KNOTS
# A pause has knots for the decay after the sound before it, and for the start of the next.
_DECAY_MS, _ONSET_MS = np.array([0, 10, 20, 33, 50, 70]), np.array([-40, -24, -12, -4])
_WHOLE_PAUSE_MS = 120  # a shorter one has its knots closer together
_USUAL_PART_MS, _USUAL_SYLLABLE_MS = 120, 220
# Beyond these the training has too few cases, and the network is given the nearest that it knows.
_LOG_DURATION_LIMITS = (-1.8, 1.1)
_OCTAVE_LIMITS = (-0.5, 0.45)


class Knots(NamedTuple):
    """The input, and where the knots may lie. A part is a voiceless initial, or a voiced rest."""

    categories: Ints  # by knot and table: a row of all the tables, one after another
    features: Floats  # by knot
    parts: Ints  # by phone: its part, which is 2 * syllable + 1 if it is voiced; -1 for a pause
    syllables: Ints  # by phone; for a pause, the syllable after it


def knots_of(syllables: Sequence[str], timing: Timing, contours_octaves: Floats) -> Knots:
    """Return the knots of a sentence. Contours span the voiced parts, against the median F0."""
    rows: list[tuple[int, ...]] = []
    for number, (syllable, follows) in enumerate(zip(syllables, timing.follows, strict=True)):
        rows += [(number, *_PAUSE_ROW)] * (not follows)
        rows += [(number, *row) for row in _phone_rows(syllable)]
    rows.append((len(syllables), *_PAUSE_ROW))
    numbers, phones, firsts, lasts, tones, is_voiced, begin, width = np.array(rows).T
    is_pause, own = phones == 0, np.minimum(numbers, len(syllables) - 1)
    parts = np.where(is_pause, -1, 2 * numbers + is_voiced)

    knots, around = np.arange(KNOTS), np.pad(phones, 1)
    by_knot = (each[:, None] * KNOTS + knots for each in (phones, firsts, lasts))
    by_half = (2 * each[:, None] + 2 * knots // KNOTS for each in (around[:-2], around[2:]))
    categories = np.stack([*by_knot, *by_half, tones[:, None] * KNOTS + knots], -1) + _OFFSETS

    # F0 is read where the knots would lie if they were evenly spaced.
    starts, lengths = _part_spans(timing)
    shares = (begin[:, None] + width[:, None] * _PLACES) / 100
    times = starts[parts, None] + lengths[parts, None] * shares
    times[is_pause] = _pause_times(timing)
    places = np.linspace(timing.onsets, timing.ends - 1, contours_octaves.shape[1]).T
    octaves = np.interp(times, places.ravel(), contours_octaves.ravel()).clip(*_OCTAVE_LIMITS)
    pauses = np.append(np.flatnonzero(~timing.follows), len(syllables))
    run = pauses.searchsorted(own, "right")
    by_phone = [
        _log_duration(lengths[parts], _USUAL_PART_MS),
        _log_duration((timing.ends - timing.starts)[own], _USUAL_SYLLABLE_MS),
        2 * contours_octaves.mean(axis=1).clip(*_OCTAVE_LIMITS)[own],
        0.5 ** (own - pauses[run - 1]),
        0.5 ** (pauses[run] - 1 - own),
        0.8 ** (pauses[run] - 1 - own),
        0.7 ** (len(syllables) - 1 - own),
    ]
    features = np.empty((len(phones), KNOTS, FEATURES), np.float32)
    features[..., 0], features[..., 1] = 3 * octaves, 3 * (octaves[:, -1:] - octaves[:, :1])
    features[..., 2:] = (np.array(by_phone) * ~is_pause).T[:, None]
    count = len(phones) * KNOTS
    return Knots(categories.reshape(count, -1), features.reshape(count, -1), parts, numbers)


def knot_times(knots: Knots, timing: Timing, weights: Floats) -> Floats:
    """Return them in samples. A part's time is shared among its knots by their `weights`."""
    is_spoken: Bools = knots.parts >= 0
    parts, weights = knots.parts[is_spoken].repeat(KNOTS), weights.reshape(-1, KNOTS)[is_spoken]
    shares = weights.ravel() / np.bincount(parts, weights.ravel())[parts]
    passed = shares.cumsum() - shares
    passed -= passed[parts.searchsorted(parts)]
    starts, lengths = _part_spans(timing)
    times = np.empty((len(is_spoken), KNOTS))
    times[is_spoken] = (starts[parts] + lengths[parts] * passed).reshape(-1, KNOTS)
    times[~is_spoken] = _pause_times(timing)
    return times.ravel()


def anchor_knots(knots: Knots) -> Ints:
    """Return the knots at which a pulse must fall: each burst, and each onset of voicing."""
    onsets = KNOTS * (np.flatnonzero(knots.parts % 2 == 0) + 1)
    return np.sort(np.append(burst_knots(knots), onsets))


def burst_knots(knots: Knots) -> Ints:
    """Return the knot of each stop's and affricate's release."""
    return KNOTS * np.flatnonzero(_IS_STOP[knots.categories[::KNOTS, 0] // KNOTS]) + BURST_KNOT


def _part_spans(timing: Timing) -> tuple[Ints, Ints]:
    """Return the start and the length of each part."""
    edges = np.column_stack([timing.starts, timing.onsets, timing.ends])
    return edges[:, :2].ravel(), np.diff(edges).ravel()


def _pause_times(timing: Timing) -> Floats:
    """Return the times by pause and knot, with a pause before the sentence and one after it."""
    whole, inner = _WHOLE_PAUSE_MS * SAMPLES_PER_MS, np.flatnonzero(~timing.follows)[1:]
    begins = np.concatenate([timing.starts[:1] - whole, timing.ends[inner - 1], timing.ends[-1:]])
    ends = np.concatenate([timing.starts[:1], timing.starts[inner], timing.ends[-1:] + whole])
    scales = SAMPLES_PER_MS * np.minimum((ends - begins) / whole, 1)[:, None]
    return np.hstack([begins[:, None] + scales * _DECAY_MS, ends[:, None] + scales * _ONSET_MS])


def _log_duration(lengths: Ints, usual_ms: float) -> Floats:
    return np.log((lengths + 1) / (usual_ms * SAMPLES_PER_MS)).clip(*_LOG_DURATION_LIMITS)


_PAUSE_ROW = (0, 0, 0, 0, 0, 0, 0)


@cache
def _phone_rows(syllable: str) -> list[tuple[int, ...]]:
    """Return each phone's codes, whether it is voiced, and its span of its part in percent."""
    _, initial, _, tone, erhua = split_syllable(syllable)
    begin, end = 25 if initial and initial in SONORANT_INITIALS else 0, 70 if erhua else 100
    *_, final = phones_in(syllable)[: 1 + bool(initial)]
    first, last = (_SOUNDS.index(FINAL_SOUNDS[final][place]) for place in (0, -1))
    opening = (PHONES.index(initial or "pause"), 0, 0, 0, begin > 0, 0, begin or 100)
    return [
        *[opening] * bool(initial),
        (PHONES.index(final), first, last, tone, 1, begin, end - begin),
        *[(PHONES.index("-r"), 0, _SOUNDS.index("r"), tone, 1, end, 100 - end)] * erhua,
    ]
