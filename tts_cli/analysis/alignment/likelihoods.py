"""Emission log likelihoods of diagonal Gaussian states, as one matrix product."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.cmllr import apply_transform
from tts_cli.dsp.mlpg import with_deltas
from tts_cli.voices.hsmm.model import COLUMNS, STATES, VOICED, Model

ALIGNMENT_CEPSTRA = 16  # mel-cepstra; higher ones describe the speaker more than the phone
_MAX_VOICED_WEIGHT = 0.97
_GARBAGE_STATES = 200


def normalize_spectra(frames: Floats, transform: Floats) -> Floats:
    """Return transformed mel-cepstra with their deltas, shaped (frames, 3, ALIGNMENT_CEPSTRA)."""
    spectra = with_deltas(frames[:, COLUMNS["spectrum"]], np.arange(len(frames)))
    return apply_transform(spectra, transform[:, :ALIGNMENT_CEPSTRA])


def frame_terms(spectra: Floats, frames: Floats) -> Floats:
    """Return a column for each frame; `state_terms(...) @` these gives log likelihoods."""
    flat = spectra.reshape(len(frames), -1)
    return np.vstack([flat.T**2, flat.T, frames[:, VOICED], np.ones(len(frames), np.float32)])


def state_terms(model: Model, contexts: Ints) -> Floats:
    """Return a row of Gaussian and voicing terms for each state of each phone."""
    voiced_shares = model.streams["pitch"].voiced_shares[model.leaves("pitch", contexts).ravel()]
    return _terms(model, model.leaves("spectrum", contexts).ravel(), voiced_shares)


def garbage_scores(model: Model, terms: Floats) -> Floats:
    """Return each frame's log likelihood under the garbage model, a mixture of all sounds."""
    stream = model.streams["spectrum"]
    shares = np.cumsum(stream.counts) / stream.counts.sum()
    leaves = shares.searchsorted((np.arange(_GARBAGE_STATES) + 0.5) / _GARBAGE_STATES)
    scores = _terms(model, leaves, stream.voiced_shares[leaves]) @ terms
    best = scores.max(axis=0)
    return best + np.log(np.exp(scores - best).mean(axis=0))


def silence_scores(model: Model, silences: Ints, terms: Floats) -> Floats:
    """Return each frame's best score among the silences' middle states; the rest hold speech."""
    return (state_terms(model, silences)[STATES // 2 :: STATES] @ terms).max(axis=0)


def _terms(model: Model, leaves: Ints, voiced_shares: Floats) -> Floats:
    stream = model.streams["spectrum"]
    means, variances = (
        each[leaves, :, :ALIGNMENT_CEPSTRA].reshape(len(leaves), -1)
        for each in (stream.means, stream.variances)
    )
    voiced = voiced_shares.clip(1 - _MAX_VOICED_WEIGHT, _MAX_VOICED_WEIGHT)
    constant = np.log(1 - voiced) - 0.5 * (means**2 / variances + np.log(variances)).sum(axis=1)
    return np.column_stack(
        [-0.5 / variances, means / variances, np.log(voiced / (1 - voiced)), constant]
    ).astype(np.float32)
