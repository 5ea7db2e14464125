import re
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from opencc import OpenCC

from tts_cli.documents.decoding import decode_bytes
from tts_cli.errors import TtsError
from tts_cli.language.lexicon import lexicon
from tts_cli.language.pinyin import split_syllable
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance

quick = settings(derandomize=True, deadline=None, max_examples=200, database=None)
PIECES = [
    *"0125.:-/~+=%¥$℃()（）*#@^²①Ⅲ½ \n，。！“”一不儿得地了行长好年月第万花乾著😀\u200b\u0301",
    *("2024", "12", "kg", "ni3", "hǎo", "USB", "www.a.com", "**", "(hang2)", "开开心心", "e", "x"),
]
TAGS = [
    *(
        "<break/>",
        "<s>好</s>",
        "<p/>",
        "&amp;",
        "&#20320;",
        "<![CDATA[<]]>",
        "银行。",
        "1",
        " ",
        "\n",
    ),
    '<sub alias="你。好">2</sub>',
    '<sub alias="空"/>',
    "<emphasis>花</emphasis>儿",
    '<phoneme ph="nar3">哪儿</phoneme>',
    '<say-as interpret-as="characters">a1</say-as>',
]
texts = st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join)


def assert_sound(text: str, utterances: list[Utterance]) -> None:
    syllables = [syllable for utterance in utterances for syllable in utterance.syllables]
    for syllable in syllables:
        assert 0 <= syllable.start < syllable.end <= len(text)
        assert split_syllable(syllable.spoken).base == split_syllable(syllable.pinyin).base
    for left, right in pairwise(syllables):
        assert left.start <= right.start and left.end <= right.end
    for utterance in utterances:
        assert text.startswith(utterance.text, utterance.start)
        assert all(word.syllables for word in utterance.words)


@quick
@given(texts)
def test_any_text_is_read(text: str) -> None:
    assert_sound(text, list(read_text([text])))


@quick
@given(st.lists(st.sampled_from(TAGS), max_size=12).map("".join))
def test_any_well_formed_ssml_is_read(text: str) -> None:
    assert_sound(text, list(read_text([text], ReadingOptions(ssml=True))))


@quick
@given(texts, st.integers(1, 7))
def test_chunking_changes_nothing(text: str, size: int) -> None:
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert list(read_text(chunks)) == list(read_text([text]))


_NUMBER_CASES = Path(__file__).with_name("normalized.tsv").read_text(encoding="utf-8")
_REGIONS = [OpenCC(name).convert for name in ("s2t", "s2tw", "s2hk")]


@quick
@given(st.lists(st.sampled_from(re.findall("\t(.*)\t", _NUMBER_CASES)), min_size=1, max_size=4))
def test_traditional_text_is_read_as_simplified_is(clauses):
    def reading(text):
        utterances = list(read_text([text]))
        return [
            (word.boundary, word.syllables) for utterance in utterances for word in utterance.words
        ]

    simplified = lexicon().simplify("，".join(clauses))
    for convert in _REGIONS:
        assert reading(convert(simplified)) == reading(simplified)


@quick
@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_clear_error(data: bytes) -> None:
    with suppress(TtsError):
        assert "\r" not in decode_bytes(data, name="input")
