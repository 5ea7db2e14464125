"""Flash cards and prompts: columns, pinyin, each row's options, and the table for Anki."""

import csv
import datetime
import io

import openpyxl
import pytest
import soundfile
from measures import assert_refused, median_hz

from tts_cli import ReadingOptions, TtsError
from tts_cli.batch.inputs import read_input
from tts_cli.batch.readings import with_readings
from tts_cli.batch.tables.columns import ColumnChoice
from tts_cli.documents.delimited import Table
from tts_cli.documents.formats.anki import import_table, parse_notes
from tts_cli.documents.opening import open_stream
from tts_cli.text.frontend import read_text

pytestmark = pytest.mark.usefixtures("gcin")


def read(content, name="a.csv", *choice):
    notes, content = [], content.encode() if isinstance(content, str) else content
    with open_stream(io.BufferedReader(io.BytesIO(content)), name, None, notes.append) as opened:
        items = read_input(opened, "", ColumnChoice(*choice), by_chapter=False).items
    return " ".join(f"{each.name}={each.text}" for each in items), " ".join(notes)


@pytest.mark.parametrize(
    ("table", "items", "told"),
    [
        ("汉字,英文\n银行,bank", "银行=银行", "column 1 (汉字)"),
        ("english;pinyin;hanzi\nrow;háng;行\nwalk;xíng;行", "行=行 行-2=行", "column 3"),
        ("HSK 1\n\nLesson,Vocab,Gloss\n1,你好！,hi", "你好=你好！", "column 2 (Vocab)"),
        ("traditional,simplified\n銀行,银行", "银行=银行", "simplified"),
        ("词语,例句\n银行,我去银行。", "银行=银行", "词语"),
        ("bank,银行,n.\nhi,你好,int.", "银行=银行 你好=你好", "column 2"),
        ("银行,bank\n你好,hello", "银行=银行 你好=你好", "column 1"),
        ("汉字,hànzì,character\n好,hǎo,good", "汉字=汉字 好=好", "column 1"),
        ("id,汉字\n7,好", "7=好", "named by column 1"),
        (
            "问候,你好\n非工作时间,您好，现在是下班时间",
            "问候=你好 非工作时间=您好，现在是下班时间",
            "named by",
        ),
        ("a,你好\nb,ni3 hao3", "a=你好 b=ni3 hao3", ""),
        ("text,note\n你好,备注", "000002=你好", ""),
        ("Prompt ID,Chinese Text,English Text\nhi,你好,Hi", "hi=你好", "named by column 1"),
        ("提示音编号,提示内容,备注\nA1,你好,主菜单\nA2,再见,结束", "A1=你好 A2=再见", "提示内容"),
        ("file_name,text\nhi,你好", "hi=你好", ""),
        ("Lesson name,汉字\nA,一\nA,二", "一=一 二=二", "column 2"),
        ("Chinese (Traditional),Chinese (Simplified)\n書,书", "书=书", "column 2"),
        ("prompt,chinese\nhi,你好", "你好=你好", "column 2"),
        ("word,sentence\n书,我看书。", "书=书", "column 1"),
        ("名字,name\n书,book", "名字=名字 书=书", "column 1"),
        ("字,character\n书,book", "字=字 书=书", "column 1"),
        ("序号,汉字,英文\n1,问题,question\n2,书,book", "问题=问题 书=书", "column 2"),
        ("你好\n中文", "000001=你好 000002=中文", ""),
    ],
)
def test_the_chinese_column_is_found_and_named(table, items, told):
    found, notes = read(table)
    assert found == items and told in notes and bool(notes) == bool(told)


@pytest.mark.parametrize(
    ("table", "lines"),
    [
        ("词汇表\n制表：王老师,,三月\n序号,词语,英文\n1,书,book\n2,笔,pen", "1, 2"),
        ("序号,中文,,英文\n,汉字,拼音,\n1,书,shū,book\n2,笔,bǐ,pen", "2"),
        ("Hanzi,English\n汉字,英文\n书,book\n笔,pen", "2"),
        ("汉字,英文\nLesson 1\n书,book\n第二课,\n汉字,英文\n笔,pen", "2, 4, 5"),
        ("My first words,\n书,book\n笔,pen", "1"),
        ("生词\n书\n笔", "1"),
    ],
)
def test_titles_captions_and_further_headers_are_named_and_not_spoken(table, lines):
    found, notes = read(table)
    assert [each[-1] for each in found.split()] == ["书", "笔"] and notes.endswith(f"line {lines}")


