"""What is read from each kind of document, and what is refused."""

import io
import os
import subprocess
import sys
import zipfile

import docx
import pytest
from books import write_epub, write_pdf
from docx.oxml import parse_xml
from hypothesis import given
from hypothesis import strategies as st
from measures import assert_refused
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from tts_cli import TtsError
from tts_cli.documents.blocks import without_marks
from tts_cli.documents.opening import open_stream

WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def lines_of(content, name="a"):
    content = content.encode() if isinstance(content, str) else content
    with open_stream(io.BufferedReader(io.BytesIO(content)), name, None, print) as document:
        return without_marks("".join(document.chunks())).splitlines()


@pytest.mark.parametrize(
    ("body", "lines"),
    {
        "<nav><a href=/>首页</a></nav><h1>第一章<br>"
        "风</h1><p>你好&nbsp;世界&#12290;": "第一章 风|你好 世界。",
        "<script>if (a<b) x='<p>坏'</script><style>p{}</style><!-- 注 --><p>好": "好",
        "<p>一行\n  两行 one\ntwo<br>三行<td>1<td>2": "一行两行 one two|三行|1|2",
        "<p>有人<sup>[1]</sup>说<sup><a href=#n>2</a></sup>过<a href=#n>①</a>。": "有人说过。",
        "<p>五米<sup>2</sup>，10<sup>-3</sup>，书<sup>3</sup>": "五米²，10⁻³，书",
        "<p>甲<span epub:type=pagebreak>12</span>乙<aside role=doc-footnote>注</aside>": "甲乙",
        "<p hidden>无<p>有<div style='display: none'><div>无</div>无</div>有": "有|有",
        "<div><a href=1>上一章</a> | <a href=2>下一章</a></div><p>见<a href=3>这里</a>": "见这里",
        "<ruby>汉<rp>(<rt>hàn<rp>)</rp>字<rt>かな</ruby><![if x]>好<footer>版权": "汉字好",
        "<p>订阅</p><main><p>正文<a href=#fn1>1</a>。<p class=footnote>注。</main>评论": "正文。",
        "<p>当前位置：<a href=/>首页</a> &gt; 书<p id=top-nav>登录<p class=has-nav>好": "好",
        "<h1>目录</h1><p>春\t1<p>夏………5<h1>春</h1><td>目录<td>苹果<td>梨 12": "春|目录|苹果|梨 12",
        "<font>" * 3000 + "深": "深",
    }.items(),
    ids=range(13),
)
def test_a_page_is_its_headings_and_paragraphs(body, lines):
    assert lines_of(f"<!DOCTYPE html><title>题</title>{body}") == lines.split("|")


def test_ruby_settles_readings_and_sandhi_still_applies(cli, gcin, tmp_path):
    ruby = "<ruby>你<rt>nǐ</rt>好<rt>hǎo</rt></ruby>，<ruby>单<rt>shàn</rt></ruby>来了"
    (tmp_path / "a.htm").write_bytes(f'<meta charset="gbk"><p>{ruby}'.encode("gbk"))
    assert cli("read", "-f", tmp_path / "a.htm").out == "ni2 hao3 shan4 lai2 le5\n"
    cli("say", "-f", "a.htm", "-o", "a.wav", "--subtitles", "a.srt", cwd=tmp_path)
    assert "\n你好，单来了\n" in (tmp_path / "a.srt").read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
@pytest.mark.parametrize(
    "text",
    [
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<i>你好</i>"
        "\n2\n0:00:03.0-->0:00:04.0\n- 1984\n- 再见",
        "WEBVTT\n\nNOTE 注\n\nSTYLE\n::cue {}\n\nid\n00:01.000 "
        "--> 00:02.000 line:0\n<v 王>你<00:01.5>好\n"
        "\n00:03.000 --> 00:04.000\n1984&nbsp;再见\n",
        "[ti:歌]\n[offset:5]\n[00:20.00]1984 再见\n[00:03.50]<00:03.50>"
        "你<00:04.00>好\n[00:30.00]\n",
    ],
    ids=["srt", "vtt", "lrc"],
)
def test_subtitles_and_lyrics_are_their_words_whatever_their_name(text, encoding):
    assert lines_of(text.replace("\n", "\r\n").encode(encoding), "a.txt") == ["你好", "1984 再见"]


def test_a_cue_is_spoken_whole_and_once():
    times = "00:00:01.000 --> 00:00:02.000\n"
    assert lines_of(f"1\n{times}上\n\n下\n\n2\n{times}完", "a.srt") == ["上 下", "完"]
    rolling = (" \n大家<00:00:01.500><c>好</c>", "大家好\n ", "大家好\n再见")
    assert lines_of("WEBVTT" + "".join(f"\n\n{times}{e}" for e in rolling)) == ["大家好", "再见"]


