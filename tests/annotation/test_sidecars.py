import json
import re

import parselmouth
import pytest
import soundfile
from measures import PLAN_HEADER, level_db
from parselmouth.praat import call

pytestmark = pytest.mark.usefixtures("gcin")
TEXT = '他买了12本书。\n\n她说："好！"'


def cues(path):
    found = re.findall(r"(\S+) --> (\S+)\n(.*)\n\n", path.read_text(encoding="utf-8"))
    return [(start, end, text) for start, end, text in found]


def test_timings_and_subtitles_match_the_sound_and_the_input(cli, tmp_path):
    cli("say", TEXT, "-o", "a.wav", "--timings", "a.json", "--subtitles", "a.srt", cwd=tmp_path)
    samples, _ = soundfile.read(tmp_path / "a.wav")
    timings = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    syllables = timings["syllables"]
    assert timings["duration_ms"] * 24 == len(samples)
    assert [each["spoken"] for each in syllables[3:5]] == ["shi2", "er4"]
    assert "".join(word["text"] for word in timings["words"]) == "他买了12本书她说好"
    for each in syllables:
        assert TEXT[each["start"] : each["end"]] == each["text"]
        assert level_db(samples[each["start_ms"] * 24 : each["end_ms"] * 24]) > -35
    assert (
        level_db(samples[(syllables[6]["end_ms"] + 15) * 24 : syllables[7]["start_ms"] * 24]) < -90
    )
    first, second = cues(tmp_path / "a.srt")
    assert first == (
        "00:00:00,000",
        f"00:00:0{syllables[6]['end_ms'] / 1000:.3f}".replace(".", ","),
        "他买了12本书。",
    )
    assert second[2] == '她说："好！"'


def test_praat_opens_the_textgrid(cli, tmp_path):
    cli("say", "你好，世界", "-o", "a.wav", "--timings", "a.TextGrid", cwd=tmp_path)
    grid = parselmouth.read(str(tmp_path / "a.TextGrid"))
    labels = [
        [
            call(grid, "Get label of interval", tier, i + 1)
            for i in range(call(grid, "Get number of intervals", tier))
        ]
        for tier in (1, 2)
    ]
    assert labels == [["你好", "", "世界", ""], ["ni2", "hao3", "", "shi4", "jie4", ""]]
    assert grid.xmax == pytest.approx(soundfile.info(tmp_path / "a.wav").duration)


@pytest.mark.parametrize(
    ("text", "name", "shown"),
    [
        ("甲<b>乙&丙-->丁", "a.vtt", "甲&lt;b&gt;乙&amp;丙--&gt;丁"),
        ("甲<b>乙-->丁", "a.srt", "甲＜b>乙--＞丁"),
        ('<speak>甲<break time="9ms"/>&amp;<sub alias="丙">乙</sub></speak>', "a.srt", "甲&乙"),
    ],
)
def test_the_users_text_stays_text(cli, tmp_path, text, name, shown):
    cli("say", text, "-o", "a.wav", "--subtitles", name, cwd=tmp_path)
    assert [cue[2] for cue in cues(tmp_path / name)] == [shown]


def test_a_long_sentence_is_cut_into_cues_at_its_commas(cli, tmp_path):
    clauses = [
        "今天早上我们全家一起去了公园，",
        "“那里的花开得非常漂亮”，",
        "大家都玩得特别开心也拍了很多照片。",
    ]
    cli("say", "".join(clauses), "-o", "a.wav", "--subtitles", "a.vtt", cwd=tmp_path)
    shown = [cue[2] for cue in cues(tmp_path / "a.vtt")]
    assert len(shown) > 1 and "".join(shown) == "".join(clauses)
    assert all(text[-1] in "，。" for text in shown)


def test_a_plan_file_is_timed_by_its_syllables(cli, tmp_path):
    plan = PLAN_HEADER + "pause\t100\nma1\t250\t55\t100\t150\n"
    cli("say", "--plan", "-", "-o", "a.wav", "--subtitles", "a.vtt", stdin=plan, cwd=tmp_path)
    assert cues(tmp_path / "a.vtt") == [("00:00:00.100", "00:00:00.350", "ma1")]


def test_plot_draws_a_picture(cli, tmp_path):
    assert cli("plot", "你好吗", "-o", tmp_path / "a.svg").returncode == 0
    drawn = (tmp_path / "a.svg").read_text()
    assert all(label in drawn for label in ("ni2", "hao3", "ma5", "planned", "measured"))