@pytest.mark.parametrize(
    "export",
    [
        "#deck:汉语\n#separator:tab\n# a comment\n书\tbook\n#2\n笔\tpen",
        "#html:false\n书;book\n笔;pen",
        "#separator:tab\nFront\tBack\n书\tbook\n笔\tpen",
        "<b>书</b>[sound:a.mp3]\tbook; CL:本\n笔&nbsp;\tpen",
    ],
)
def test_ankis_text_is_read_however_it_was_headed(export):
    assert read(export, "a.txt")[0] == "书=书 笔=笔"


@pytest.mark.parametrize(
    ("table", "note"),
    [
        (Table([(1, ["", "书", "book"])]), "书\tbook [sound:a.mp3]"),
        (Table([(1, ["书"])]), "书\t[sound:a.mp3]"),
        (parse_notes("#tags column:4\n书\tshū\tbook\tn", "a"), "书\tshū [sound:a.mp3]\tbook\tn"),
        (parse_notes("书\tbook [sound:a.mp3]", "a"), "书\tbook [sound:a.mp3]"),
    ],
)
def test_the_sound_goes_into_a_field_that_the_note_type_has(table, note):
    assert import_table(table, {table.rows[0][0]: "a.mp3"}).splitlines()[-1] == note


@pytest.mark.parametrize(
    "table", ["今天天气很好,我们走吧", "你好,朋友\n再见", "甲,乙,丙\n丁,戊,己"]
)
def test_an_unclear_table_asks_for_the_column(table):
    with pytest.raises(TtsError, match="--text-column"):
        read(table)


def test_columns_are_chosen_by_heading_or_number():
    table = "Key,甲栏,乙栏\nk,一,二"
    assert read(table, "a.csv", "乙栏", "key") == ("k=二", "")
    assert read("k\t一\t二", "a.txt", "2", "1") == ("k=一", "")
    assert read("tag,front,back\nk,一,二", "a.csv", "3") == ("二=二", "")
    with pytest.raises(TtsError, match=r"no column 9.*Key, 甲栏"):
        read(table, "a.csv", "9", "Key")


def test_a_sheet_saved_as_text_is_known_by_its_header_and_a_document_has_no_columns():
    assert read("汉字\t英文\n书\tbook".encode("utf-16"), "a.txt")[0] == "书=书"
    assert read("name,text\na,书", "standard input")[0] == "a=书"
    with pytest.raises(TtsError, match="no table"):
        read("<p>书", "a.html", "2")


def test_a_workbook_is_read_as_it_is_shown():
    book = openpyxl.Workbook()
    sheet = book.create_sheet("词")
    for row in (["name", "text"], [7, 0.25], [], [8.0, datetime.datetime(2024, 3, 5)]):
        sheet.append(row)
    sheet["A2"].number_format, sheet["B2"].number_format = "000", "0%"
    sheet.append(["x", "#N/A"])
    book.active.append(["别的"])
    book.active = sheet
    book.save(content := io.BytesIO())
    items, notes = read(content.getvalue(), "a.xlsx")
    assert items == "007=25% 8=2024-03-05 =" and "only the sheet 词" in notes


def test_an_anki_export_is_spoken_without_its_markup_and_goes_back_with_its_sounds(cli, tmp_path):
    (tmp_path / "deck.txt").write_text(
        "#separator:tab\n#html:true\n#guid column:1\n#deck column:2\n"
        '"#x"\t汉语\t<b>{{c1::你好::hi}}</b>&nbsp;[sound:old.mp3]\thello\ny\t汉语\t行[háng]\trow\n'
    )
    assert cli("batch", "deck.txt", "-o", "out", cwd=tmp_path).returncode == 0
    assert (tmp_path / "out/行.wav").read_bytes() != cli("say", "行", "-o", "-").stdout
    lines = (tmp_path / "out/anki-import.txt").read_text().splitlines()
    assert lines[:4] == ["#separator:tab", "#html:true", "#guid column:1", "#deck column:2"]
    assert lines[4].startswith('"#x"') and lines[4].endswith('"hello [sound:你好.wav]"')
    assert lines[5] == "y\t汉语\t行[háng]\trow [sound:行.wav]"
    assert read("你好\thello\n银行\tbank", "old.txt")[0] == "你好=你好 银行=银行"


