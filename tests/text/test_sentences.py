from collections.abc import Iterator

import pytest

from tts_cli.text.frontend import read_line, read_text
from tts_cli.text.utterance import Boundary
from tts_cli.text.utterance_builder import MAX_SYLLABLES


def phrases(text: str, boundary: Boundary) -> list[str]:
    (utterance,) = read_line(text)
    marked = (word.text + "|" * (word.boundary >= boundary) for word in utterance.words)
    return "".join(marked).split("|")[:-1]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("你好。再见！", ["你好。", "再见！"]),
        ("他问：“走吗？”我点头。", ["他问：“走吗？”", "我点头。"]),
        ("喊着“加油！”的人来了。", ["喊着“加油！”的人来了。"]),
        ("读过《你好！世界》吗", ["读过《你好！世界》吗"]),
        ("涨了3.5倍. Dr. Li来了", ["涨了3.5倍.", "Dr. Li来了"]),
        ("他在银\n行工作。", ["他在银\n行工作。"]),
        ("春天\n今年的春天来得特别早。", ["春天", "今年的春天来得特别早。"]),
        ("苹果\n香蕉\n橘子", ["苹果", "香蕉", "橘子"]),
        ("松下问童子\n言师采药去", ["松下问童子", "言师采药去"]),
    ],
)
def test_sentences(text: str, sentences: list[str]) -> None:
    assert [utterance.text for utterance in read_text([text])] == sentences


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("窗外的雨一直下个不停，我们只好留在屋里\n看书。", 1),
        ("天晴了。我们出\n门。大家都很开\n心。", 3),
        ("关于开展秋季安全生产大检查工作的通知\n根据上级要求，现将有关事项通知如下。", 2),
        ("- 先把水烧开，再放入洗好的青菜和豆腐\n- 加盐", 2),
        ("# 这是一个相当长的标题，比下面的正文还要长\n正文。", 2),
    ],
)
def test_only_full_lines_of_prose_are_joined(text: str, count: int) -> None:
    assert len(list(read_text([text]))) == count


def test_a_wrapped_word_is_read_whole() -> None:
    (utterance,) = read_text(["他在银\n行工作。"])
    assert (utterance.syllables[3].spoken, utterance.syllables[3].start) == ("hang2", 4)


def test_a_line_end_is_a_paragraph() -> None:
    endings = [each.words[-1].boundary for each in read_text(["好。走。\n来。"])]
    assert endings == [Boundary.SENTENCE, Boundary.PARAGRAPH, Boundary.PARAGRAPH]


def test_a_quiet_pipe_releases_whole_lines_only() -> None:
    events = []

    def pipe() -> Iterator[str]:
        yield from ("你好\n再", "")
        events.append("more input")
        yield "见\n"

    for utterance in read_text(pipe()):
        events.append(utterance.text)
    assert events == ["你好", "more input", "再见"]


def test_endless_text_is_read_lazily() -> None:
    endless = iter(lambda: "没有标点的文字", None)
    assert next(read_text(endless)).text.startswith("没有标点")


@pytest.mark.parametrize("unit", ["我们去银行", "7", "一二", "a", "ABC "])
def test_run_on_text_is_split_and_nothing_is_lost(unit: str) -> None:
    text = unit * 600
    utterances = list(read_line(text))
    assert max(len(utterance.syllables) for utterance in utterances) <= MAX_SYLLABLES
    covered = {at for u in utterances for s in u.syllables for at in range(s.start, s.end)}
    assert len(covered) == len(text.replace(" ", ""))


def test_prosodic_words_carry_their_clitics() -> None:
    found = phrases("我的朋友买了三本书", Boundary.PROSODIC_WORD)
    assert found == ["我的", "朋友", "买了", "三本书"]


def test_a_long_clause_has_a_phrase_break() -> None:
    found = phrases("这家公司的新产品已经在全国各地陆续上市", Boundary.PHRASE)
    assert found[0] == "这家公司的新产品"
    assert max(map(len, found)) <= 13


def test_no_phrase_break_falls_inside_a_number() -> None:
    found = phrases("全市去年一共生产了1234567辆汽车", Boundary.PHRASE)
    assert any("一百二十三万四千五百六十七辆" in phrase for phrase in found)


@pytest.mark.parametrize(
    ("text", "mood"),
    [
        ("下雨了。", "statement"),
        ("你去吗", "question"),
        ("他走了？", "question"),
        ("你去哪儿？", "wh-question"),
        ("你去不去？", "wh-question"),
        ("太美了！", "exclamation"),
        ("快跑！", "command"),
        ("请勿吸烟。", "command"),
    ],
)
def test_mood(text: str, mood: str) -> None:
    assert next(read_line(text)).mood == mood
