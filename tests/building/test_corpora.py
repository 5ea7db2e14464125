"""Folders as people have them."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tts_cli import ReadingOptions, TtsError
from tts_cli.analysis.transcripts import parse_transcript
from tts_cli.building.corpus.finding import find_entries

ONE, TWO = "你好，世界。", "“再见”他说"
CV_HEAD = "client_id\tpath\tsentence\tup_votes\n"


def found(folder, recordings, files, encoding="utf-8", source=""):
    for name, text in (dict.fromkeys(recordings.split(), "") | files).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode(encoding))
    return find_entries([folder / source])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
@pytest.mark.parametrize(
    ("recordings", "files"),
    [
        (
            "wavs/a.wav wavs/b.wav",
            {"metadata.csv": f'a|"hi|{ONE}\nb|"x" y|{TWO}\n', "README": "a b"},
        ),
        ("a.flac b.flac", {"metadata.csv": f"a | {ONE}\r\nb | {TWO}"}),
        ("a.wav b.WAV", {"list.csv": f"My sheet;\n文本;文件名\n{ONE};a.wav\n{TWO};B\n"}),
        ("x/a.ogg x/b.ogg", {"list.tsv": f"C:\\old\\a.wav\t{ONE}\n\nx/b.ogg\t{TWO}\n"}),
        ("a.wav b.wav", {"transcript/all.txt": f"a {ONE}\nb  {TWO}\n"}),
        ("a.wav b.wav", {"all.txt": f"a：{ONE}\nB: {TWO}\n", "0-times.txt": "a 1.5\nb 2\n"}),
        ("a.wav b.wav", {"t.csv": f"id,音频,text\n1,a.wav,{ONE}\n2,b.wav,{TWO}\n"}),
        ("a.wav b.wav", {"t.txt": f"# note\na\t{ONE}\n\tni3 hao3\nb\t{TWO}\n\tzai4 jian4\n"}),
        ("wav/a.wav wav/b.wav", {"txt/A.txt": ONE, "txt/b.txt": TWO, "utt2spk": "a x\nb y\n"}),
        ("a.wav b.mp3 ._a.wav", {"a.txt": ONE, "b.lab": TWO, "notes.txt": "nothing, really"}),
        (
            "clips/a.mp3 clips/b.mp3 clips/c.mp3",
            {
                "validated.tsv": f"{CV_HEAD}x\ta.mp3\t{ONE}\t2\nx\tb.mp3\t{TWO}\t2\n",
                "other.tsv": f"{CV_HEAD}x\tc.mp3\t不\t0\n",
            },
        ),
    ],
)
def test_each_layout_gives_its_sentences(tmp_path, recordings, files, encoding):
    entries, problems = found(tmp_path, recordings, files, encoding)
    assert [(each.recording.stem, each.text) for each in entries] == [("a", ONE), ("b", TWO)]
    assert not problems and len({each.speaker for each in entries}) == 1


@pytest.mark.parametrize(
    ("name", "listing", "texts"),
    [
        ("metadata.csv", "01|好,啊|好,啊\n02|走,吧|走,吧\n", ["好,啊", "走,吧"]),
        ("t.csv", "name,text,speaker\n01,好,啊,甲\n02,走,甲\n", ["好,啊", "走"]),
        ("t.csv", "1,好,啊\n2,走\n", ["好,啊", "走"]),
        ("t.tsv", 'path\tsentence\n01.wav\t"好\n02.wav\t走"\n', ['"好', '走"']),
        ("t.txt", "01 ni3 hao3\n02\tzou3\n", ["ni3 hao3", "zou3"]),
    ],
)
def test_marks_in_a_text_stay_there_and_lost_zeros_do_no_harm(tmp_path, name, listing, texts):
    entries, problems = found(tmp_path, "01.wav 02.wav", {name: listing})
    assert [each.text for each in entries] == texts and not problems


def test_a_sheet_is_a_list(tmp_path):
    book = openpyxl.Workbook()
    for row in (["录音"], ["编号", "文本"], [1, ONE], [2, TWO]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    entries, problems = found(tmp_path, "001.wav 002.wav ~$list.xlsx", {})
    assert [each.text for each in entries] == [ONE, TWO] and not problems


def test_a_second_spelling_of_the_text_is_no_speaker(tmp_path):
    listing = "a|早|早\nb|晚|晚\nc|早|早\nd|晚|晚\n"
    entries, _ = found(tmp_path, "a.wav b.wav c.wav d.wav", {"metadata.csv": listing})
    assert len({each.speaker for each in entries}) == 1


@pytest.mark.parametrize("text", ["知 zi1 道 dao4 。", "知道。\nzi1 dao4\n"])
def test_pinyin_with_the_characters_is_not_said_twice(text):
    assert [each.spoken for each in parse_transcript(text, ReadingOptions()).syllables] == [
        "zi1",
        "dao4",
    ]


@pytest.mark.parametrize(
    ("recordings", "source", "words"),
    [("c.zip", "c.zip", "unpack"), ("x/a.wav", "y", "holds no WAV"), ("y/b.wav", "y", "b.wav")],
)
def test_a_corpus_that_gives_nothing_is_told_why(tmp_path, recordings, source, words):
    with pytest.raises(TtsError, match=words):
        found(tmp_path, recordings, {"y/t.txt": "a 好"}, source=source)


@pytest.mark.parametrize(
    ("recordings", "files"),
    [
        (
            "1.wav 2.wav 3.wav 4.wav",
            {"t.csv": "1,早上好,甲,中性\n2,晚安,甲,高兴\n3,你好,乙,中性\n4,再见,乙,Joy"},
        ),
        (
            "a/neutral/1.wav a/happy/1.wav b/neutral/1.wav b/happy/1.wav",
            {
                "t.csv": "name,speaker,emotion,text\n1,a,neutral,早\n1,a,happy,晚\n"
                "1,b,neutral,好\n1,b,happy,见"
            },
        ),
    ],
)
def test_speakers_and_emotions_are_read(tmp_path, recordings, files):
    entries, _ = found(tmp_path, recordings, files, source="t.csv")
    assert [each.recording for each in entries] == [tmp_path / name for name in recordings.split()]
    assert [each.emotion for each in entries] == ["neutral", "joyful"] * 2
    assert entries[0].speaker == entries[1].speaker != entries[2].speaker == entries[3].speaker


def test_aishell_names_its_speakers_and_its_pinyin_is_used(tmp_path):
    files = {
        "content.txt": "SSB01390001.wav\t知 zi1 道 dao4\n",
        "t.txt": "BAC009S0002W0122 楼市 成交\n",
    }
    entries, _ = found(tmp_path, "wav/SSB01390001.wav wav/BAC009S0002W0122.wav", files)
    assert [each.speaker for each in entries] == ["SSB0139", "S0002"]
    first, second = (parse_transcript(each.text, ReadingOptions()) for each in entries)
    assert [each.spoken for each in first.syllables] == ["zi1", "dao4"]
    assert len(second.syllables) == 4 and all(word.boundary < 2 for word in second.words[:-1])


def test_what_cannot_be_paired_is_listed(tmp_path):
    table = "name,text,emotion\na,好,\ngone,好,\nb,好,bored\nc,好,\na,坏,\n"
    entries, problems = found(tmp_path, "a.wav b.wav x/c.wav y/c.wav d.wav", {"t.csv": table})
    assert len(entries) == 1
    for words in (
        "line 3: no recording",
        "'bored'",
        "several files",
        "line 2 gives a",
        "d.wav: no text",
    ):
        assert any(words in problem for problem in problems)


def test_a_list_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(TtsError, match=r"t\.csv, line 2.*quotation"):
        found(tmp_path, "a.wav b.wav", {"t.csv": 'name,text\na,"好"吗\nb,好\n'})


@given(st.text('ab.wav/\\|,\t"\n 好', max_size=40), st.sampled_from(["t.csv", "t.txt"]))
def test_any_list_gives_entries_or_one_error(tmp_path_factory, text, name):
    folder = tmp_path_factory.mktemp("corpus")
    try:
        entries, _ = found(folder, "a.wav b.wav", {name: text})
    except TtsError as error:
        assert "\n" not in str(error)
    else:
        assert all(each.recording.is_file() for each in entries)
