import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import level_db, median_hz, vowel

from tts_cli.dsp.endpoints import split_at_silences
from tts_cli.dsp.filtering.denoise import quietest_spectrum, reduce_noise, remove_rumble
from tts_cli.dsp.filtering.limiter import CEILING, limit
from tts_cli.dsp.filtering.resample import resample, resample_stream
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.dsp.pitch.epochs import mark_periods
from tts_cli.dsp.psola.overlap_add import MARGIN, add_grains, grain_shape
from tts_cli.dsp.spectra.lpc import lpc
from tts_cli.dsp.stretching.noise import fit_noise

RATE = 24000
rates = st.sampled_from([8000, 16000, 22050, 24000, 44100, 48000])


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


def tone(hz, count, rate_hz=RATE):
    return np.sin(2 * np.pi * hz * np.arange(count) / rate_hz)


@given(rates, rates, st.lists(st.integers(0, 3000), max_size=4))
def test_resampling_keeps_a_tone_however_the_input_is_cut(from_hz, to_hz, cuts):
    samples = tone(440, 3000, from_hz)
    whole = resample(samples, from_hz, to_hz)
    assert len(whole) == round(3000 * to_hz / from_hz)
    assert np.abs(whole - tone(440, len(whole), to_hz))[200:-200].max() < 1e-3
    streamed = np.concatenate(
        list(resample_stream(np.split(samples, sorted(cuts)), from_hz, to_hz))
    )
    assert np.allclose(streamed, whole)


def test_resampling_does_not_alias():
    assert level_db(resample(tone(10_000, RATE), RATE, 16000)[200:-200]) < -70


def test_lpc_finds_a_known_filter():
    samples = noise(4000)
    for n in range(2, len(samples)):
        samples[n] += 1.2 * samples[n - 1] - 0.8 * samples[n - 2]
    assert lpc(samples[None] * np.hanning(4000), 2)[0] == pytest.approx([1, -1.2, 0.8], abs=0.03)


@given(st.floats(80, 380), st.floats(0.75, 1.25))
def test_marks_follow_the_pulses_at_one_phase(start_hz, glide):
    samples, pulses = vowel((start_hz, start_hz * glide))
    marks = mark_periods(samples, RATE, track_pitch(samples, RATE))
    inner = marks[(marks > pulses[1]) & (marks < pulses[-2])]
    phases = np.interp(inner, pulses, np.arange(len(pulses)))
    assert len(inner) >= len(pulses) - 4
    assert np.abs(np.diff(phases) - 1).max() < 0.03
    assert np.abs(phases - np.round(phases)).max() < 0.25


@pytest.mark.parametrize("samples", [noise(12000), np.zeros(12000), np.zeros(3)])
def test_noise_and_silence_have_no_pitch(samples):
    assert np.mean(track_pitch(samples, RATE).f0_hz > 0) < 0.05


@given(st.integers(20, 400), st.sampled_from([2, 4, 12]))
def test_grains_put_back_where_they_were_give_the_signal(period, tap_count):
    source = noise(20 * period + 2 * MARGIN).astype(np.float32)
    marks = MARGIN + period * np.arange(21.0)
    out = np.zeros_like(source)
    add_grains(
        out,
        source,
        centres=marks,
        half_widths=np.full(21, period),
        times=marks,
        gains=np.ones(21),
        tap_count=tap_count,
    )
    assert np.allclose(out[MARGIN:-MARGIN], source[MARGIN:-MARGIN], atol=1e-5)


@pytest.mark.parametrize("target_hz", [70, 97.3, 150, 211.7])
def test_grains_take_a_new_pitch_and_keep_their_loudness(target_hz):
    samples, pulses = vowel((140, 140))
    times = np.arange(0, len(samples), RATE / target_hz)
    centres = pulses[np.abs(pulses[2:-2] - times[:, None]).argmin(axis=1) + 2]
    half_widths, gains = grain_shape(np.full(len(times), RATE / 140), np.gradient(times))
    out = np.zeros(len(samples) + 2 * MARGIN, np.float32)
    add_grains(
        out,
        np.pad(samples, MARGIN),
        centres=centres + MARGIN,
        half_widths=half_widths,
        times=times + MARGIN,
        gains=gains,
    )
    assert median_hz(out) == pytest.approx(target_hz, rel=0.003)
    assert level_db(out[MARGIN:-MARGIN]) == pytest.approx(level_db(samples), abs=2)


@given(st.integers(0, 3000), st.integers(0, 20_000))
def test_fitted_noise_has_the_length_asked(size, length):
    fitted = fit_noise(noise(size), length)
    assert len(fitted) == length
    assert np.isfinite(fitted).all()


@pytest.mark.parametrize("length", [1200, 3300, 20_000])
def test_fitted_noise_keeps_its_level_and_ends_and_gains_no_period(length):
    source = noise(2400)
    fitted = fit_noise(source, length)
    assert level_db(fitted) == pytest.approx(0, abs=0.7)
    assert np.allclose(fitted[:200], source[:200]) and np.allclose(fitted[-200:], source[-200:])
    correlation = np.correlate(fitted, fitted, "full")[length - 1 :]
    assert correlation[40:480].max() < 0.15 * correlation[0]


@given(st.floats(0.1, 30), st.integers(1, 5000))
def test_the_limiter_holds_the_ceiling_and_leaves_quiet_sound_alone(gain, count):
    samples = gain * tone(200, count) * np.linspace(0, 1, count)
    limited = limit(samples)
    assert np.abs(limited).max() <= CEILING + 1e-9
    assert gain > CEILING or np.array_equal(limited, samples)


def test_cleaning_removes_dc_hum_and_hiss_and_keeps_the_voice():
    voice = np.pad(remove_rumble(vowel((130, 130))[0], RATE, 80), 6000)
    dirty = voice + 0.05 + 0.03 * tone(60, len(voice)) + 0.003 * noise(len(voice))
    level = remove_rumble(dirty, RATE, 80)
    cleaned = reduce_noise(level, quietest_spectrum(level))
    assert level_db(cleaned[:5000]) < level_db(0.003) - 5
    assert level_db(cleaned - voice) < level_db(voice) - 25


def test_utterances_are_found_and_clicks_are_not():
    gap, click, syllable = np.zeros(12000), np.pad([0.8], 6000), vowel((120, 120))[0]
    stream = np.concatenate([gap, syllable, click, 0.3 * syllable, gap, syllable])
    found = list(split_at_silences(np.array_split(stream + 0.001 * noise(len(stream)), 7), RATE))
    assert [start_s for start_s, _ in found] == pytest.approx([0.5, 1.4, 2.3], abs=0.03)
