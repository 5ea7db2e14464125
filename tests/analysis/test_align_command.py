import json

import numpy as np
import parselmouth
import pytest
import soundfile
from measures import SENTENCE, assert_refused
from parselmouth.praat import call

from tts_cli import Synthesizer
from tts_cli.analysis.alignment.confidence import SyllableTimes, drop_chance_matches, find_anchors
from tts_cli.analysis.alignment.forced_alignment import align, sentences_to_align
from tts_cli.analysis.alignment.frame_stream import extract_frames
from tts_cli.building.banks.script import script_sentences
from tts_cli.text.frontend import read_text

pytestmark = pytest.mark.usefixtures("gcin")
TEXTS = list(script_sentences().values())


def aligned(cli, recording, *text, **options):
    done = cli("align", recording, *text, "-o", recording.with_suffix(".json"), **options)
    assert done.returncode == 0, done.err
    return json.loads(recording.with_suffix(".json").read_text(encoding="utf-8")), done.err


def recorded(cli, path, text):
    """With the true times."""
    cli("say", text, "-o", path, "--timings", path.with_suffix(".true.json"))
    return json.loads(path.with_suffix(".true.json").read_text(encoding="utf-8"))


def edges_ms(spans):
    return np.array([[span["start_ms"], span["end_ms"]] for span in spans])


@pytest.mark.parametrize("faster", [1, 1.2])
def test_boundaries_are_found_also_for_a_smaller_speaker(cli, tmp_path, faster):
    text = "".join(TEXTS[:8])
    truth = recorded(cli, tmp_path / "a.wav", text)
    soundfile.write(
        tmp_path / "a.wav", soundfile.read(tmp_path / "a.wav")[0], round(24000 * faster)
    )
    found, complaints = aligned(cli, tmp_path / "a.wav", text)
    assert not complaints and not found["disagreements"]
    assert [each["text"] for each in found["words"]] == [each["text"] for each in truth["words"]]
    errors_ms = np.abs(edges_ms(found["syllables"]) - edges_ms(truth["syllables"]) / faster)
    assert np.median(errors_ms) <= 15 and np.percentile(errors_ms, 95) < 70
    assert [each["text"] for each in found["phones"][:4]] == ["q", "ing", "ch", "en"]


@pytest.mark.real_speaker
def test_deletions_and_insertions_in_a_long_reading_are_reported(cli, tmp_path):
    said = [*TEXTS[:5], *TEXTS[30:36], SENTENCE, *TEXTS[36:41], *TEXTS[42:46]]
    truth = recorded(cli, tmp_path / "a.flac", "".join(said))
    found, complaints = aligned(cli, tmp_path / "a.flac", stdin="\n".join(TEXTS[:46]))
    # About one sentence in ten gets a false alarm.
    passage, added, line = (d for d in found["disagreements"] if "otherwise" not in d["text"])
    assert passage["text"].startswith("not said: " + TEXTS[5][:5]) and passage["text"].endswith(
        TEXTS[29][-5:-1]
    )
    assert line["text"] == f"not said: {TEXTS[41][:-1]}" and added["text"] == "not in the text"
    start_ms = next(each["start_ms"] for each in truth["words"] if each["text"] == "今天")
    assert added["start_ms"] == pytest.approx(start_ms, abs=200)
    assert len(complaints.splitlines()) == len(found["disagreements"]) <= 4
    assert edges_ms(found["words"])[-1] == pytest.approx(edges_ms(truth["words"])[-1], abs=60)


def spoken(*texts):
    return np.concatenate([chunk.samples for chunk in Synthesizer("gcin").speak("".join(texts))])


@pytest.mark.real_speaker
def test_opening_music_is_neither_aligned_nor_adapted_to():
    times_s = np.arange(8 * 24000) / 24000
    phases = 2 * np.pi * np.cumsum(220 * 2 ** (np.floor(2 * times_s) * 5 % 12 / 12)) / 24000
    music = sum(0.1 * np.sin(k * phases) / k for k in range(1, 9)) * np.exp(-2 * (times_s % 0.5))
    samples = np.concatenate([music, np.zeros(12000), spoken(*TEXTS[:3])]).astype(np.float32)
    found = align(extract_frames(samples), sentences_to_align(read_text(["".join(TEXTS[:3])])))
    assert found.is_timed.all() and found.syllable_times_ms[0, 0] == pytest.approx(8500, abs=80)
    assert found.disagreements[0].kind == "not in the text"


