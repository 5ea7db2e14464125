"""Segment timing: where each syllable's initial and voiced part fall, for any kind of voice."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import GRID
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.consonants import USUAL_SYLLABLE_MS, consonant_of

SAMPLES_PER_MS = SAMPLE_RATE_HZ // 1000
_GLIDE_MS = 50.0
_LARGEST_INITIAL_SHARE = 0.8
_VOICELESS_SHARE = 0.9  # of a consonant alone; the rest is silent


class Timing(NamedTuple):
    """Each syllable's boundaries, in samples from the start of the sentence."""

    starts: Ints
    onsets: Ints  # of the voice
    ends: Ints
    follows: Bools  # there is no pause before it
    length: int


def time_rows(rows: Sequence[Row]) -> Timing:
    """Return the boundaries of the syllables among the rows, of which there is at least one."""
    edges = np.rint(np.cumsum([0, *(row.duration_ms for row in rows)]) * SAMPLES_PER_MS).astype(int)
    spoken = [number for number, row in enumerate(rows) if row.syllable != PAUSE]
    starts, ends = edges[:-1][spoken], edges[1:][spoken]
    follows = np.append(False, starts[1:] == ends[:-1])
    shares = np.array(list(map(initial_share, (rows[n] for n in spoken), follows.tolist())))
    onsets = starts + (shares * (ends - starts)).astype(int)
    return Timing(starts, onsets, ends, follows, int(edges[-1]))


def glided(contours: Floats, lengths: Ints, is_joined: Bools) -> Floats:
    """Return the F0 contours, each starting where the last ended if the voicing runs on."""
    steps = np.append(0.0, contours[:-1, -1] - contours[1:, 0]) * is_joined
    gliding = np.maximum(1 - GRID * (lengths / (_GLIDE_MS * SAMPLES_PER_MS))[:, None], 0)
    return np.maximum(contours + steps[:, None] * gliding, contours.min())


def initial_share(row: Row, follows: bool = True) -> float:
    """Return the share of a syllable that passes before its voice starts, closure included."""
    consonant = consonant_of(row.syllable)
    if not consonant:
        return 0.0
    if row.initial_share == 1:
        return _VOICELESS_SHARE
    if row.initial_share is not None:
        return min(row.initial_share, _LARGEST_INITIAL_SHARE)
    # After a pause the mouth is shut already.
    usual_ms = consonant.noise_ms + consonant.closure_ms * follows
    # Consonants stretch and shrink less than vowels do.
    return min(0.55, usual_ms / (USUAL_SYLLABLE_MS * row.duration_ms) ** 0.5)
