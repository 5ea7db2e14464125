"""Objective distances from a model to a speaker: duration and F0 RMSE, and MCD."""

from collections.abc import Sequence

import numpy as np

from tts_cli.building.hsmm.training.takes import AlignedTake
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.vocoder.layout import BIN_HZ
from tts_cli.dsp.vocoder.mel_cepstrum import to_log_amplitudes
from tts_cli.voices.hsmm.generation import apply_gv, generate_stream, round_durations
from tts_cli.voices.hsmm.model import COLUMNS, FRAME_MS, PITCH, STATES, UNIT_HZ, VOICED, Model

_DISTORTION_COEFFICIENTS = slice(1, 25)
_HEADINGS = {
    "phone ms": 1, "sentence ms": 0, "mean F0 Hz": 1, "frame F0 Hz": 1,
    "centroid Hz": 0, "MCD dB": 2,
}  # fmt: skip
HEADER = "\t".join(_HEADINGS)


def distances(model: Model, references: Sequence[AlignedTake]) -> str:
    """Return a row of Hao's RMSEs (section 5.1), frame F0 RMSE and mel-cepstral distortion."""
    *errors, distortions = map(
        np.hstack, zip(*(_errors(model, each) for each in references), strict=True)
    )
    values = [*(np.sqrt(np.mean(each**2)) for each in errors), distortions.mean()]
    return "\t".join(
        f"{v:.{digits}f}" for v, digits in zip(values, _HEADINGS.values(), strict=True)
    )


def _errors(model: Model, reference: AlignedTake) -> list[Floats]:
    """Return one take's errors outside pauses, generating at the recording's phone durations."""
    contexts, edges = reference.phones.contexts, reference.edges
    is_spoken, actual = ~reference.phones.is_silent, edges[:, -1] - edges[:, 0]
    states = model.durations(contexts)[0]
    errors_ms = FRAME_MS * (states.sum(axis=1) - actual)[is_spoken]
    lengths = round_durations(states * (actual / states.sum(axis=1))[:, None])
    counts = np.repeat(np.repeat(is_spoken, STATES), lengths)
    real = reference.take.frames()[edges[0, 0] : edges[-1, -1]][counts].astype(np.float32)
    cepstra, pitch = (
        generate_stream(model, name, model.leaves(name, contexts).ravel(), lengths)[counts]
        for name in ("spectrum", "pitch")
    )
    pitch = apply_gv(model, "pitch", pitch)[:, 0]
    errors_hz = UNIT_HZ * (np.exp(pitch) - np.exp(real[:, PITCH]))[real[:, VOICED] > 0]
    spectra = real[:, COLUMNS["spectrum"]]
    apart = np.linalg.norm((cepstra - spectra)[:, _DISTORTION_COEFFICIENTS], axis=1)
    expanded = apply_gv(model, "spectrum", cepstra)
    centroid_error_hz = _centroid_hz(expanded) - _centroid_hz(spectra)
    mcd_db = 10 * 2**0.5 / np.log(10) * apart
    return [errors_ms, errors_ms.sum(), errors_hz.mean(), errors_hz, centroid_error_hz, mcd_db]


def _centroid_hz(cepstra: Floats) -> Floats:
    power = np.exp(2 * cepstra @ to_log_amplitudes()).sum(axis=0)
    return power @ BIN_HZ / power.sum()
