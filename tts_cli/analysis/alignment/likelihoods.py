"""How well each state of a model explains each frame."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import transformed
from tts_cli.dsp.mlpg import with_dynamics
from tts_cli.voices.hsmm.model import COLUMNS, STATES, VOICED, Model

HEARD = 16  # mel-cepstra; the higher ones tell more of the speaker than of the sound
_SUREST_VOICING = 0.97
_BACKGROUND_STATES = 200


def heard_spectra(frames: Floats, transform: Floats) -> Floats:
    """By frame, window and coefficient, in the model's terms."""
    spectra = with_dynamics(frames[:, COLUMNS["spectrum"]], np.arange(len(frames)))
    return transformed(spectra, transform[:, :HEARD])


def frame_terms(spectra: Floats, frames: Floats) -> Floats:
    """Columns which, multiplied by a state's terms, give log likelihoods."""
    flat = spectra.reshape(len(frames), -1)
    return np.vstack([flat.T**2, flat.T, frames[:, VOICED], np.ones(len(frames), np.float32)])


def state_terms(model: Model, contexts: Ints) -> Floats:
    """A row for each state of each phone."""
    voiced_shares = model.streams["pitch"].voiced_shares[model.leaves("pitch", contexts).ravel()]
    return _terms(model, model.leaves("spectrum", contexts).ravel(), voiced_shares)


def background_scores(model: Model, terms: Floats) -> Floats:
    """The log likelihood of each frame as any sound at all."""
    stream = model.streams["spectrum"]
    shares = np.cumsum(stream.counts) / stream.counts.sum()
    leaves = shares.searchsorted((np.arange(_BACKGROUND_STATES) + 0.5) / _BACKGROUND_STATES)
    scores = _terms(model, leaves, stream.voiced_shares[leaves]) @ terms
    best = scores.max(axis=0)
    return best + np.log(np.exp(scores - best).mean(axis=0))


def silence_scores(model: Model, silences: Ints, terms: Floats) -> Floats:
    """By the middle states of those contexts; their others are half speech."""
    return (state_terms(model, silences)[STATES // 2 :: STATES] @ terms).max(axis=0)


def _terms(model: Model, leaves: Ints, voiced_shares: Floats) -> Floats:
    stream = model.streams["spectrum"]
    means, variances = (
        each[leaves, :, :HEARD].reshape(len(leaves), -1)
        for each in (stream.means, stream.variances)
    )
    voiced = voiced_shares.clip(1 - _SUREST_VOICING, _SUREST_VOICING)
    constant = np.log(1 - voiced) - 0.5 * (means**2 / variances + np.log(variances)).sum(axis=1)
    return np.column_stack(
        [-0.5 / variances, means / variances, np.log(voiced / (1 - voiced)), constant]
    ).astype(np.float32)
