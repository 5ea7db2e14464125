"""The chain of states that some phones make, scored on some frames."""

import numpy as np

from tts_cli.analysis.alignment.landmarks import surely_silent
from tts_cli.analysis.alignment.likelihoods import background_scores, silence_scores, state_terms
from tts_cli.analysis.alignment.viterbi import Chain, Doubt, Path, best_path
from tts_cli.dsp.arrays import Floats
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.voices.hsmm.context.fields import Phones
from tts_cli.voices.hsmm.model import STATES, VOICED, Model

_PAUSE_COSTS = {Boundary.WORD: 40.0, Boundary.PROSODIC_WORD: 25.0, Boundary.PHRASE: 15.0}
_INSIDE_WORD_COST = 80.0
# For each frame. The first search knows no durations, and a silence may last as no phone does.
_STAYING_BONUS = 1.0
_HUSH_BONUS = 4.0
# Set so that right text is seldom doubted, on speakers whom the model has not heard.
_EXTRA_BONUS = 0.5  # for each frame
_WORST_FRAME = 10.0
_DOUBT_COSTS = (150.0, 80.0, 5.0)


def pause_costs(utterance: Utterance) -> list[float]:
    """Of a pause after each syllable; nothing where there is punctuation."""
    return [
        cost
        for word in utterance.words
        for cost in (
            *[_INSIDE_WORD_COST] * (len(word.syllables) - 1),
            _PAUSE_COSTS.get(word.boundary, 0.0),
        )
    ]


def doubted_path(model: Model, chain: Chain, frames: Floats, terms: Floats) -> Path | None:
    """The best path that may leave out syllables, and pass over speech that is not in the text."""
    extra = background_scores(model, terms) + _EXTRA_BONUS
    extra = np.where(surely_silent(frames), chain.silence, extra)
    # An odd voice quality or a noise must not weigh more than a wrong sound does.
    scores = np.maximum(chain.scores, extra - _WORST_FRAME)
    return best_path(chain._replace(scores=scores), Doubt(extra, *_DOUBT_COSTS))


def chain_of(
    model: Model, phones: Phones, costs: list[float], frames: Floats, terms: Floats, pace: float
) -> Chain:
    """`pace` is the speaker's durations against the model's."""
    is_silent = phones.is_silent
    spoken = phones.contexts[~is_silent]
    means, variances = model.durations(spoken)
    scores = state_terms(model, spoken) @ terms
    silence = silence_scores(model, phones.contexts[is_silent], terms)
    silence += _STAYING_BONUS * (1 - frames[:, VOICED])
    hush = np.flatnonzero(surely_silent(frames))
    silence[hush] = np.maximum(silence[hush], scores[:, hush].max(axis=0) + _HUSH_BONUS)
    return Chain(
        scores=scores,
        means=pace * means.ravel(),
        variances=pace**2 * variances.ravel(),
        firsts=STATES * phones.syllables[~is_silent].searchsorted(np.arange(len(costs) + 1)),
        pause_costs=np.array([0, *costs[:-1], 0]),
        silence=silence,
    )
