from pathlib import Path

import pytest

from tts_cli.errors import TtsError
from tts_cli.text.frontend import ReadingOptions, options_fingerprint, read_line


def options_with(folder: Path, rows: str, encoding: str = "utf-8") -> ReadingOptions:
    path = folder / "words.txt"
    path.write_bytes(rows.encode(encoding))
    return ReadingOptions(dictionaries=(path,))


def spoken(text: str, options: ReadingOptions) -> str:
    return " ".join(each.spoken for line in read_line(text, options) for each in line.syllables)


@pytest.mark.parametrize(
    "row",
    [
        "银行\tyin2 xing2",
        "银行 yín xíng",
        "银行 = yin2xing2  # a note",
        "word,pinyin\r\n银行,yin2 xing2,\r\n,,",
        "sep=,\n银行,,yin2 xing2,a note",
        '"银行";"yin2 xing2"',
        "# a note\n\n銀行\u3000yin2 xing2",
    ],
)
def test_row_forms(tmp_path: Path, row: str) -> None:
    assert spoken("去银行", options_with(tmp_path, row)) == "qu4 yin2 xing2"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_encodings(tmp_path: Path, encoding: str) -> None:
    assert spoken("银行", options_with(tmp_path, "银行\tyin2 xing2\n", encoding)) == "yin2 xing2"


def test_a_replacement_is_read_as_text_and_keeps_the_span(tmp_path: Path) -> None:
    (utterance,) = read_line("用k8s吧", options_with(tmp_path, "k8s\t2个容器"))
    assert utterance.normalized == "用两个容器吧"
    assert [(each.start, each.end) for each in utterance.syllables[3:]] == [(1, 4), (1, 4), (4, 5)]


def test_entries_win_over_numbers_and_the_longest_wins(tmp_path: Path) -> None:
    options = options_with(tmp_path, "360\t三六零\n行\thang2\n行走\txing4 zou4")
    assert spoken("360，行走，行", options) == "san1 liu4 ling2 xing4 zou4 hang2"
    assert next(read_line("3600", options)).normalized == "三千六百"


def test_latin_entries_match_whole_words(tmp_path: Path) -> None:
    options = options_with(tmp_path, "IT\t信息技术\nvim\t编辑器")
    assert next(read_line("IT，it，ITEM，Vim", options)).normalized == "信息技术，it，ITEM，编辑器"


def test_third_tone_sandhi_applies(tmp_path: Path) -> None:
    assert spoken("朴好", options_with(tmp_path, "朴好 pu3 hao3")) == "pu2 hao3"


def test_an_edit_takes_effect_at_once(tmp_path: Path) -> None:
    options = options_with(tmp_path, "行 hang2")
    before = spoken("行", options), options_fingerprint(options)
    options_with(tmp_path, "行 hang4")
    assert (before[0], spoken("行", options)) == ("hang2", "hang4")
    assert options_fingerprint(options) != before[1]


def test_the_users_own_is_always_read(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    assert spoken("好", ReadingOptions()) == "hao3"  # loads the lexicon from the usual place
    monkeypatch.setenv("MANDARIN_TTS_HOME", str(tmp_path))
    (tmp_path / "dictionary.txt").write_text("好 hao4\n行 hang2", encoding="utf-8")
    assert spoken("好行", options_with(tmp_path, "行 xing4")) == "hao4 xing4"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("银行", "needs a word"),
        ("银行 yin2 hang9", "'hang9' is not pinyin"),
        ("银行 yin2 xyz2", "'xyz2' is not pinyin"),
        ("银行 yin2", "2 characters but 1 syllables"),
        ("yin2 hang2,银行", "the pinyin stands first"),
        ("银行 yin hang", "no tones"),
        ("长" * 51 + " 长", "within 50"),
    ],
)
def test_bad_rows_are_reported(tmp_path: Path, row: str, cause: str) -> None:
    with pytest.raises(TtsError, match=f"words.txt, line 2: .*{cause}"):
        options_fingerprint(options_with(tmp_path, f"好 hao3\n{row}"))


@pytest.mark.parametrize("row", ["\\#\t井字", "#\t井字"])
def test_a_dictionary_can_name_the_hash(tmp_path, row):
    assert spoken("好#", options_with(tmp_path, row)) == "hao2 jing3 zi4"
