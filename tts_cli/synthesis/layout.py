"""Where each syllable's consonant and voice fall in time, and which recording serves it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import contours_hz
from tts_cli.synthesis.consonants import USUAL_SYLLABLE_MS, consonant_of
from tts_cli.synthesis.selection import Wanted, choose_units
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.index import Index

SAMPLES_PER_MS = SAMPLE_RATE_HZ // 1000
_HASTY_MS = 130.0
_LARGEST_INITIAL_SHARE = 0.8
_VOICELESS_SHARE = 0.9  # of a consonant alone; the rest is silent


class Timing(NamedTuple):
    """By syllable, in samples from the start of the sentence."""

    starts: Ints
    onsets: Ints  # of the voice
    ends: Ints
    follows: Bools  # no pause parts it from the one before
    length: int


@dataclass(frozen=True)
class Layout:
    """By syllable."""

    rows: Sequence[Row]
    timing: Timing
    units: Ints
    contours_hz: Floats
    gains: Floats
    has_voice: Bools
    haste: Floats  # 1 at the usual pace, and less as it shortens: a scale for transitions
    joined: Bools  # the voice runs on into it from the one before


def time_rows(rows: Sequence[Row]) -> Timing:
    """Rows must hold at least one syllable."""
    edges = np.rint(np.cumsum([0, *(row.duration_ms for row in rows)]) * SAMPLES_PER_MS).astype(int)
    spoken = [number for number, row in enumerate(rows) if row.syllable != PAUSE]
    starts, ends = edges[:-1][spoken], edges[1:][spoken]
    follows = np.append(False, starts[1:] == ends[:-1])
    shares = np.array(
        list(map(initial_share, (rows[number] for number in spoken), follows.tolist()))
    )
    onsets = starts + (shares * (ends - starts)).astype(int)
    return Timing(starts, onsets, ends, follows, int(edges[-1]))


def initial_share(row: Row, follows: bool = True) -> float:
    """The share of a syllable's time that passes before its voice starts, closure included."""
    consonant = consonant_of(row.syllable)
    if not consonant:
        return 0.0
    if row.initial_share == 1:
        return _VOICELESS_SHARE
    if row.initial_share is not None:
        return min(row.initial_share, _LARGEST_INITIAL_SHARE)
    # After a pause the mouth is shut already.
    usual_ms = consonant.noise_ms + consonant.closure_ms * follows
    # Consonants give and take less time than vowels do.
    return min(0.55, usual_ms / (USUAL_SYLLABLE_MS * row.duration_ms) ** 0.5)


def lay_out(rows: Sequence[Row], index: Index) -> Layout:
    timing = time_rows(rows)
    spoken = [row for row in rows if row.syllable != PAUSE]
    contours = contours_hz(spoken)
    has_voice = np.array(
        [row.initial_share != 1 or not consonant_of(row.syllable) for row in spoken]
    )
    joined = timing.follows & (timing.onsets == timing.starts) & np.append(False, has_voice[:-1])
    wanted = Wanted(
        [row.syllable for row in spoken],
        contours,
        timing.ends - timing.onsets,
        timing.follows,
        joined,
    )
    return Layout(
        rows=spoken,
        timing=timing,
        units=choose_units(wanted, index),
        contours_hz=contours,
        gains=10 ** (np.array([row.gain_db for row in spoken]) / 20),
        has_voice=has_voice,
        haste=np.minimum((timing.ends - timing.starts) / (_HASTY_MS * SAMPLES_PER_MS), 1),
        joined=joined,
    )
