"""Decision-tree context clustering, stopped by the MDL criterion (Shinoda and Watanabe)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.voices.hsmm.context.fields import LARGEST_CODE
from tts_cli.voices.hsmm.context.questions import SILENCE_QUESTION, QuestionSet
from tts_cli.voices.hsmm.model import Forest

# A row of sufficient statistics has these counts, then sums of values, then sums of squares.
SEGMENTS, FRAMES, VOICED_FRAMES, COUNTED = range(4)
VALUES = 4


class TreeSettings(NamedTuple):
    questions: Ints  # that may be asked
    penalty: float  # the MDL factor: 1 is plain MDL, and more gives smaller trees
    fewest_segments: int
    is_msd: bool  # a multi-space distribution, as for F0: voicing is modelled too


def moments(sums: Floats) -> tuple[Floats, Floats]:
    """Return the means and the variances of each row of sufficient statistics."""
    means, squares = np.split(
        sums[:, VALUES:] / np.maximum(sums[:, COUNTED, None], 1e-9), 2, axis=1
    )
    return means, squares - means**2


def sum_by_group(sums: Floats, groups: Ints, count: int) -> Floats:
    """Return the total of each group's rows. A row is in every group in its row of `groups`."""
    groups = groups.reshape(len(sums), -1)
    starts = np.arange(0, groups.size + 1, groups.shape[1])
    ones = np.ones(groups.size, sums.dtype)
    return sparse.csc_array((ones, groups.ravel(), starts), (count, len(sums))) @ sums


def grow_tree(
    contexts: Ints, sums: Floats, questions: QuestionSet, settings: TreeSettings, floor: Floats
) -> Forest:
    """Return one tree over the contexts. `floor` is the variance floor of each value."""
    fields, own_fields = np.unique(questions.fields[settings.questions], return_inverse=True)
    codes, groups = np.unique(
        contexts[:, fields].clip(max=LARGEST_CODE), axis=0, return_inverse=True
    )
    sums = sum_by_group(sums, groups, len(codes))
    # A cell is one value of one field; a question says yes to some cells.
    cells, places = np.unique(
        codes + np.arange(len(fields)) * (LARGEST_CODE + 1), return_inverse=True
    )
    places = places.reshape(codes.shape).astype(np.int32)
    answers = questions.table[settings.questions][:, cells % (LARGEST_CODE + 1)]
    answers &= own_fields[:, None] == cells // (LARGEST_CODE + 1)
    asking = sparse.csr_array(answers.astype(np.float32))
    threshold = settings.penalty * len(floor) * np.log(sums[:, FRAMES].sum() + 1)

    def best_question(rows: Ints) -> int | None:
        own = sums[rows]
        whole = own.sum(axis=0, dtype=float, keepdims=True).astype(np.float32)
        if len(rows) < 2 or whole[0, SEGMENTS] < 2 * settings.fewest_segments:
            return None
        yes = asking @ sum_by_group(own, places[rows], len(cells))
        smaller = np.minimum(yes[:, SEGMENTS], whole[0, SEGMENTS] - yes[:, SEGMENTS])
        if not len(fit := np.flatnonzero(smaller >= settings.fewest_segments)):
            return None
        one, other, both = (
            _likelihoods(each, floor, settings.is_msd)
            for each in (yes[fit], whole - yes[fit], whole)
        )
        gains = one + other - both
        return int(fit[gains.argmax()]) if gains.max() > threshold else None

    # The root splits off silences by name. A question on any count would separate them too, since
    # they have no counts, but then a phrase longer than all in the corpus would pass for silence.
    names = [questions.questions[number].name for number in settings.questions]
    first = names.index(SILENCE_QUESTION) if SILENCE_QUESTION in names else None
    if first is not None and len(set(answers[first, places[:, own_fields[first]]])) < 2:
        first = None
    asked: list[int] = []
    links, leaves = [0], 0  # the root, and then each node's two children
    pending = [(0, np.arange(len(sums)))]
    while pending:
        link, rows = pending.pop()
        question = best_question(rows) if link or first is None else first
        if question is None:
            links[link], leaves = ~leaves, leaves + 1
            continue
        is_yes = answers[question, places[rows, own_fields[question]]]
        links[link] = len(asked)
        asked.append(settings.questions[question])
        pending += [(len(links) + 1, rows[is_yes]), (len(links), rows[~is_yes])]
        links += [0, 0]
    return Forest(
        np.array(links[:1]), np.array(asked, int), np.array(links[1:], int).reshape(-1, 2)
    )


def _likelihoods(sums: Floats, floor: Floats, is_msd: bool) -> Floats:
    """Return each row's log likelihood under its own Gaussian, up to a constant."""
    total = -0.5 * sums[:, COUNTED] * np.log(np.maximum(moments(sums)[1], floor)).sum(axis=1)
    if is_msd:
        for frames in (sums[:, VOICED_FRAMES], sums[:, FRAMES] - sums[:, VOICED_FRAMES]):
            total += frames * np.log(np.maximum(frames, 1e-3) / sums[:, FRAMES])
    return total
