"""What the page is drawn from, its edits, and the files that it saves."""

import numpy as np
import pytest
from measures import SENTENCE, praat_pitch, sound_of


def sentences(server, text, **fields):
    return server.ask("/v1/audio/sentences", {"input": text, **fields}).lines


def syllables(sentence):
    return [syllable for piece in sentence["pieces"] for syllable in piece["syllables"]]


def samples(server, text, **fields):
    got = server.ask("/v1/audio/speech", {"input": text, "response_format": "pcm", **fields})
    return np.frombuffer(got.content, "<i2") / 32768


def test_the_pieces_are_the_whole_text(server):
    (sentence,) = sentences(server, "“花儿”𠮷2024年test")
    counts = [(piece["text"], len(piece["syllables"])) for piece in sentence["pieces"]]
    assert counts[:-1] == [("“", 0), ("花儿", 1), ("”𠮷", 0), ("2024", 4), ("年", 1)]
    assert sentence["unread"] == ["𠮷"]
    assert syllables(sentence)[-1]["is_bare"] and not syllables(sentence)[-1]["levels"]


@pytest.mark.parametrize(
    "text",
    [
        f"第一章 春\r\n\r\n  {SENTENCE}你好吗？",
        '<speak>你好。<break time="1s"/><s>再见</s></speak>',
        "好" + "9" * 300,
    ],
    ids=["plain", "ssml", "run-on number"],
)
def test_sentences_asked_for_singly_make_up_the_whole(server, text):
    whole = sentences(server, text)
    starts = [each["start"] for each in whole]
    assert [sentences(server, text, sentence=start)[0] for start in starts] == whole
    parts = [samples(server, text, sentence=start) for start in starts]
    assert np.array_equal(np.concatenate(parts), samples(server, text))


def test_a_polyphone_has_its_readings_with_words(server):
    readings = sentences(server, "我一行還他")[0]["readings"]
    common = {
        character: {each["pinyin"]: each["words"] for each in own if each["is_common"]}
        for character, own in readings.items()
    }
    assert "银行" in common["行"]["hang2"] and "xing2" in common["行"]
    assert list(common["還"]) == ["hai2", "huan2"] and list(common["他"]) == ["ta1"]
    assert "我" not in readings and "一" not in readings


@pytest.mark.parametrize(
    ("text", "edit", "spoken"),
    [
        ("你好", {"index": 1, "pinyin": "hao4"}, "ni3 hao4"),
        ("你好", {"index": 1, "spoken": "hao4"}, "ni2 hao4"),
        ("很长", {"index": 1, "pinyin": "zhang3"}, "hen2 zhang3"),
        ("很，长", {"index": 1, "pinyin": "zhang3"}, "hen3 zhang3"),
        ("长短", {"index": 0, "pinyin": "zhang3"}, "zhang2 duan3"),
        ("不好", {"index": 1, "pinyin": "hao4"}, "bu2 hao4"),
    ],
)
def test_a_dictionary_reading_renews_the_sandhi_around_it(server, text, edit, spoken):
    (sentence,) = sentences(server, text, edits=[edit])
    assert " ".join(each["spoken"] for each in syllables(sentence)) == spoken


def test_a_drawn_contour_is_what_sounds(server):
    fields = {"pitch": 2, "edits": [{"index": 0, "levels": [1, 5, 2], "duration_ms": 800}]}
    (sentence,) = sentences(server, "妈", **fields)
    assert syllables(sentence)[0]["levels"][::6] == pytest.approx([1, 5, 2], abs=0.05)
    times_s, hz = praat_pitch(samples(server, "妈", **fields))
    heard = 1 + 4 * np.log(hz / sentence["low_hz"]) / np.log(
        sentence["high_hz"] / sentence["low_hz"]
    )
    assert np.median(abs(heard - np.interp(times_s, [0, 0.4, 0.8], [1, 5, 2]))) < 0.15


def test_the_plan_file_and_the_subtitles_are_those_of_the_command(cli, server, tmp_path):
    text, edits = SENTENCE + "你好！", [{"index": 15, "levels": [5, 1], "duration_ms": 700}]
    plan = server.ask("/v1/audio/plan.tsv", {"input": text, "edits": edits}).content
    said = sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan))
    assert np.array_equal(said, samples(server, text, edits=edits))
    cli("say", text, "-o", tmp_path / "a.wav", "--subtitles", tmp_path / "a.srt")
    subtitles = server.ask("/v1/audio/plan.srt", {"input": text}).content
    assert subtitles == (tmp_path / "a.srt").read_bytes()
    assert server.ask("/v1/audio/plan.vtt", {"input": text}).content.startswith(b"WEBVTT")
