import io

import numpy as np
import parselmouth
import pytest
import soundfile
from parselmouth.praat import call


def median_hz(sound):
    return call(sound.to_pitch(), "Get quantile", 0, 0, 0.5, "Hertz")


def test_pace_and_pitch_land_and_the_channels_are_kept(cli, speech, tmp_path):
    soundfile.write(tmp_path / "in.flac", np.outer(speech, [1, 0.5]), 16_000)
    done = cli("modify", "in.flac", "out.wav", "--rate", 0.8, "--pitch", 5, cwd=tmp_path)
    assert (done.returncode, done.out, done.err) == (0, "", "")
    before, after = (parselmouth.Sound(str(tmp_path / name)) for name in ("in.flac", "out.wav"))
    assert (after.n_channels, after.sampling_frequency) == (2, 16_000)
    assert after.duration == pytest.approx(before.duration / 0.8, abs=0.001)
    assert median_hz(after) == pytest.approx(median_hz(before) * 2 ** (5 / 12), rel=0.03)


def test_tiers_from_praat_are_followed_through_pipes(cli, speech, speech_file, tmp_path):
    for kind, value in (("PitchTier", 200), ("DurationTier", 1.5)):
        tier = call(f"Create {kind}", "made", 0, 2)
        call(tier, "Add point", 1, value)
        tier.save(str(tmp_path / kind))
    tiers = ("--pitch-tier", "PitchTier", "--duration-tier", "DurationTier")
    done = cli("modify", "-", "-", *tiers, stdin=speech_file.read_bytes(), cwd=tmp_path)
    samples, rate_hz = soundfile.read(io.BytesIO(done.stdout))
    assert len(samples) == pytest.approx(1.5 * len(speech), abs=1)
    assert median_hz(parselmouth.Sound(samples, rate_hz)) == pytest.approx(200, rel=0.01)


def test_an_empty_recording_stays_empty(cli, tmp_path):
    soundfile.write(tmp_path / "in.wav", np.zeros(0), 8000)
    assert cli("modify", "in.wav", "out.wav", "--rate", 2, cwd=tmp_path).returncode == 0
    assert soundfile.info(tmp_path / "out.wav").frames == 0


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("in.wav out.wav -m wsola --pitch 2", 2, "wsola cannot change pitch"),
        ("in.wav out.wav --formant 2", 2, "give --method phase-vocoder"),
        ("in.wav out.wav --rate nan", 2, "from 0.25 to 4"),
        ("in.wav ./in.wav --rate 2", 1, "also an input"),
        ("in.wav out.wav --pitch-tier in.wav", 1, "not a Praat PitchTier"),
        ("- out.wav", 1, "standard input is damaged, or not sound"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_the_files_alone(
    cli, speech_file, tmp_path, arguments, code, message
):
    before = speech_file.read_bytes()
    done = cli("modify", *arguments.split(), stdin="text", cwd=tmp_path)
    assert (done.returncode, done.err.count("\n")) == (code, 1)
    assert message in done.err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
