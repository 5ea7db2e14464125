"""Vocal tract length normalization (VTLN) from mean F0, with cepstral mean normalization."""

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.cmllr import bias_transform
from tts_cli.dsp.vocoder.mel_cepstrum import formant_scaling
from tts_cli.voices.hsmm.model import COLUMNS, PITCH, SHAPES, VOICED, Model

# Between adults and children, formants rise about as this power of F0 does.
_FORMANTS_BY_PITCH = 0.25
_SCALING_LIMITS = (0.75, 1.3)


def voiced_mean(model: Model, name: str) -> Floats:
    """Return the mean of a stream's static features over the model's voiced frames."""
    stream = model.streams[name]
    weights = stream.counts * stream.voiced_shares + 1e-9
    return np.average(stream.means[:, 0], axis=0, weights=weights)


def vtln_transform(model: Model, mean_frame: Floats) -> Floats:
    """Return the spectral transform from a speaker with that mean voiced frame to the model."""
    log_ratio = float(voiced_mean(model, "pitch")[0] - mean_frame[PITCH])
    factor = np.clip(np.exp(_FORMANTS_BY_PITCH * log_ratio), *_SCALING_LIMITS)
    scaling = formant_scaling(round(float(factor), 2))
    transform = bias_transform(np.zeros(SHAPES["spectrum"]))
    transform[:, :, :-1] = scaling.T
    transform[0, :, -1] = voiced_mean(model, "spectrum") - mean_frame[COLUMNS["spectrum"]] @ scaling
    return transform


def mean_voiced_frame(frames: Floats) -> Floats:
    """Return the mean of the voiced frames, which pauses and room noise do not affect."""
    return frames[frames[:, VOICED] > 0].mean(axis=0, dtype=float)
