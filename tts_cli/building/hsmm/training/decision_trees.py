"""Growing a decision tree for as long as it shortens the description (Shinoda and Watanabe)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.voices.hsmm.context.fields import LARGEST_CODE
from tts_cli.voices.hsmm.context.questions import SILENCE_QUESTION, QuestionSet
from tts_cli.voices.hsmm.model import Forest

# The first columns of a row of sums; then come the sums of the values, and of their squares.
SEGMENTS, FRAMES, VOICED_FRAMES, COUNTED = range(4)
VALUES = 4


class Growth(NamedTuple):
    questions: Ints  # that may be asked
    penalty: float  # 1 is the description length itself; more gives smaller trees
    fewest_segments: int
    has_spaces: bool  # voicing counts too, as for F0


def moments(sums: Floats) -> tuple[Floats, Floats]:
    """Means and variances, by row."""
    means, squares = np.split(
        sums[:, VALUES:] / np.maximum(sums[:, COUNTED, None], 1e-9), 2, axis=1
    )
    return means, squares - means**2


def pooled(sums: Floats, groups: Ints, count: int) -> Floats:
    """The total of each group's rows; a row is in every group that its row of `groups` names."""
    groups = groups.reshape(len(sums), -1)
    starts = np.arange(0, groups.size + 1, groups.shape[1])
    ones = np.ones(groups.size, sums.dtype)
    return sparse.csc_array((ones, groups.ravel(), starts), (count, len(sums))) @ sums


def grow_tree(
    contexts: Ints, sums: Floats, questions: QuestionSet, growth: Growth, floor: Floats
) -> Forest:
    """`floor` is the least variance of each value."""
    fields, own_fields = np.unique(questions.fields[growth.questions], return_inverse=True)
    codes, groups = np.unique(
        contexts[:, fields].clip(max=LARGEST_CODE), axis=0, return_inverse=True
    )
    sums = pooled(sums, groups, len(codes))
    # A cell is one value of one field; a question says yes to some cells.
    cells, places = np.unique(
        codes + np.arange(len(fields)) * (LARGEST_CODE + 1), return_inverse=True
    )
    places = places.reshape(codes.shape).astype(np.int32)
    answers = questions.table[growth.questions][:, cells % (LARGEST_CODE + 1)]
    answers &= own_fields[:, None] == cells // (LARGEST_CODE + 1)
    asking = sparse.csr_array(answers.astype(np.float32))
    threshold = growth.penalty * len(floor) * np.log(sums[:, FRAMES].sum() + 1)

    def best_question(rows: Ints) -> int | None:
        own = sums[rows]
        whole = own.sum(axis=0, dtype=float, keepdims=True).astype(np.float32)
        if len(rows) < 2 or whole[0, SEGMENTS] < 2 * growth.fewest_segments:
            return None
        yes = asking @ pooled(own, places[rows], len(cells))
        smaller = np.minimum(yes[:, SEGMENTS], whole[0, SEGMENTS] - yes[:, SEGMENTS])
        if not len(fit := np.flatnonzero(smaller >= growth.fewest_segments)):
            return None
        one, other, both = (
            _likelihoods(each, floor, growth.has_spaces)
            for each in (yes[fit], whole - yes[fit], whole)
        )
        gains = one + other - both
        return int(fit[gains.argmax()]) if gains.max() > threshold else None

    # Silences go first, and by name. Any count's question could part them too, since they have no
    # counts, but then a phrase longer than all in the corpus would be taken for silence.
    names = [questions.questions[number].name for number in growth.questions]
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
        asked.append(growth.questions[question])
        pending += [(len(links) + 1, rows[is_yes]), (len(links), rows[~is_yes])]
        links += [0, 0]
    return Forest(
        np.array(links[:1]), np.array(asked, int), np.array(links[1:], int).reshape(-1, 2)
    )


def _likelihoods(sums: Floats, floor: Floats, has_spaces: bool) -> Floats:
    """Of each row under its own Gaussian, but for a constant."""
    total = -0.5 * sums[:, COUNTED] * np.log(np.maximum(moments(sums)[1], floor)).sum(axis=1)
    if has_spaces:
        for frames in (sums[:, VOICED_FRAMES], sums[:, FRAMES] - sums[:, VOICED_FRAMES]):
            total += frames * np.log(np.maximum(frames, 1e-3) / sums[:, FRAMES])
    return total