def test_a_refrain_is_sung_each_time():
    assert lines_of("[00:01][00:09]甲\n[00:05]乙", "a.lrc") == ["甲", "乙", "甲"]


def test_an_epub_is_read_in_the_order_of_its_spine_also_from_a_pipe(cli, tmp_path):
    pages = {"z%20a.xhtml": "<p>一</p>", "b.xhtml": "<p>二</p><p>三</p>"}
    fonts = '<encryption><CipherReference URI="OPS/font.otf"/></encryption>'
    nav = '<li><a href="b.xhtml">乙</a></li>'
    book = write_epub(tmp_path / "a.zip", pages, nav=nav, more={"META-INF/encryption.xml": fonts})
    assert (
        cli("read", "-f", book).out
        == cli("read", stdin=book.read_bytes()).out
        == "yi1\ner4\nsan1\n"
    )


def test_a_word_document_is_its_body_as_it_is_shown(tmp_path):
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "页眉"
    document.styles.add_style("toc 1", 1)
    document.add_paragraph("第一章\t3", "toc 1")
    document.add_heading("第一章")
    paragraph = document.add_paragraph("你好")
    for part in "[1]":
        paragraph.add_run(part).font.superscript = True
    document.styles.add_style("note mark", 2).font.superscript = True
    paragraph.add_run("藏").font.hidden = True
    for xml in (
        f"<w:del {WORD}><w:r><w:delText>删</w:delText></w:r></w:del>",
        f"<w:r {WORD}><w:instrText>PAGE</w:instrText></w:r>",
        f"<w:ins {WORD}><w:r><w:ruby><w:rt><w:r><w:t>ma</w:t></w:r></w:rt>"
        "<w:rubyBase><w:r><w:t>吗</w:t></w:r></w:rubyBase></w:ruby></w:r></w:ins>",
    ):
        paragraph._p.append(parse_xml(xml))
    paragraph.add_run("2", "note mark")
    document.add_table(1, 2).cell(0, 1).text = "格"
    document.save(content := io.BytesIO())
    assert lines_of(content.getvalue()) == ["第一章", "你好吗", "格"]


def test_a_pdf_loses_its_margins_and_notes_and_its_lines_are_joined(tmp_path):
    full = "春天来了小河里的冰慢慢化开了岸边的柳树也长出了新"
    margins = [[(72, 800, 9, f"小河的故事 {n}"), (290, 40, 9, f"- {n} -")] for n in (1, 2, 3)]
    bodies = [
        [
            (72, 740, 18, "第1章 春"),
            (96, 700, 12, full[:-2]),
            (72, 682, 12, full),
            (72, 70, 9, "① 注。"),
        ],
        [
            (72, 740, 12, "芽"),
            (84, 745, 7, "1"),
            (90, 740, 12, "。"),
            (96, 722, 12, "第2天下雨了。"),
        ],
        [(72, 740, 18, "第2章 春"), (96, 700, 12, "完。")],
    ]
    path = write_pdf(tmp_path / "a.pdf", [a + b for a, b in zip(margins, bodies, strict=True)])
    assert lines_of(path.read_bytes()) == [
        "第1章 春", f"{full[:-2]}{full}芽。", "第2天下雨了。", "第2章 春", "完。",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "heads",
    [["春 7", "8 小河", "夏 9"], ["小河 春", "小河 春", "小河 夏"]],
    ids=["counted", "once"],
)
def test_running_heads_that_change_are_not_spoken(tmp_path, heads):
    pages = [
        [(72, 790, 12, head), *((72, 770 - 16 * n, 12, f"{word}。") for n in range(3))]
        for head, word in zip(heads, "甲乙丙", strict=True)
    ]
    found = lines_of(write_pdf(tmp_path / "a.pdf", pages).read_bytes())
    assert "".join(found) == "甲。" * 3 + "乙。" * 3 + "丙。" * 3


def test_a_pdfs_contents_page_ruby_and_high_marks_are_not_spoken(tmp_path):
    contents = [(72, 700, 18, "目录"), (72, 670, 12, "春" + " ." * 60 + " 2")]
    ruby = [(72, 713, 6, "lái"), (72, 700, 12, "来"), (86, 713, 6, "le"), (84, 700, 12, "了")]
    pages = [contents, [*ruby, (96, 711, 6, "1"), (100, 700, 12, "。")]]
    assert lines_of(write_pdf(tmp_path / "a.pdf", pages).read_bytes()) == ["来了。"]


def test_a_scanners_stamp_is_no_text_layer():
    canvas = Canvas(content := io.BytesIO())
    canvas.drawInlineImage(Image.new("L", (2, 2)), 0, 0, 595, 842)
    canvas.drawString(400, 20, "Scanned with an app")
    canvas.save()
    with pytest.raises(TtsError, match="OCR"):
        lines_of(content.getvalue())


