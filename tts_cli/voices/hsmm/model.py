"""A voice's model: for each stream, decision trees that lead from a context to a Gaussian."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.vocoder.layout import BANDS, COEFFICIENTS
from tts_cli.voices.hsmm.context.fields import LARGEST_CODE
from tts_cli.voices.hsmm.context.questions import QuestionSet

STATES = 5
# The blocks and columns of each stream's Gaussians. The blocks of a duration are its states; those
# of the others are a value, its slope and its curvature.
SHAPES = {
    "spectrum": (3, COEFFICIENTS),
    "aperiodicity": (3, BANDS),
    "pitch": (3, 1),
    "duration": (STATES, 1),
}
# The columns of a frame: mel-cepstra, log noise shares and log F0, and whether it is voiced.
COLUMNS = {
    "spectrum": slice(0, COEFFICIENTS),
    "aperiodicity": slice(COEFFICIENTS, COEFFICIENTS + BANDS),
    "pitch": slice(COEFFICIENTS + BANDS, COEFFICIENTS + BANDS + 1),
}
PITCH = COLUMNS["pitch"].start
VOICED = PITCH + 1
UNIT_HZ = 150.0  # of F0, so that half precision holds its logarithm well
FRAME_MS = 5


class Forest(NamedTuple):
    """One tree for each state, or one for all five durations. A negative node `n` is leaf `~n`.

    A node's number is above its parent's.
    """

    roots: Ints
    questions: Ints  # by node
    children: Ints  # by node: for no and for yes


class Stream(NamedTuple):
    """By leaf."""

    forest: Forest
    means: Floats  # by block and column too
    variances: Floats
    voiced_shares: Floats  # the weight of F0's voiced space
    counts: Floats  # of the frames that it was learned from, or for durations of the phones


class GlobalStatistics(NamedTuple):
    """What holds for a voice's speech as a whole. Arrays are by a frame's column."""

    centre: Floats
    variance: Floats  # within a sentence: the global variance
    variance_spread: Floats  # the variance of that, between sentences
    generated_variance: Floats  # within a sentence that the model generates unaided
    low_hz: float
    high_hz: float
    sentences: int  # that it was learned from; 0 if it is only inherited


class Model(NamedTuple):
    questions: QuestionSet
    streams: dict[str, Stream]
    statistics: GlobalStatistics

    def leaves(self, stream: str, contexts: Ints) -> Ints:
        """By phone and tree."""
        return descend(self.streams[stream].forest, self.questions, contexts)

    def durations(self, contexts: Ints) -> tuple[Floats, Floats]:
        """Means and variances in frames, by phone and state."""
        stream, leaves = self.streams["duration"], self.leaves("duration", contexts)[:, 0]
        return stream.means[leaves, :, 0], stream.variances[leaves, :, 0]


def descend(forest: Forest, questions: QuestionSet, contexts: Ints) -> Ints:
    codes = np.minimum(contexts, LARGEST_CODE)
    nodes = np.tile(forest.roots, len(contexts))
    waiting = np.flatnonzero(nodes >= 0)
    while len(waiting):
        here = nodes[waiting]
        asked = forest.questions[here]
        answers = questions.table[
            asked, codes[waiting // len(forest.roots), questions.fields[asked]]
        ]
        nodes[waiting] = after = forest.children[here, answers.view(np.uint8)]
        waiting = waiting[after >= 0]
    return ~nodes.reshape(len(contexts), len(forest.roots))
