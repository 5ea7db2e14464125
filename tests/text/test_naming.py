import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tts_cli import ReadingOptions, TtsError
from tts_cli.text.folding import INVISIBLE, fold
from tts_cli.text.frontend import read_line


def said(text, **options):
    utterances = read_line(text, ReadingOptions(**options))
    return "".join(word.text for each in utterances for word in each.words)


@pytest.mark.parametrize(
    ("level", "words"),
    [
        ("none", "他说好走"),
        ("some", "他说好竖线走"),
        ("most", "他说冒号左引号好右引号竖线走"),
        ("all", "他说冒号左引号好右引号竖线走省略号句号"),
    ],
)
def test_punctuation_levels(level, words):
    assert said("他说：“好”|走……。", punctuation=level) == words


def test_numbers_keep_their_marks_and_rows_of_marks_are_counted():
    assert said("3.5 ======", punctuation="all") == "三点五六个等号"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("张", "张紧张的张"),
        ("章", "章文章的章"),
        ("她", "她女字旁的她"),
        ("銀", "銀银行的銀繁体"),
        ("髮", "髮头发的髮繁体"),
        ("Ab 1*", "大写AB空格一星号"),
        ("é", "E带锐音符"),
        ("ね", "平假名ne"),
        ("👍", "拇指向上表情"),
        ("⇒", "向右双箭头"),
        ("龮", "汉字编码九FAE"),
        ("\ue000", "字符编码E零零零"),
    ],
)
def test_spelling(text, words):
    assert said(text, spell=True) == words


def test_a_spelled_character_has_one_reading_throughout():
    (utterance,) = read_line("长", ReadingOptions(spell=True))
    assert [each.spoken for each in utterance.syllables].count("chang2") == 3


def test_what_would_be_silence_is_named():
    assert said("，", name_unread=True) == "逗号"
    assert said("好，👍", name_unread=True) == "好拇指向上表情"
    assert said("见[2]", name_unread=True) == "见二"
    assert said("👩\u200d💻", name_unread=True) == "女程序员表情"
    assert said("他说Здравствуйте", name_unread=True) == "他说西里尔文"


@settings(max_examples=500)
@given(st.characters(exclude_categories=["C", "Z"]))
def test_every_printable_character_has_a_name(character):
    assert said(character, spell=True)
    assert said(character, name_unread=True) or fold(character) == INVISIBLE


def test_an_unknown_level_is_refused():
    with pytest.raises(TtsError, match="none, some, most, all"):
        ReadingOptions(punctuation="many")
