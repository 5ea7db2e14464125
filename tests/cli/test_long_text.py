import json

import numpy as np
import pytest
from measures import SENTENCE, assert_refused

from tts_cli import Synthesizer
from tts_cli.audio.encoding import pcm16
from tts_cli.reporting import BufferedReporter

pytestmark = pytest.mark.usefixtures("gcin")


@pytest.mark.parametrize("options", [{}, {"sample_rate_hz": 22050, "rate": 1.7}])
def test_several_cores_make_the_samples_plans_and_notes_of_one(options):
    # The digits overflow a task's share of the common memory.
    text = "".join(f"第{n}句，{SENTENCE}\n" for n in range(150)) + "99999个、" * 90 + "привет。再见"

    def spoken(jobs):
        chunks = Synthesizer(reporter=(notes := BufferedReporter()), **options).speak_in_parallel(
            text, jobs
        )
        return [(pcm16(chunk.samples).tobytes(), chunk.plan) for chunk in chunks], notes.taken()

    one, two = spoken(1), spoken(2)
    assert one == two and len(one[1]) == 1


def test_long_pauses_come_in_pieces_and_the_timings_hold(cli, tmp_path):
    text = "<speak>你好" + '<break time="60s"/>' * 3 + '朋友<break time="30s"/>再见</speak>'
    (plan,), chunks = Synthesizer().plan(text), list(Synthesizer().speak(text))
    assert max(len(chunk.samples) for chunk in chunks) <= 10 * 24000
    assert sum(len(chunk.samples) for chunk in chunks) == 24 * plan.duration_ms
    assert sum(np.any(chunk.samples) for chunk in chunks) == 3
    cli("say", text, "-o", "a.wav", "--timings", "a.json", "--subtitles", "a.srt", cwd=tmp_path)
    words = json.loads((tmp_path / "a.json").read_text())["words"]
    assert [(each["text"], each["start_ms"] // 10_000) for each in words] == [
        ("你好", 0),
        ("朋友", 18),
        ("再见", 21),
    ]
    assert (tmp_path / "a.srt").read_text().splitlines()[2::4] == ["你好", "朋友", "再见"]


def test_a_word_to_emphasize_that_is_not_there_is_named(cli):
    done = cli("plan", SENTENCE, "--emphasize", "天气", "--emphasize", "天汽")
    assert done.returncode == 0 and "for '天汽';" in done.err


def test_a_dictionary_is_not_told_to_use_an_option_that_is_for_the_text(cli, tmp_path):
    (tmp_path / "own.txt").write_bytes(bytes(range(256)))
    done = cli("read", "好", "--dictionary", tmp_path / "own.txt")
    assert_refused(done, "own.txt", "UTF-8")
    assert "--encoding" not in done.err
