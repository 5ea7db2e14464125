"""The left-to-right HSMM of a phone sequence, with optional pauses and a garbage model."""

import numpy as np

from tts_cli.analysis.alignment.landmarks import detect_silence
from tts_cli.analysis.alignment.likelihoods import garbage_scores, silence_scores, state_terms
from tts_cli.analysis.alignment.viterbi import Chain, Garbage, Path, best_path
from tts_cli.dsp.arrays import Floats
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.voices.hsmm.context.fields import Phones
from tts_cli.voices.hsmm.model import STATES, VOICED, Model

_PAUSE_COSTS = {Boundary.WORD: 40.0, Boundary.PROSODIC_WORD: 25.0, Boundary.PHRASE: 15.0}
_INSIDE_WORD_COST = 80.0
# Per frame of silence. The first pass has no duration model, and silences outlast all phones.
_UNVOICED_BONUS = 1.0
_SILENCE_BONUS = 4.0
# Tuned on unseen speakers, so that correct text is seldom rejected.
_GARBAGE_BONUS = 0.5  # for each frame
_FLOOR_BELOW_GARBAGE = 10.0
_GARBAGE_COSTS = (150.0, 80.0, 5.0)


def pause_costs(utterance: Utterance) -> list[float]:
    """Return the cost of a pause after each syllable, which is 0 at punctuation."""
    return [
        cost
        for word in utterance.words
        for cost in (
            *[_INSIDE_WORD_COST] * (len(word.syllables) - 1),
            _PAUSE_COSTS.get(word.boundary, 0.0),
        )
    ]


def path_with_garbage(model: Model, chain: Chain, frames: Floats, terms: Floats) -> Path | None:
    """Return the best path that may skip syllables and pass over speech not in the text."""
    garbage = garbage_scores(model, terms) + _GARBAGE_BONUS
    garbage = np.where(detect_silence(frames), chain.silence, garbage)
    # Floored, so that an odd voice quality or a noise costs no more than a wrong phone.
    scores = np.maximum(chain.scores, garbage - _FLOOR_BELOW_GARBAGE)
    return best_path(chain._replace(scores=scores), Garbage(garbage, *_GARBAGE_COSTS))


def build_chain(
    model: Model, phones: Phones, costs: list[float], frames: Floats, terms: Floats, pace: float
) -> Chain:
    """Return the phones' states, scored on the frames. `pace` scales the model's durations."""
    is_silent = phones.is_silent
    spoken = phones.contexts[~is_silent]
    means, variances = model.durations(spoken)
    scores = state_terms(model, spoken) @ terms
    silence = silence_scores(model, phones.contexts[is_silent], terms)
    silence += _UNVOICED_BONUS * (1 - frames[:, VOICED])
    quiet = np.flatnonzero(detect_silence(frames))
    silence[quiet] = np.maximum(silence[quiet], scores[:, quiet].max(axis=0) + _SILENCE_BONUS)
    return Chain(
        scores=scores,
        means=pace * means.ravel(),
        variances=pace**2 * variances.ravel(),
        firsts=STATES * phones.syllables[~is_silent].searchsorted(np.arange(len(costs) + 1)),
        pause_costs=np.array([0, *costs[:-1], 0]),
        silence=silence,
    )
