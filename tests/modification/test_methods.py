import tracemalloc

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tts_cli.documents.praat.tiers import Tier
from tts_cli.dsp.psola import fd_psola, lp_psola, overlap_add, specint, td_psola
from tts_cli.modification import PACE_ONLY_METHODS, PITCH_METHODS, blocks
from tts_cli.modification.change import Change
from tts_cli.modification.methods import METHODS

RATE_HZ = 16_000
PERIODIC_METHODS = [name for name in METHODS if name != "ola"]


def run(method, samples, rate_hz=RATE_HZ, **change):
    frames = samples.reshape(len(samples), -1)
    chunks = np.array_split(frames, 3)
    out = np.concatenate(
        list(blocks.modify_stream(chunks, rate_hz, Change(**change), METHODS[method]))
    )
    return out if samples.ndim == 2 else out[:, 0]


def pitch_hz(samples, rate_hz=RATE_HZ, floor_hz=75):
    hz = parselmouth.Sound(samples, rate_hz).to_pitch(0.01, floor_hz).selected_array["frequency"]
    return hz[hz > 0]


def vowel(seconds=0.5, rate_hz=RATE_HZ, period=None):
    """Pulses at 125 Hz through one formant, at 1 kHz."""
    pulses = np.arange(round(seconds * rate_hz)) % (period or rate_hz // 125) == 0
    pole = np.exp((2000j - 200) * np.pi / rate_hz)
    samples = lfilter([1, -1], np.poly([pole, pole.conj()]).real, pulses)
    return 0.3 * samples / samples.max()


def formant_hz(samples):
    power = np.abs(np.fft.rfft(samples)) ** 4
    return np.fft.rfftfreq(len(samples), 1 / RATE_HZ) @ power / power.sum()


def test_the_help_names_every_method():
    assert tuple(METHODS) == PITCH_METHODS + PACE_ONLY_METHODS


@pytest.mark.parametrize("rate", [0.5, 2])
@pytest.mark.parametrize("method", PERIODIC_METHODS)
def test_pace_changes_and_pitch_stays(speech, method, rate):
    out = run(method, speech, rate=rate)
    assert len(out) == pytest.approx(len(speech) / rate, abs=1)
    assert np.median(pitch_hz(out)) == pytest.approx(np.median(pitch_hz(speech)), rel=0.03)


@pytest.mark.parametrize("factor", [0.5, 0.8, 2])
@pytest.mark.parametrize("method", PITCH_METHODS)
def test_pitch_changes_and_loudness_stays(speech, method, factor):
    out = run(method, speech, pitch_factor=factor)
    assert len(out) == len(speech)
    found_hz = np.median(pitch_hz(out, floor_hz=90 * factor))
    assert found_hz == pytest.approx(factor * np.median(pitch_hz(speech, floor_hz=90)), rel=0.03)
    assert out.std() == pytest.approx(speech.std(), rel=0.15)


@pytest.mark.parametrize("method", PITCH_METHODS)
def test_a_formant_stays_when_pitch_moves(method):
    assert formant_hz(run(method, vowel(), pitch_factor=1.35)) == pytest.approx(1000, rel=0.05)


def test_a_formant_moves_when_pitch_stays():
    out = run("phase-vocoder", vowel(), formant_factor=1.25)
    assert formant_hz(out) == pytest.approx(1250, rel=0.05)
    assert np.median(pitch_hz(out)) == pytest.approx(125, rel=0.01)


@pytest.mark.parametrize("method", PITCH_METHODS)
def test_tiers_are_followed_in_the_time_of_the_source(method):
    out = run(
        method,
        vowel(1),
        pitch_tier=Tier(np.array([0.49, 0.51]), np.array([100.0, 180.0])),
        duration_tier=Tier(np.array([0.499, 0.501]), np.array([2.0, 0.5])),
    )
    assert len(out) == pytest.approx(1.25 * RATE_HZ, abs=2)
    assert np.median(pitch_hz(out[9000:15_000])) == pytest.approx(100, rel=0.02)
    assert np.median(pitch_hz(out[16_500:])) == pytest.approx(180, rel=0.02)


@pytest.mark.parametrize("rate_hz", [8000, 44_100, 96_000])
def test_any_sample_rate_serves(rate_hz):
    out = run("td-psola", vowel(rate_hz=rate_hz), rate_hz, pitch_factor=1.5, rate=0.8)
    assert np.median(pitch_hz(out, rate_hz)) == pytest.approx(187.5, rel=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_channels_stay_in_step(speech, method):
    out = run(method, np.outer(speech[:8000], [0.5, -0.25]), rate=0.7)
    assert np.abs(out[:, 0] + 2 * out[:, 1]).max() < 1e-3


@pytest.mark.parametrize("method", METHODS)
def test_silence_stays_silent(method):
    assert not run(method, np.zeros(4000), rate=0.5).any()


def test_slowed_noise_gains_no_pitch():
    noise = np.random.default_rng(0).normal(0, 0.1, RATE_HZ)
    out = run("td-psola", noise, rate=0.25, pitch_factor=1.5)
    assert not len(pitch_hz(out))
    assert out.std() == pytest.approx(0.1, rel=0.2)


@given(
    method=st.sampled_from(list(METHODS)),
    length=st.integers(1, 2500),
    rate_hz=st.sampled_from([4000, 8000, 11_025]),
    rate=st.floats(0.25, 4),
    factor=st.floats(0.25, 4),
    period=st.integers(2, 200),
)
def test_any_sound_comes_out_finite_and_as_long_as_asked(
    method, length, rate_hz, rate, factor, period
):
    samples = 3 * vowel(1, rate_hz, period)[:length]
    out = run(method, samples, rate_hz, rate=rate, pitch_factor=factor)
    assert len(out) == pytest.approx(length / rate, abs=0.51)
    assert np.all(np.abs(out) <= 1)


def seam_error(method, monkeypatch, *, cut, rate):
    """Return the largest change from one period of a steady vowel to the next, against its peak."""
    monkeypatch.setattr(blocks, "_BLOCK_S", (1.0, 1.0))
    # A steady vowel is equally quiet everywhere, so rounding alone would choose the cut.
    monkeypatch.setattr(blocks, "_quietest", lambda *_: cut)
    out = run(method, vowel(4), rate=rate)
    assert len(out) == round(4 * RATE_HZ / rate)
    inner = out[2000:-2000]
    return np.abs(inner[128:] - inner[:-128]).max() / inner.max()


@pytest.mark.parametrize("method", ["td-psola", "phase-vocoder", "wsola"])
def test_blocks_meet_without_a_seam(method, monkeypatch):
    # Blocks meet to the nearest sample. At this cut, the fraction left over gives 0.13.
    assert seam_error(method, monkeypatch, cut=3363, rate=0.77) < 0.2


@pytest.mark.parametrize(("cut", "rate"), [(320, 0.77), (320, 0.83), (1111, 0.6), (2500, 1.3)])
def test_td_psola_blocks_meet_within_half_a_sample_at_any_cut(cut, rate, monkeypatch):
    spectrum = np.fft.rfft(samples := vowel(4))
    late = np.fft.irfft(spectrum * np.exp(-1j * np.pi * np.fft.rfftfreq(len(samples))))
    half_sample_error = np.abs(late - samples)[2000:-2000].max() / samples.max()
    assert seam_error("td-psola", monkeypatch, cut=cut, rate=rate) < half_sample_error


def test_memory_does_not_grow_with_length():
    def peak_bytes(seconds):
        chunks = (np.full((8000, 1), 0.1) for _ in range(seconds))
        tracemalloc.start()
        made = sum(map(len, blocks.modify_stream(chunks, 8000, Change(rate=2), METHODS["ola"])))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert made == 4000 * seconds
        return peak

    assert peak_bytes(300) < 1.2 * peak_bytes(60)


@pytest.mark.parametrize("target_period", [70.0, 128.0, 250.0])
@pytest.mark.parametrize("engine", [td_psola, fd_psola, lp_psola, specint])
def test_engines_are_as_loud_as_the_one_that_say_uses(engine, target_period):
    source = (30_000 * vowel()).astype(np.int16)
    times = np.arange(1000, 7000, target_period)
    centres, ones = 128 * np.rint(times / 128), np.ones(len(times))
    plain, out = np.zeros((2, len(source)), np.float32)
    half_widths, gains = overlap_add.grain_shape(128 * ones, target_period * ones)
    overlap_add.add_grains(
        plain, source, centres=centres, half_widths=half_widths, times=times, gains=gains
    )
    grains = overlap_add.Grains(centres, 128 * ones, times, target_period * ones, ones)
    engine.add_voiced(out, source, grains, RATE_HZ)
    assert out.std() == pytest.approx(plain.std(), rel=0.1)
