"""What is past a limit is refused before any work, and what is merely large is read whole."""

from html.parser import HTMLParser

import openpyxl
import pytest
from books import page, write_epub, write_pdf
from measures import assert_refused

from tts_cli import TtsError
from tts_cli.documents.formats import epub, pdf_glyphs
from tts_cli.documents.formats.web_page import page_blocks
from tts_cli.documents.opening import open_stream


def first_chunk(path):
    with path.open("rb") as file, open_stream(file, path.name, None, print) as document:
        return next(iter(document.chunks()))


def test_a_long_tag_is_scanned_only_a_few_times(monkeypatch):
    scanned, feed = [], HTMLParser.feed
    monkeypatch.setattr(
        HTMLParser, "feed", lambda self, data: scanned.append(len(self.rawdata)) or feed(self, data)
    )
    text = f'<p>前</p><img src="data:image/png;base64,{"A" * 5_000_000}"><p>后</p>'
    assert [block.text for block in page_blocks(text, {}, {})] == ["前", "后"]
    assert sum(scanned) < 2 * len(text)


def test_a_pdf_of_too_many_pages_is_not_interpreted(tmp_path, monkeypatch):
    write_pdf(tmp_path / "a.pdf", [[]] * 4)
    monkeypatch.setattr(pdf_glyphs, "_MOST_PAGES", 3)
    monkeypatch.setattr(pdf_glyphs, "PDFPageInterpreter", None)
    with pytest.raises(TtsError, match="pages; split it"):
        first_chunk(tmp_path / "a.pdf")


def test_an_epub_whose_last_page_is_too_large_gives_no_text(tmp_path, monkeypatch):
    write_epub(tmp_path / "a.epub", {"a.html": page("<p>好</p>"), "b.html": page("好" * 1000)})
    monkeypatch.setattr(epub, "LARGEST_PAGE_BYTES", 2000)
    with pytest.raises(TtsError, match=r"b\.html unpacks to over"):
        first_chunk(tmp_path / "a.epub")


def test_a_sheets_far_columns_are_read(cli, gcin, tmp_path):
    book = openpyxl.Workbook()
    for row, text in enumerate(["text", "你好"], 1):
        book.active.cell(row, 300, text)
    book.save(tmp_path / "a.xlsx")
    assert cli("batch", "a.xlsx", "-o", "out", cwd=tmp_path).returncode == 0
    assert "\t你好\t" in (tmp_path / "out/manifest.tsv").read_text("utf-8")


def test_pitch_writes_no_text_into_a_picture(cli, gcin, tmp_path):
    assert_refused(cli("pitch", gcin / "units/ma1.wav", "-o", tmp_path / "a.png"), "text", code=2)
