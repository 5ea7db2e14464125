import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from tts_cli.dsp.pitch.fixed_point import fixed_point_pitch
from tts_cli.modification import tracking


def buzz(f0_hz):
    """At 8 kHz, with a pitch for each sample."""
    numbers = np.arange(1, 7)
    return np.cos(np.outer(2 * np.pi * np.cumsum(f0_hz) / 8000, numbers)) @ (0.2 / numbers)


@given(start_hz=st.floats(85, 350), octaves=st.floats(-0.4, 0.4))
def test_fixed_points_follow_a_glide(start_hz, octaves):
    f0_hz = start_hz * np.exp2(np.linspace(0, octaves, 2400))
    assert fixed_point_pitch(buzz(f0_hz), 8000).f0_hz[10:50] == pytest.approx(
        f0_hz[400:2000:40], rel=0.005
    )


@pytest.mark.parametrize("length", [1, 8000])
@pytest.mark.parametrize("level", [0, 0.1])
def test_fixed_points_find_no_voice_in_noise_or_silence(level, length):
    assert not fixed_point_pitch(
        np.random.default_rng(0).normal(0, level, length), 8000
    ).f0_hz.any()


@pytest.mark.parametrize("estimator", tracking.ESTIMATORS)
def test_blocks_lose_no_frame(estimator, monkeypatch):
    monkeypatch.setattr(tracking, "_BLOCK_FRAMES", 150)
    f0_hz = np.linspace(100, 400, 24_000)
    chunks = np.split(buzz(f0_hz)[:, None], 6)
    tracks = tracking.pitch_tracks(chunks, 8000, estimator, floor_hz=60, ceiling_hz=500)
    found_hz = np.concatenate([track.f0_hz for track in tracks])
    assert len(found_hz) == 601
    assert found_hz[10:590] == pytest.approx(f0_hz[400:-400:40], rel=0.005)


@pytest.mark.parametrize("method", tracking.ESTIMATORS)
def test_the_table_agrees_with_praat(cli, speech_file, method):
    head, *rows = cli("pitch", speech_file, "--method", method).out.splitlines()
    assert head == "time_s\tf0_hz\tperiodicity"
    times_s, found_hz, _ = np.loadtxt(rows).T
    praat = parselmouth.Sound(str(speech_file)).to_pitch()
    ratios = found_hz / [praat.get_value_at_time(time_s) for time_s in times_s]
    assert np.median(np.abs(ratios[np.isfinite(ratios)] - 1)) < 0.01


def test_praat_reads_the_tier(cli, tmp_path):
    soundfile.write(tmp_path / "in.wav", buzz(np.full(4000, 150)), 8000)
    assert cli("pitch", "in.wav", "-o", "out.PitchTier", cwd=tmp_path).returncode == 0
    tier = parselmouth.read(str(tmp_path / "out.PitchTier"))
    assert call(tier, "Get value at time", 0.25) == pytest.approx(150, abs=0.5)


def test_silence_makes_no_tier(cli, tmp_path):
    soundfile.write(tmp_path / "in.wav", np.zeros(4000), 8000)
    done = cli("pitch", "in.wav", "-o", "out.PitchTier", cwd=tmp_path)
    assert done.returncode == 1
    assert "no voiced sound" in done.err
    assert [path.name for path in tmp_path.iterdir()] == ["in.wav"]