def zipped(**files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "word"),
    [
        ("a.txt", rb"{\rtf1 \u20320?}", "RTF"),
        ("a.docx", b"\xd0\xcf\x11\xe0" + bytes(99), "password"),
        ("a.txt", bytes(60) + b"BOOKMOBI", "Kindle"),
        ("a.txt", b"\x89PNG\r\n", "picture"),
        ("a.ass", "[Script Info]".encode("utf-16"), "SRT"),
        ("a.pptx", zipped(a=""), "presentation"),
        ("a", zipped(a=""), "zip"),
        ("a.epub", zipped(a="")[:40], "damaged"),
        ("a.pdf", b"%PDF-1.4 no more", "damaged"),
        ("a.pdf", b"404", "damaged"),
        ("a.docx", zipped(**{"word/document.xml": "<a>" * 999}), "nested"),
        (
            "a.docx",
            zipped(**{"word/document.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}),
            "DOCTYPE",
        ),
        ("a.xlsx", zipped(**{"xl/workbook.xml": "<"}), "damaged"),
        ("a.html", b"<script>go()</script>", "no text"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_formats_and_damaged_files_are_refused_by_name(name, content, word):
    with pytest.raises(TtsError, match=f"{name}.*{word}.*;|{name}.*;.*{word}"):
        lines_of(content, name)


def test_locked_scanned_and_oversized_files_are_refused_before_any_sound(cli, tmp_path):
    drm = '<encryption><CipherReference URI="OPS/a.xhtml"/></encryption>'
    write_epub(tmp_path / "drm.epub", {"a.xhtml": ""}, more={"META-INF/encryption.xml": drm})
    write_epub(tmp_path / "big.epub", {"a.xhtml": " " * (65 << 20)})
    write_pdf(tmp_path / "locked.pdf", [[(72, 700, 12, "你好")]], encrypt="secret")
    write_pdf(tmp_path / "scan.pdf", [[]])
    for name, word in {
        "drm.epub": "DRM",
        "big.epub": "64 MiB",
        "locked.pdf": "password",
        "scan.pdf": "OCR",
    }.items():
        assert_refused(cli("say", "-f", name, "-o", "a.wav", cwd=tmp_path), name, word)
    assert not (tmp_path / "a.wav").exists()


def test_a_missing_extra_is_named_and_text_loads_no_reader(tmp_path):
    (tmp_path / "pdfminer.py").write_text("raise ImportError")
    (tmp_path / "a.txt").write_text("你好")
    write_pdf(tmp_path / "a.pdf", [[(72, 700, 12, "你好")]])
    command = [sys.executable, "-X", "importtime", "-m", "tts_cli", "read", "-f"]
    pdf, text = (
        subprocess.run([*command, name], cwd=tmp_path, capture_output=True, text=True).stderr
        for name in ("a.pdf", "a.txt")
    )
    assert 'pip install ".[pdf]"' in pdf and "documents.formats" not in text


def test_several_files_are_all_read_each_in_its_own_way(cli, tmp_path):
    files = {
        "a.txt": "一",
        "b.xml": '<speak><sub alias="二">x</sub></speak>',
        "c.lrc": "[00:01.00]三",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    arguments = [each for name in files for each in ("-f", name)]
    assert cli("read", *arguments, cwd=tmp_path).out.split() == ["yi1", "er4", "san1"]
    plan = cli("plan", *arguments, cwd=tmp_path).out
    assert all(f"\n{name}\t" in plan for name in ("yi1", "er4", "san1"))
    assert not cli("read", *arguments, "-f", "missing.txt", cwd=tmp_path).out
    assert cli("read", "-f", os.devnull).returncode == 0


PIECES = (
    "<p> </p> <a href=x> </a> <ruby> <rt> </ruby> <sup> </sup> <h1> <![ ]> &# & 汉 hàn 1 <!-- \n"
)


@given(st.lists(st.sampled_from(PIECES.split(" "))), st.sampled_from(["a.html", "a.srt", "a.lrc"]))
def test_any_markup_is_read_or_refused(pieces, name):
    try:
        assert all(lines_of("".join(pieces), name))
    except TtsError as error:
        assert ";" in str(error)


@given(st.integers(0, 1500), st.binary(min_size=1, max_size=6))
def test_any_damage_to_a_book_is_read_or_refused(tmp_path, place, junk):
    whole = write_epub(tmp_path / "a.epub", {"a.xhtml": "<p>你好</p>"}).read_bytes()
    place %= len(whole)
    try:
        assert lines_of(whole[:place] + junk + whole[place + len(junk) :], "a.epub") == ["你好"]
    except TtsError as error:
        assert ";" in str(error)


def test_front_matter_is_not_read_and_the_lines_keep_their_places(cli, tmp_path):
    (tmp_path / "a.md").write_bytes("---\r\ntitle: 春天\r\n---\r\n你好\r\n".encode())
    assert cli("read", "-f", tmp_path / "a.md").out == "\n\n\nni2 hao3\n"