def test_a_few_syllables_after_skipped_text_are_no_anchor():
    def times_of(pattern):
        """A # is said, and a + is said after some other voice."""
        is_said = np.array([mark != "." for mark in pattern])
        ends = np.cumsum([{".": 0, "#": 40, "+": 140}[mark] for mark in pattern])
        return SyllableTimes(is_said, ends - 40 * is_said, ends), np.ones(ends[-1], bool)

    assert find_anchors(*times_of("#####" + "." * 20 + "######")) == [range(5)]
    assert find_anchors(*times_of("." * 20 + "#" * 10)) == [range(20, 30)]
    assert find_anchors(*times_of("###+##+###+#")) == []
    assert drop_chance_matches(*times_of("###......+##......###")).sum() == 6
    assert drop_chance_matches(*times_of("###......###......###")).sum() == 9


def test_a_changed_word_is_named_and_keeps_its_place(cli, tmp_path):
    recorded(cli, tmp_path / "a.wav", SENTENCE)
    found, complaints = aligned(cli, tmp_path / "a.wav", SENTENCE.replace("公园", "超市"))
    assert "said otherwise: " in complaints and complaints.endswith("超市\n")
    assert len(found["syllables"]) == 14


def test_a_recording_may_come_from_a_pipe(cli, tmp_path):
    sound = cli("say", "你好世界", "-o", "-").stdout
    cli("align", "-", "你好世界", "-o", tmp_path / "a.srt", stdin=sound)
    assert "你好世界" in (tmp_path / "a.srt").read_text("utf-8")
    assert "jie4\t" in cli("plan", "你好世界", "--from-audio", "-", stdin=sound).out


def test_text_beside_the_recording_gives_a_textgrid_and_subtitles(cli, tmp_path):
    samples = spoken(SENTENCE, "他花了25元。")
    soundfile.write(tmp_path / "a.ogg", np.pad(samples, 24000), 24000)
    (tmp_path / "a.txt").write_text(SENTENCE + "\n他花了25元。", encoding="gbk")
    for name in ("a.TextGrid", "a.srt", "a.vtt"):
        assert cli("align", tmp_path / "a.ogg", "-o", tmp_path / name).returncode == 0
    grid = parselmouth.read(str(tmp_path / "a.TextGrid"))
    names = [call(grid, "Get tier name", tier) for tier in range(1, 5)]
    assert names == ["words", "syllables", "phones", "disagreements"]
    assert [call(grid, "Get label of interval", tier, 2) for tier in (1, 2, 3)] == [
        "今天",
        "jin1",
        "j",
    ]
    start_ms = round(1000 * call(grid, "Get end time of interval", 1, 1))
    assert abs(start_ms - 1000) <= 40
    for name in ("a.srt", "a.vtt"):
        assert "\n他花了25元。\n" in (tmp_path / name).read_text(encoding="utf-8")


def test_bad_input_is_refused_and_leaves_no_file(cli, tmp_path):
    sound, out = tmp_path / "a.wav", tmp_path / "out.json"
    recorded(cli, sound, "".join(TEXTS[:3]))
    soundfile.write(tmp_path / "quiet.wav", np.zeros(24000), 24000)
    soundfile.write(tmp_path / "empty.wav", np.zeros(0), 24000)
    assert_refused(cli("align", sound, "".join(TEXTS[50:53]), "-o", out), "does not say")
    assert_refused(cli("align", sound, "-o", out), "text")
    assert_refused(cli("align", sound, "gone.docx", "-o", out), "cannot read")
    assert_refused(cli("align", sound, "你好", "-o", tmp_path / "out.doc"), ".srt")
    assert_refused(cli("align", tmp_path / "quiet.wav", "你好", "-o", out), "no voice")
    assert_refused(cli("align", tmp_path / "empty.wav", "你好", "-o", out), "no sound")
    assert not out.exists()
