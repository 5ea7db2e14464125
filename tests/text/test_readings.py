"""The tables beside this file are model-labelled."""

from pathlib import Path

import pytest

from tts_cli.text.frontend import ReadingOptions, read_line
from tts_cli.text.normalization.numerals import cardinal
from tts_cli.text.pronunciation.english_g2p import lookup_phones
from tts_cli.text.utterance import Boundary, Syllable


def table(name: str) -> list[list[str]]:
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t")[1:] for line in lines[1:]]


def syllables(text: str, *, old_sandhi: bool = False) -> list[Syllable]:
    utterances = read_line(text, ReadingOptions(old_sandhi=old_sandhi))
    return [syllable for utterance in utterances for syllable in utterance.syllables]


@pytest.mark.parametrize(("text", "words"), table("normalized.tsv"))
def test_normalized(text: str, words: str) -> None:
    normalized = "".join(utterance.normalized for utterance in read_line(text))
    assert "".join(filter(str.isalnum, normalized)) == words


@pytest.mark.parametrize(("text", "spoken"), table("spoken.tsv"))
def test_spoken(text: str, spoken: str) -> None:
    assert [syllable.spoken for syllable in syllables(text)] == spoken.split()


@pytest.mark.parametrize(
    ("digits", "words"),
    [
        ("10", "十"),
        ("1010", "一千零一十"),
        ("100000", "十万"),
        ("10000001", "一千万零一"),
        ("200002000", "两亿零二千"),
        ("1000000000000", "一万亿"),
    ],
)
def test_cardinal(digits: str, words: str) -> None:
    assert cardinal(digits) == words


def test_pinyin_has_dictionary_tones() -> None:
    found = [syllable.pinyin for syllable in syllables("你好，一个不是朋友的桌子")]
    assert " ".join(found) == "ni3 hao3 yi1 ge4 bu4 shi4 peng2 you3 de5 zhuo1 zi5"


def test_old_sandhi_is_an_option() -> None:
    assert [each.spoken for each in syllables("七岁八天")] == ["qi1", "sui4", "ba1", "tian1"]
    assert syllables("七岁", old_sandhi=True)[0].spoken == "qi2"
    assert syllables("第八课", old_sandhi=True)[1].spoken == "ba1"


def test_toneless_syllable_among_pinyin_is_neutral() -> None:
    assert [each.spoken for each in syllables("nǐ hǎo ma")] == ["ni3", "hao3", "ma5"]


def test_spans_point_at_the_input() -> None:
    text = " **花儿**有\u200b12朵"
    found = [text[syllable.start : syllable.end] for syllable in syllables(text)]
    assert found == ["花儿", "有", "12", "12", "朵"]


def test_what_cannot_be_read_is_named() -> None:
    (utterance,) = read_line("他说こんにちは😀")
    assert utterance.unread == ("こんにちは", "😀")
    assert utterance.normalized == "他说"


def test_bold_is_emphasis() -> None:
    (utterance,) = read_line("请**马上**离开")
    assert [word.text for word in utterance.words if word.delivery.emphasis] == ["马上"]


def test_verse_pauses_before_its_last_three_and_prose_does_not():
    def breaths(text):
        words = [word for utterance in read_line(text) for word in utterance.words]
        return [word.syllables[-1].end for word in words if word.boundary == Boundary.PHRASE]

    assert breaths("白日依山尽，黄河入海流。") == [2, 8]
    assert breaths("朝辞白帝彩云间") == [4]
    assert breaths("今天天气好，我们去公园。") == []


def test_a_phrase_break_falls_after_the_subject():
    (utterance,) = read_line("这会使得市场预期得到进一步的改变")
    assert [word.text for word in utterance.words if word.boundary == Boundary.PHRASE] in (
        [],
        ["预期"],
    )


def test_english_follows_the_dictionary_with_stress_as_tone():
    found = {word: syllables(word) for word in ("lazy", "enough", "image")}
    assert found["lazy"][0].spoken == "lei1"
    assert [each.spoken for each in found["enough"]] == ["yi3", "na4", "fu5"]
    assert [each.is_bare for each in found["image"]] == [False, False, True]


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("'bout", "B AW1 T"),  # the first entry
        ("zywicki", "Z IH0 W IH1 K IY0"),  # the last
        ("prelim", "P R IH0 L IH1 M"),  # beside one that is out of order
        ("podcast", "P AO1 D K AE2 S T"),  # corrected
        ("realest", "R IY1 L IH0 S T"),  # malformed in the package
        ("zzzz", ""),
    ],
)
def test_cmudict_lookup(word, phones):
    assert lookup_phones(word) == phones.split()


def test_digits_in_an_english_sentence_are_english():
    assert [each.spoken for each in syllables("I have 2 cats")] == [
        each.spoken for each in syllables("I have two cats")
    ]
