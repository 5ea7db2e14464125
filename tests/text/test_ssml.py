import pytest

from tts_cli.errors import TtsError
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.markup.framing import MAX_SSML_CHARACTERS
from tts_cli.text.utterance import Boundary, Delivery, Utterance, Word


def read(body: str) -> list[Utterance]:
    return list(read_text([f"<speak>{body}</speak>"]))


def words(body: str) -> list[Word]:
    return [word for utterance in read(body) for word in utterance.words]


def spoken(body: str) -> str:
    return " ".join(syllable.spoken for word in words(body) for syllable in word.syllables)


@pytest.mark.parametrize(
    ("kind", "content", "normalized"),
    [
        ('"digits"', "2008", "二零零八"),
        ('"cardinal"', "110", "一百一十"),
        ('"ordinal"', "2", "第二"),
        ('"telephone"', "110", "幺幺零"),
        ('"characters"', "ok12", "O K一二"),
        ('"date" format="dmy"', "1/2/2020", "二零二零年二月一日"),
        ('"date"', "20200201", "二零二零年二月一日"),
        ('"date"', "5日", "五日"),
        ('"date"', "5", "五"),
        ('"date" format="d"', "5", "五日"),
        ('"date" format="ymd"', "2024年5月1日星期三", "二零二四年五月一日星期三"),
        ('"date" format="ymd"', "2024-05-01星期三", "二零二四年五月一日星期三"),
        ('"date"', "98年02月", "九八年二月"),
        ('"date"', "10月2号", "十月二号"),
        ('"date"', "12/25/2024", "二零二四年十二月二十五日"),
        ('"number_digit"', "120", "一二零"),
        ('"time"', "2:05", "两点零五分"),
        ('"duration" format="hms"', "02:18:00", "两小时十八分"),
        ('"duration" format="ms"', "01:30", "一分三十秒"),
        ('"punctuation"', "/", "斜杠"),
        ('"fraction"', "9/7", "七分之九"),
        ('"cardinal"', "3个", "三个"),
        ('"cardinal"', "1998年", "一千九百九十八年"),
        ('"date"', "2008~2012", "二零零八年到二零一二年"),
        ('"telephone"', "*100#", "星号幺零零井号"),
        ('"unheard-of"', "12", "十二"),
    ],
)
def test_say_as(kind: str, content: str, normalized: str) -> None:
    assert read(f"<say-as interpret-as={kind}>{content}</say-as>")[0].normalized == normalized


def test_phoneme_keeps_the_word_around_it() -> None:
    assert spoken('会<phoneme alphabet="pinyin" ph="ji3">计</phoneme>') == "kuai4 ji3"
    assert spoken('<phoneme ph="ni3 hao3">hi</phoneme>') == "ni3 hao3"


@pytest.mark.parametrize("alphabet", ["sapi", "x-microsoft-sapi"])
def test_phonemes_as_azure_writes_them(alphabet):
    body = f'等<phoneme alphabet="{alphabet}" ph="yi 2 - hui r 4">一会儿</phoneme>'
    assert spoken(body) == "deng3 yi2 huir4"


@pytest.mark.parametrize("tag", ["w", "token"])
def test_given_words_are_kept(tag):
    def cut(*parts):
        return words("".join(f"<{tag}>{part}</{tag}>" for part in parts))

    assert [word.text for word in cut("南京市", "长江", "大桥")] == ["南京市", "长江", "大桥"]
    mayor = cut("南京", "市长", "江大桥")
    assert mayor[1].syllables[1].spoken == "zhang3"
    assert all(word.boundary == Boundary.WORD for word in mayor[2:-1])
    assert "".join(word.text for word in cut("2", "个")) == "两个"


def test_what_azure_s_tools_write_for_no_change():
    (word,) = words('<prosody rate="0%" pitch="0%">你好</prosody><break time="200"/>')
    assert (word.delivery, word.pause_ms) == (Delivery(), 200)


