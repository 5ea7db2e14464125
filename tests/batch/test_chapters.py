import json
import shutil
import subprocess

import docx
import pytest
from books import write_epub, write_pdf

from tts_cli import Synthesizer
from tts_cli.documents.blocks import Block
from tts_cli.documents.chapters.splitting import plain_blocks, split_chapters
from tts_cli.documents.chapters.title_lines import chapter_line

pytestmark = pytest.mark.usefixtures("gcin")


def titles_made(cli, book, *options):
    done = cli("batch", book, "--chapters", "-o", book.parent / "out", *options)
    assert done.returncode == 0, done.err
    return [path.stem for path in sorted(book.parent.glob("out/0*"))]


@pytest.mark.parametrize(
    "line",
    [
        "第十二章",
        "第001回 甄士隐梦幻识通灵，贾雨村风尘怀闺秀",
        "楔子",
        "\u3000\u3000第 3 章：你是谁？",
        "第一百零八章风雪夜",
        "正文 第两百章 归来（上）",
        "【第五章】雨",
        "番外一 那年",
        "尾聲",
        "Chapter 7",
        "第一卷 风起 第一章 初见",
    ],
)
def test_chapter_lines(line):
    assert chapter_line(line).level == 2


@pytest.mark.parametrize(
    "line",
    [
        "第三章的内容很难",
        "第一回合他就输了",
        "第二节课下课以后",
        "第五章讲了三件事",
        "楔子是一种工具",
        "序列号是多少",
        "第二章 我们已经讲过，这里不再重复",
        "第十章写得真好。",
        "第一回见面，他就迟到了",
        "第一部分人先走了，",
        "前言不搭后语",
    ],
)
def test_sentences_that_start_like_chapter_lines(line):
    assert not chapter_line(line)


@pytest.mark.parametrize(
    ("text", "titles"),
    {
        "小河\n\n楔子\n甲。\n第一章 春\n乙。\n"
        "第一章很短\n第二章 夏\n丙。": "楔子|第一章 春|第二章 夏",
        "小河\n作者说了几句。\n目录\n第一章 春\n第二章 夏\n"
        "\n第一章 春\n甲。\n第二章 夏\n乙。": "小河|第一章 春|第二章 夏",
        "第一卷\n第一章\n第一节\n甲。\n第二节\n乙。\n第二卷\n第一章\n丙。": "第一章|第一章",
        "# 书\n## 春\n甲。\n### 雨\n乙。\n```\n## 码\n```\n## 夏\n丙。": "春|夏",
        "# 上部\n第一章 春\n甲。\n第二章 夏\n"
        "乙。\n# 下部\n第三章 秋\n丙。": "第一章 春|第二章 夏|第三章 秋",
        "小河\n佚名\n第一章\n甲。\n第二章 雨。\n乙。\n第三章\n丙。": "第一章|第二章 雨。|第三章",
        "第一章\n第二章 我们讲过，不再重复。\n第十二章\n甲。": "第一章|第十二章",
        "第一章\n第二章的事以后再说。\n第三章\n甲。": "第一章|第三章",
        "第九章\n甲。\n第十章夜\n乙。\n第十一章\n第一回 他不在\n第十二章\n丙。": (
            "第九章|第十章夜|第十一章|第十二章"
        ),
        "# 上卷\n## 春\n甲。\n## 夏\n乙。\n# 下卷\n## 秋\n丙。": "春|夏|秋",
        "# 目录\n春\n夏\n\n写在前面的话。\n# 春\n甲。\n# 夏\n乙。": "书名|春|夏",
        "---\ntitle: 小河\n---\n# 春 {#a}\n甲。\n# 夏 {-}\n乙。": "春|夏",
        "只有一段话。": "书名",
        "": "",
    }.items(),
    ids=range(14),
)
def test_plain_text_is_cut_into_chapters_and_no_sentence_is_lost(text, titles):
    chapters = split_chapters(list(plain_blocks(text, {})), "书名")
    assert "|".join(each.title for each in chapters) == titles
    kept = "".join(block.text for each in chapters for block in each.blocks)
    assert all(kept.count(line) == 1 for line in text.split("\n") if line.endswith("。"))


