"""A training example: one recorded sentence, with the times of its knots and of its pulses."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tts_cli.building.neural.landmarks import knot_edges
from tts_cli.building.neural.pulses import parameters_of, pitch_marks, pulse_times
from tts_cli.dsp.arrays import Bools, Floats, Ints, moving_average, true_runs
from tts_cli.dsp.vocoder.layout import HOP
from tts_cli.files import atomic_writer
from tts_cli.language.phonetics import phones_in
from tts_cli.voices.consonants import consonant_of
from tts_cli.voices.hsmm.model import PITCH, UNIT_HZ
from tts_cli.voices.neural.inputs import Knots, knot_times, knots_of
from tts_cli.voices.timing import Timing

LEAD_FRAMES, TAIL_FRAMES = 2, 9  # of a pause, that are learned with the speech beside it
FULL_SCALE = 16384  # leaves room for peaks
_SHORTEST_CREAK_FRAMES = 7
_F0_SMOOTHING_FRAMES = 11
_CONTOUR_POINTS = 16


class Example(NamedTuple):
    """Times are in samples, and frames are the aligner's."""

    syllables: Any  # an array of names
    follows: Bools
    edges: Floats  # by phone: its knots, and its end
    samples: Any  # 16-bit
    pulses: Floats
    parameters: Floats  # by frame: the analysed envelope and noise
    octaves: Floats  # by frame: smoothed F0, against the speaker's median
    is_marked: Bools  # by frame: its pulses are pitch marks

    @property
    def timing(self) -> Timing:
        stops = np.cumsum([len(phones_in(each)) for each in self.syllables.tolist()])
        firsts = np.append(0, stops[:-1])
        is_voiceless = np.array([bool(consonant_of(each)) for each in self.syllables.tolist()])
        edges = np.rint(self.edges).astype(int)
        starts, ends = edges[firsts, 0], edges[stops - 1, -1]
        return Timing(starts, edges[firsts + is_voiceless, 0], ends, self.follows, int(ends[-1]))

    @property
    def frame_times(self) -> Floats:
        return HOP * (np.arange(len(self.octaves)) + 0.5)

    def knots(self) -> tuple[Knots, Floats, Floats]:
        """Return the network's input, and by knot its time and the time until the next."""
        timing = self.timing
        places = np.linspace(timing.onsets, timing.ends, _CONTOUR_POINTS).T
        knots = knots_of(
            self.syllables.tolist(), timing, np.interp(places, self.frame_times, self.octaves)
        )
        lengths = np.zeros((len(knots.parts), self.edges.shape[1] - 1))
        lengths[knots.parts >= 0] = np.diff(self.edges) + 1e-3
        return knots, knot_times(knots, timing, lengths), lengths.ravel()

    def weights(self) -> Floats:
        """Return 1 for each frame that is learned. Creak is not: a plan asks for a clear pitch."""
        is_learned, is_vowel = np.zeros((2, len(self.is_marked)), bool)
        for start, onset, end in (np.array(self.timing[:3]).T // HOP).tolist():
            is_learned[max(start - LEAD_FRAMES, 0) : end + TAIL_FRAMES] = is_vowel[onset:end] = True
        for start, stop in true_runs(is_vowel & ~self.is_marked):
            is_learned[start:stop] = stop - start < _SHORTEST_CREAK_FRAMES
        return moving_average(is_learned * 1.0, 3)


def make_example(
    syllables: Sequence[str], state_edges: Ints, samples: Floats, frames: Floats, median_hz: float
) -> Example:
    """Return the example of an aligned recording. `state_edges` are by spoken phone."""
    f0_hz, marks = UNIT_HZ * np.exp(frames[:, PITCH].astype(float)), pitch_marks(samples, frames)
    edges, follows = knot_edges(syllables, state_edges, samples, marks)
    pulses, is_marked = pulse_times(syllables, edges, marks, f0_hz)
    return Example(
        np.array(syllables),
        follows,
        edges,
        np.rint(FULL_SCALE * samples.clip(-1.9, 1.9)).astype(np.int16),
        pulses,
        parameters_of(frames).astype(np.float16),
        moving_average(np.log2(f0_hz / median_hz), _F0_SMOOTHING_FRAMES),
        is_marked,
    )


def write_example(path: Path, example: Example) -> None:
    with atomic_writer(path) as file:
        for array in example:
            np.save(file, array)


def read_example(path: Path) -> Example:
    with path.open("rb") as file:
        return Example._make(np.load(file) for _ in Example._fields)
