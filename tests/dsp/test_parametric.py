"""The vocoder, parameter generation and CMLLR, on signals with known answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import level_db, median_hz, vowel

from tts_cli.dsp.cmllr import (
    apply_transform,
    bias_transform,
    compose_transforms,
    estimate_transform,
    inverse,
)
from tts_cli.dsp.mlpg import generate_trajectory, with_deltas
from tts_cli.dsp.vocoder.aperiodicity import noise_shares
from tts_cli.dsp.vocoder.cheaptrick import log_envelopes
from tts_cli.dsp.vocoder.layout import BANDS, BIN_HZ
from tts_cli.dsp.vocoder.mel_cepstrum import formant_scaling, from_log_amplitudes, to_log_amplitudes
from tts_cli.dsp.vocoder.mixed_excitation import vocode

seeds = st.integers(0, 1000)
CENTRES = np.arange(2400, 7200, 120)


def cepstra_of(samples, f0_hz):
    return (
        log_envelopes(samples.astype(np.float32), CENTRES, np.full(len(CENTRES), f0_hz))
        @ from_log_amplitudes()
    )


@given(st.floats(80, 260), st.floats(80, 300))
def test_a_vowel_keeps_its_level_and_formants_at_any_new_pitch(old_hz, new_hz):
    original = vowel((old_hz, old_hz))[0]
    cepstra = np.tile(cepstra_of(original, old_hz).mean(axis=0), (80, 1))
    made = vocode(cepstra, np.full((80, BANDS), -9.0), np.full(80, new_hz))
    assert median_hz(made) == pytest.approx(new_hz, rel=0.01)
    assert level_db(made) == pytest.approx(level_db(original), abs=3.5)
    envelope = cepstra_of(made, new_hz).mean(axis=0) @ to_log_amplitudes()
    assert BIN_HZ[envelope.argmax()] == pytest.approx(700, abs=0.6 * max(old_hz, new_hz))


@pytest.mark.parametrize("share", [0.03, 0.3])
def test_the_share_of_noise_that_is_mixed_in_is_measured_back(share):
    made = vocode(np.zeros((80, 40)), np.full((80, BANDS), np.log(share)), np.full(80, 120.0))
    measured = noise_shares(made, CENTRES, np.full(len(CENTRES), 120.0))
    assert measured.mean(axis=0) == pytest.approx(share, rel=0.4)


def test_formants_are_scaled():
    cepstrum = cepstra_of(vowel((100, 100))[0], 100).mean(axis=0)
    assert BIN_HZ[
        (cepstrum @ formant_scaling(1.2) @ to_log_amplitudes()).argmax()
    ] == pytest.approx(840, abs=35)


@given(seeds, st.integers(3, 40))
def test_a_trajectory_comes_back_from_its_own_dynamics(seed, length):
    random = np.random.default_rng(seed)
    frames = random.normal(size=(length, 2))
    means = with_deltas(frames, np.arange(length))
    found = generate_trajectory(means, random.uniform(0.1, 10, means.shape), np.ones(length, int))
    assert found == pytest.approx(frames, abs=1e-4)


@given(seeds)
def test_cmllr_undoes_a_linear_change(seed):
    random = np.random.default_rng(seed)
    means = 3 * random.normal(size=(3000, 2, 4))
    change = bias_transform(random.normal(size=(2, 4))) + 0.12 * random.normal(size=(2, 4, 5))
    observed = apply_transform(means + random.normal(size=means.shape), change)
    found = estimate_transform(observed, means, np.ones_like(means), prior_rows=1)
    assert compose_transforms(change, found) == pytest.approx(
        bias_transform(np.zeros((2, 4))), abs=0.1
    )
    assert compose_transforms(found, inverse(found)) == pytest.approx(
        bias_transform(np.zeros((2, 4))), abs=1e-4
    )