@pytest.mark.parametrize("size", [1, 5, 1000])
def test_several_documents_on_one_line(size):
    text = "<speak>好</speak><speak>走</speak> <speak>来</speak>\r\n<speak>去</speak><!-- end -->"
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert [text[each.start] for each in read_text(chunks)] == list("好走来去")


def test_sub_and_entities_keep_their_spans() -> None:
    document = '<speak>我&amp;<sub alias="世卫">WHO</sub></speak>'
    (utterance,) = read_text([document])
    assert utterance.is_ssml
    found = [document[each.start : each.end] for each in utterance.syllables]
    assert (utterance.normalized, found) == ("我和世卫", ["我", "&amp;", "WHO", "WHO"])


def test_breaks() -> None:
    body = '<break time="1s"/>你好<break time="250ms"/>世界。<break strength="strong"/>再见'
    assert read(body)[0].leading_pause_ms == 1000
    assert [word.pause_ms for word in words(body)] == [250, 600, None]
    assert words('<s>好</s> <break time="2s"/> <s>走</s>')[0].pause_ms == 2000
    assert read('<break time="1s"/>')[0].leading_pause_ms == 1000


def test_paragraphs_and_sentences() -> None:
    endings = [word.boundary for word in words("<p><s>好</s>\n<s>走</s></p><p>来\n了</p>")]
    assert endings[:2] == [Boundary.SENTENCE, Boundary.PARAGRAPH]
    assert len(read("<p>来\n了</p>")) == 1


def test_deliveries_nest_and_end() -> None:
    body = (
        '<voice name="chen"><prosody rate="150%" pitch="+2st" volume="-6dB">你好'
        '<prosody pitch="+1st"><emphasis level="strong">世界</emphasis></prosody>'
        "</prosody></voice>再见"
    )
    outer, inner, plain = (word.delivery for word in words(body))
    assert (outer.rate, outer.pitch_semitones, outer.voice) == (1.5, 2, "chen")
    assert outer.volume == pytest.approx(0.5, abs=0.01)
    assert (inner.pitch_semitones, inner.emphasis, plain) == (3, 2, Delivery())


def test_emphasis_may_cut_a_word() -> None:
    found = words("银<emphasis>行</emphasis>")
    assert [(w.syllables[0].spoken, w.delivery.emphasis) for w in found] == [
        ("yin2", 0),
        ("hang2", 1),
    ]


def test_unknown_elements_are_read_through_and_descriptions_are_not() -> None:
    assert spoken('<x:y>你</x:y><audio src="a.wav"><desc>铃声</desc>来</audio>') == "ni3 lai2"


def test_fragments_declarations_and_several_documents() -> None:
    assert next(read_text(["好<break/>"], ReadingOptions(ssml=True))).words[0].pause_ms == 300
    text = '<?xml version="1.0" encoding="GBK"?>\n<speak>好</speak>\n<speak>走</speak>\n'
    assert [utterance.text for utterance in read_text(text)] == ["好", "走"]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("<speak>\n你好</s></speak>", "line 2, column 5: mismatched tag"),
        ("<speak>你 & 我</speak>", "line 1, column 11"),
        ('<!DOCTYPE speak [<!ENTITY a "好">]><speak>&a;</speak>', "entity definitions"),
        ('<speak><break time="soon"/></speak>', "column 8: <break>: time='soon'"),
        ('<speak><break time="61s"/></speak>', "at most 60s"),
        ('<speak><prosody rate="quick">好</prosody></speak>', "rate='quick'"),
        ("<speak><sub>好</sub></speak>", "add the attribute alias"),
        ('<speak><phoneme ph="xyz">好</phoneme></speak>', "is not pinyin"),
        ('<speak><phoneme alphabet="ipa" ph="a">好</phoneme></speak>', "use pinyin"),
        ("<speak>" + "<s>" * 70, "nested over 64"),
        pytest.param("<speak>" + "好" * MAX_SSML_CHARACTERS, "1,000,000 characters", id="large"),
    ],
)
def test_bad_documents(document: str, message: str) -> None:
    with pytest.raises(TtsError, match=message):
        list(read_text([document]))
