import csv
import io

import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from measures import assert_refused

from tts_cli import TtsError
from tts_cli.batch.inputs import read_input
from tts_cli.batch.names import safe_name
from tts_cli.batch.tables.columns import ColumnChoice
from tts_cli.documents.opening import open_stream

pytestmark = pytest.mark.usefixtures("gcin")


def manifest(folder):
    with (folder / "manifest.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def items_of(table, *choice):
    file = io.BufferedReader(io.BytesIO(table.encode()))
    with open_stream(file, "a.csv", None, print) as document:
        return read_input(document, "", ColumnChoice(*choice), by_chapter=False).items


def stamps(folder):
    return {
        path.relative_to(folder).as_posix(): path.stat().st_mtime_ns
        for path in folder.rglob("*.wav")
    }


def test_each_line_gets_the_sound_that_say_gives_and_a_bad_one_is_reported(cli, tmp_path):
    (tmp_path / "a.txt").write_bytes('你好\r\n\r\nпривет\r\n=1+1\t"对"\r\n'.encode("utf-16"))
    done = cli("batch", "a.txt", "-o", "out", "--subtitles", "srt", cwd=tmp_path)
    assert done.returncode == 1 and "line 3" in done.err
    assert sorted(stamps(tmp_path / "out")) == ["000001.wav", "000004.wav"]
    first, bad, formula = manifest(tmp_path / "out")
    assert (first["file"], first["text"], bad["file"]) == ("000001.wav", "你好", "")
    assert formula["text"] == '\'=1+1 "对"'
    assert soundfile.info(tmp_path / "out/000001.wav").frames == 24 * int(first["duration_ms"])
    assert "你好" in (tmp_path / "out/000001.srt").read_text()
    cli("say", "你好", "-o", tmp_path / "said.wav")
    assert (tmp_path / "said.wav").read_bytes() == (tmp_path / "out/000001.wav").read_bytes()


def test_a_second_run_redoes_only_what_changed(cli, tmp_path):
    def redone(*options):
        before = stamps(tmp_path / "out")
        assert cli("batch", "a.txt", "-o", "out", *options, cwd=tmp_path).returncode == 0
        return sorted(
            name for name, stamp in stamps(tmp_path / "out").items() if before.get(name) != stamp
        )

    (tmp_path / "a.txt").write_text("一\n二\n三\n")
    assert len(redone()) == 3
    assert redone() == []
    (tmp_path / "a.txt").write_text("一\n四\n三\n")
    (tmp_path / "out/000003.wav").write_bytes(b"RIFF")
    assert redone() == ["000002.wav", "000003.old.wav", "000003.wav"]
    assert len(redone("--rate", 2)) == 3
    (tmp_path / "own.txt").write_text("四\tshi2\n")
    assert "000002.wav" in redone("--rate", 2, "--dictionary", "own.txt")


def test_several_processes_make_the_same_files_as_one(cli, tmp_path):
    (tmp_path / "a.txt").write_text("".join(f"第{n}句话。\n" for n in range(40)))
    for jobs in (1, 2):
        cli("batch", "a.txt", "-o", jobs, "--jobs", jobs, cwd=tmp_path)
    one, two = (
        [path.read_bytes() for path in sorted((tmp_path / jobs).glob("*.*v"))] for jobs in "12"
    )
    assert len(one) == 41 and one == two


def test_table_names_stay_in_the_folder_and_do_not_collide(cli, tmp_path):
    (tmp_path / "a.csv").write_bytes(
        "name,text\nhi.wav,你好\n../../up,上\nHI,再见\n/root/x,下\n".encode("gbk")
    )
    done = cli("batch", "a.csv", "-o", "deep/out", cwd=tmp_path)
    assert done.returncode == 1 and "line 4: line 2 has the same name" in done.err
    assert sorted(stamps(tmp_path)) == [
        f"deep/out/{name}.wav" for name in ("_.._up", "_root_x", "hi")
    ]


def test_several_files_and_folders_each_get_a_folder(cli, tmp_path):
    for name in ("a.txt", "texts/a.txt", "texts/more/b.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("你好")
    assert cli("batch", "a.txt", "texts", "-o", "out", cwd=tmp_path).returncode == 0
    assert sorted(stamps(tmp_path / "out")) == [
        "a-2/000001.wav",
        "a/000001.wav",
        "more/b/000001.wav",
    ]


def test_a_folder_run_passes_bad_rows_and_files_and_skips_its_own_output(cli, tmp_path):
    (tmp_path / "a.csv").write_text("name,text\nx,你好,朋友\ny,再见\n")
    (tmp_path / "b.txt").write_bytes(bytes(range(256)))
    (tmp_path / ".git").mkdir()
    (tmp_path / ".git/c.txt").write_text("好")
    for output in ("one", "two"):
        done = cli("batch", ".", "-o", output, cwd=tmp_path)
    assert "more cells" in done.err and "1 made, 0 unchanged, 2 failed" in done.err
    assert sorted(stamps(tmp_path)) == ["one/a/y.wav", "two/a/y.wav"]


def test_a_subtitle_that_no_longer_fits_its_sound_is_named(cli, tmp_path):
    cli("batch", "-", "-o", tmp_path, "--subtitles", "srt", stdin="你好")
    assert (
        "000001.srt is from an earlier run" in cli("batch", "-", "-o", tmp_path, stdin="谢谢").err
    )


def test_an_input_is_never_replaced_and_a_blank_one_succeeds(cli, tmp_path):
    (tmp_path / "manifest.tsv").write_text("name\ttext\na\t你好\n")
    assert_refused(cli("batch", "manifest.tsv", "-o", ".", cwd=tmp_path), "also an input")
    assert_refused(cli("batch", "missing.txt", "-o", "out", cwd=tmp_path), "missing.txt")
    assert cli("batch", "-", "-o", "out", cwd=tmp_path).returncode == 0
    assert manifest(tmp_path / "out") == []


@pytest.mark.parametrize(
    "table",
    [
        'name,text\na,"你好, 朋友"\n',
        "sep=;\nText;Name;\n你好, 朋友;a;\n;;\n",
        'Flash cards,,\n\n名称,备注,文本\n a ,x,"你好, 朋友"\n',
        "a\t你好, 朋友\n",
    ],
)
def test_tables_are_read_as_spreadsheets_save_them(table):
    assert [item[:2] for item in items_of(table)] == [("a", "你好, 朋友")]


@pytest.mark.parametrize("table", ['name,text\na,"你好\nb,再见\n', "x,y,z\n1,2,3\n"])
def test_an_ambiguous_table_is_refused(table):
    with pytest.raises(TtsError, match=r"a\.csv"):
        items_of(table)


@given(st.text() | st.sampled_from(["..", "con", "a/../..", "C:\\x", "长" * 300]))
def test_any_name_becomes_one_plain_file_name(name):
    safe = safe_name(name)
    assert 0 < len(safe.encode()) < 250 and safe[0] != "." and safe != "con"
    assert not set(safe) & set("/\\:\0\n\t")


def test_ssml_over_several_lines_is_one_file(gcin, cli, tmp_path):
    (tmp_path / "a.txt").write_text("<speak>\n<s>你好</s>\n</speak>\n再见\n", encoding="utf-8")
    assert cli("batch", tmp_path / "a.txt", "-o", tmp_path / "out").returncode == 0
    assert sorted(path.stem for path in tmp_path.glob("out/*.wav")) == ["000001", "000004"]


def test_a_pinyin_column_still_fits_when_marks_are_named(gcin, cli, tmp_path):
    (tmp_path / "a.csv").write_text("汉字,拼音\n行！,háng\n", encoding="utf-8")
    options = "--punctuation", "all", "--timings", "json"
    assert "not fit" not in cli("batch", tmp_path / "a.csv", "-o", tmp_path / "out", *options).err
    assert "hang2" in next(tmp_path.glob("out/*.json")).read_text(encoding="utf-8")
