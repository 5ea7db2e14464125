"""The layout of a sentence: each syllable's timing, F0 contour, gain and selected unit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import contours_hz
from tts_cli.voices.concatenative.synthesis.unit_selection import Selection, UnitTargets
from tts_cli.voices.consonants import consonant_of
from tts_cli.voices.timing import SAMPLES_PER_MS, Timing, time_rows

_FAST_SYLLABLE_MS = 130.0


@dataclass(frozen=True)
class Layout:
    """What the renderer needs to know of a sentence; each array is by syllable."""

    rows: Sequence[Row]
    timing: Timing
    units: Ints  # these three are a Selection
    is_contiguous: Bools
    from_words: bool
    contours_hz: Floats
    gains: Floats
    has_voice: Bools
    transition_scale: (
        Floats  # 1 at the usual pace, and less as it shortens: a scale for transitions
    )
    joined: Bools  # voicing continues into it from the one before


def lay_out(rows: Sequence[Row], select: Callable[[UnitTargets], Selection]) -> Layout:
    timing = time_rows(rows)
    spoken = [row for row in rows if row.syllable != PAUSE]
    contours = contours_hz(spoken)
    has_voice = np.array(
        [row.initial_share != 1 or not consonant_of(row.syllable) for row in spoken]
    )
    joined = timing.follows & (timing.onsets == timing.starts) & np.append(False, has_voice[:-1])
    names, lengths = [row.syllable for row in spoken], timing.ends - timing.onsets
    targets = UnitTargets(names, contours, lengths, timing.follows, joined)
    return Layout(
        rows=spoken,
        timing=timing,
        **select(targets)._asdict(),
        contours_hz=contours,
        gains=10 ** (np.array([row.gain_db for row in spoken]) / 20),
        has_voice=has_voice,
        transition_scale=np.minimum(
            (timing.ends - timing.starts) / (_FAST_SYLLABLE_MS * SAMPLES_PER_MS), 1
        ),
        joined=joined,
    )
