"""Viterbi search and tree clustering, on synthetic scores whose answer is known."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tts_cli.analysis.alignment.viterbi import Chain, Garbage, best_path
from tts_cli.building.hsmm.training.decision_trees import TreeSettings, grow_tree
from tts_cli.voices.hsmm.context.fields import FIELDS, INITIALS, PHONE, PHONES
from tts_cli.voices.hsmm.context.questions import all_questions
from tts_cli.voices.hsmm.model import find_leaves

SILENT, FOREIGN = -1, -2


def chain_for(truth, syllables):
    """`truth` is each frame's state; a syllable has two."""
    states = np.arange(2 * syllables)
    return Chain(
        scores=-10.0 * (truth != states[:, None]),
        means=np.full(len(states), 6.0),
        variances=np.full(len(states), 25.0),
        firsts=np.arange(0, len(states) + 1, 2),
        pause_costs=np.zeros(syllables + 1),
        silence=-10.0 * (truth != SILENT),
    )


@given(
    st.lists(
        st.tuples(st.integers(3, 14), st.integers(3, 14), st.sampled_from([0, 30])),
        min_size=1,
        max_size=6,
    )
)
def test_the_path_is_the_one_that_the_scores_show(lengths):
    kinds = [kind for n in range(len(lengths)) for kind in (2 * n, 2 * n + 1, SILENT)]
    truth = np.repeat(kinds, np.ravel(lengths))
    path = best_path(chain_for(truth, len(lengths)))
    assert (path.ends - path.starts).tolist() == [n for each in lengths for n in each[:2]]
    assert truth[path.starts].tolist() == list(range(2 * len(lengths)))


def test_the_garbage_model_finds_deletions_and_insertions():
    truth = np.repeat([0, 1, 4, 5, FOREIGN, 6, 7], [8, 8, 8, 8, 40, 8, 8])
    path = best_path(chain_for(truth, 4), Garbage(np.full(len(truth), -3.0), 20, 20, 1))
    assert path.is_said.tolist() == [True, False, True, True] and path.insertions == [(32, 72)]
    assert best_path(chain_for(truth[:5], 4)) is None


def test_mdl_clustering_splits_on_the_real_effect_and_not_on_noise():
    random, questions = np.random.default_rng(0), all_questions()
    contexts = random.integers(1, 5, (3000, len(FIELDS)))
    contexts[:, PHONE] = random.integers(3, len(PHONES) + 1, len(contexts))
    is_initial = contexts[:, PHONE] <= 2 + len(INITIALS)
    values = random.normal(size=(len(contexts), 3)) + 2 * is_initial[:, None]
    sums = np.hstack([np.ones((len(values), 4)), values, values**2]).astype(np.float32)
    settings = TreeSettings(np.arange(len(questions.fields)), 1.0, 3, is_msd=False)
    forest = grow_tree(contexts, sums, questions, settings, np.full(3, 0.01))
    assert len(forest.questions) == 1
    assert (
        abs(np.corrcoef(find_leaves(forest, questions, contexts)[:, 0], is_initial)[0, 1]) > 0.999
    )