def test_cells_stay_text_in_the_table_for_anki(cli, tmp_path):
    (tmp_path / "a.csv").write_text('name,text,note\na]&,好,"=1<b>\n2"\n')
    cli("batch", "a.csv", "-o", ".", cwd=tmp_path)
    *settings, row = csv.reader((tmp_path / "anki-import.txt").open(), delimiter="\t")
    assert settings == [["#separator:tab"], ["#html:true"]]
    assert row[2:] == ["&#61;1&lt;b&gt;<br>2", "[sound:a&#93;&amp;.wav]"]


@pytest.mark.parametrize(
    ("text", "pinyin", "spoken"),
    [
        ("行", "háng", "hang2"),
        ("行", "hang", "hang2"),
        ("长", "zhǎng, cháng", "zhang3"),
        ("你好", "Nǐ hǎo!", "ni2 hao3"),
        ("东西", "dong1xi1", "dong1 xi1"),
        ("大意", "dàyi", "da4 yi5"),
        ("还（副）", "hái", "hai2 fu4"),
        ("A行", "A háng", "ei1 hang2"),
        ("一个", "yī gè", "yi2 ge4"),
        ("3只花儿", "sān zhǐ huār", "san1 zhi3 huar1"),
        ("还有女儿", "huán yǒu nǚ'ér", "huan2 you2 nv3 er2"),
    ],
)
def test_pinyin_settles_the_reading(text, pinyin, spoken):
    (utterance,) = read_text([with_readings(text, pinyin, ReadingOptions())])
    assert " ".join(each.spoken for each in utterance.syllables) == spoken


def test_each_row_has_its_own_options_and_a_bad_one_is_reported(cli, tmp_path):
    (tmp_path / "a.csv").write_text(
        "name;text;pinyin;voice;rate;pitch;emotion\n"
        "a;行;háng;;;;\nb;行;háng;gcin;2,0;4;\nc;行;;nobody;;;\nd;行;;;9;;\ne;行;yín háng;;;;Sad\n"
    )
    done = cli("batch", "a.csv", "-o", ".", cwd=tmp_path)
    assert done.returncode == 1 and "3 made, 0 unchanged, 2 failed" in done.err
    assert "line 4" in done.err and "line 5: rate" in done.err and "does not fit" in done.err
    a, b = (soundfile.read(tmp_path / f"{name}.wav")[0] for name in "ab")
    cli("say", "hang2", "-o", tmp_path / "said.wav")
    assert len(a) == pytest.approx(soundfile.info(tmp_path / "said.wav").frames, rel=0.03)
    assert len(a) == pytest.approx(2 * len(b), rel=0.01)
    assert median_hz(b) / median_hz(a) == pytest.approx(2 ** (4 / 12), rel=0.05)


def test_a_line_with_nothing_to_say_makes_no_file(cli, tmp_path):
    done = cli(
        "batch", "-", "-o", tmp_path, "--emphasize", "好", "--emphasize", "坏", stdin="……\n好\n是"
    )
    assert done.returncode == 1 and "line 1: it has nothing to say" in done.err
    assert done.err.count("nothing is emphasized for '坏';") == done.err.count("emphasized") == 1
    assert sorted(path.name for path in tmp_path.glob("*.wav")) == ["000002.wav", "000003.wav"]


def test_chinese_names_are_made_in_an_ascii_locale(cli, tmp_path):
    (tmp_path / "a.csv").write_text("name,text\n问候,你好\n")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert cli("batch", "a.csv", "-o", ".", cwd=tmp_path, env=ascii_only).returncode == 0
    assert (tmp_path / "问候.wav").exists()


def test_a_full_disk_stops_the_batch_with_one_line(cli, tmp_path):
    (tmp_path / "000001.wav").symlink_to("/dev/full")
    assert_refused(
        cli("batch", "-", "-o", tmp_path, stdin="一\n二\n三"), "No space", "run this again"
    )