def test_a_converters_name_for_the_title_page_is_no_chapter():
    blocks = [Block("", 1, "Section 1"), Block("小河")]
    for title in "春夏":
        blocks += [Block("", 1, title), Block("甲。")]
    assert [each.title for each in split_chapters(blocks, "书名")] == ["春", "夏"]


def test_an_epub_becomes_tagged_chapters_with_a_playlist_and_resumes(cli, tmp_path):
    pages = {
        "cover.xhtml": '<img src="a.png"/>',
        "a.xhtml": '<h2>春</h2><p>甲。</p><p id="b">乙。</p>',
        "c.xhtml": "<p>丙。</p>",
    }
    links = {"cover.xhtml": "封面", "a.xhtml": "春", "a.xhtml#b": "夏/秋?"}
    nav = "".join(f'<li><a href="{link}">{title}</a></li>' for link, title in links.items())
    book, out = write_epub(tmp_path / "a.epub", pages, nav=nav), tmp_path / "out"
    done = cli("batch", book, "--chapters", "-o", out, "--format", "mp3", "--subtitles", "srt")
    assert "2/2 夏/秋? (100%, 0:00 left)" in done.err
    listed = (out / "playlist.m3u8").read_text().splitlines()
    assert listed[0] == "#EXTM3U" and listed[2::2] == ["001 春.mp3", "002 夏_秋_.mp3"]
    assert (out / "002 夏_秋_.srt").read_text().splitlines()[2::4] == ["夏/秋?", "乙。", "丙。"]
    (out / listed[2]).unlink()
    again = cli("batch", book, "--chapters", "-o", out, "--format", "mp3", "--subtitles", "srt")
    assert "1 made, 1 unchanged" in again.err


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")
@pytest.mark.parametrize("format", ["mp3", "wav", "flac", "ogg", "opus"])
def test_players_find_the_tags(cli, tmp_path, format):
    point = '<navPoint><navLabel><text>{}</text></navLabel><content src="{}.xhtml"/></navPoint>'
    pages = {"a.xhtml": "<p>甲。</p>", "b.xhtml": "<p>乙。</p>"}
    book = write_epub(
        tmp_path / "a.epub", pages, ncx=point.format("春", "a") + point.format("夏", "b")
    )
    assert titles_made(cli, book, "--format", format) == ["001 春", "002 夏"]
    command = ["ffprobe", "-of", "json", "-show_format", "-show_streams", f"out/002 夏.{format}"]
    found = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)
    tags = found["format"].get("tags") or found["streams"][0]["tags"]
    tags = {name.lower(): value for name, value in tags.items()}
    assert [tags[name] for name in ("title", "album", "artist", "track")] == [
        "夏",
        "小河",
        "佚名",
        "2",
    ]


def test_headings_in_word_and_an_outline_in_a_pdf_are_chapters(cli, tmp_path_factory):
    document = docx.Document()
    for title in ("春", "夏"):
        document.add_heading(title)
        document.add_heading("雨", 2)
        document.add_paragraph("下雨了。")
    document.save(word := tmp_path_factory.mktemp("word") / "a.docx")
    pages = [[(72, 700, 12, text)] for text in ("甲。", "乙。", "丙。")]
    pdf = write_pdf(tmp_path_factory.mktemp("pdf") / "a.pdf", pages, outline=["春", "", "夏"])
    assert titles_made(cli, word) == titles_made(cli, pdf) == ["001 春", "002 夏"]


def test_a_heading_has_a_pause_of_its_own():
    plans = Synthesizer().plan("第一章 春天\n春天来了。\n\n# 夏天\n第一章很短。\n")
    assert [plan.rows[-1].duration_ms for plan in plans] == [1100, 450, 1100, 450]
