import numpy as np
import pytest
import soundfile
from measures import assert_refused

from tts_cli import Plan, Row, Synthesizer
from tts_cli.dsp.filtering.resample import resample
from tts_cli.prosody.planfile import PlanReader
from tts_cli.prosody.shapes import contours_hz

pytestmark = pytest.mark.usefixtures("gcin")


def test_timing_melody_and_level_are_copied_into_the_voices_range(cli, tmp_path):
    said = [
        Row("ta1", 330, "55", 170, 170),
        Row("shuo1", 220, "35", 100, 160),
        Row("pause", 400),
        Row("ming2", 180, "35", 110, 150),
        Row("tian1", 380, "51", 100, 180),
        Row("qu4", 240, "55", 110, 110, -8),
    ]
    samples = next(Synthesizer("gcin").render([Plan(tuple(said))])).samples
    # Played a fifth faster, it is a smaller speaker with a higher voice.
    samples = np.pad(resample(samples, 24000, 20000), 9000)
    samples += np.random.default_rng(0).normal(size=len(samples)) * 0.001
    soundfile.write(tmp_path / "me.flac", np.column_stack([samples, samples]), 24000)

    done = cli("plan", "他说明天去", "--from-audio", tmp_path / "me.flac")
    copied = [row for plan in PlanReader([done.out]) for row in plan.rows]
    assert [row.syllable for row in copied] == [row.syllable for row in said]
    assert [row.duration_ms for row in copied] == pytest.approx(
        [row.duration_ms / 1.2 for row in said], abs=45
    )
    ours, theirs = (
        np.log2(contours_hz([row for row in rows if row.shape])) for rows in (copied, said)
    )
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.93
    assert 105 < 2 ** ours.mean() < 150
    assert copied[-1].gain_db < copied[0].gain_db - 5


def test_a_recording_that_cannot_be_the_text_is_refused(cli, gcin, tmp_path):
    soundfile.write(tmp_path / "silence.wav", np.zeros(16000), 16000)
    assert_refused(cli("plan", "你好", "--from-audio", tmp_path / "silence.wav"), "cannot be")
    assert_refused(cli("plan", "你好" * 20, "--from-audio", gcin / "units/ma1.wav"), "40 syllables")
    assert_refused(cli("plan", "你好", "--from-audio", gcin / "voice.toml"), "not sound")
