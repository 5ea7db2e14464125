"""What SSML asks of voices and timings."""

import json

import parselmouth
from parselmouth.praat import call

from tts_cli import Synthesizer


def voices_of(body):
    plans = Synthesizer("gcin").plan(f"<speak>{body}</speak>")
    return [row.voice for plan in plans for row in plan.syllable_rows]


def test_an_unknown_voice_gives_way_by_name_then_gender_then_to_the_current(gcin):
    assert voices_of('<voice name="zh-CN-XiaoxiaoNeural formant">好</voice>') == ["formant"]
    assert voices_of('<voice name="zh-CN-XiaoxiaoNeural" gender="female">好</voice>') == ["chen"]
    assert voices_of('<voice name="formant"><voice name="a/b">好</voice></voice>') == ["formant"]
    assert voices_of('<voice name="xiaoyun">好</voice>') == [None]


def test_the_voice_that_stands_in_sounds_as_usual_and_is_noted(gcin, cli):
    plain = cli("say", "你好", "-o", "-", "--format", "raw")
    text = '<speak><voice name="xiaoyun">你好</voice></speak>'
    done = cli("say", text, "-o", "-", "--format", "raw")
    assert (done.returncode, done.stdout) == (0, plain.stdout)
    assert done.err.count("xiaoyun") == 1


MARKED = (
    '<speak><mark name="first"/>你好<mark name="before"/><break time="1s"/><mark name="after"/>'
    '世界。<bookmark mark="&quot;next&quot;"/>再见<mark name="last"/></speak>'
)


def test_marks_reach_the_timings(gcin, cli, tmp_path):
    cli("say", MARKED, "-o", tmp_path / "a.wav", "--timings", tmp_path / "a.json")
    timings = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    syllables = timings["syllables"]
    assert {mark["name"]: mark["time_ms"] for mark in timings["marks"]} == {
        "first": 0,
        "before": syllables[1]["end_ms"],
        "after": syllables[1]["end_ms"] + 1000,
        '"next"': syllables[4]["start_ms"],
        "last": syllables[5]["end_ms"],
    }


def test_praat_opens_marks_as_points(gcin, cli, tmp_path):
    cli("say", MARKED, "-o", tmp_path / "a.wav", "--timings", tmp_path / "a.TextGrid")
    grid = parselmouth.read(str(tmp_path / "a.TextGrid"))
    assert call(grid, "Get number of points", 3) == 5
    assert call(grid, "Get label of point", 3, 4) == '"next"'
