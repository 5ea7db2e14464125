"""The PDF reader, for files with a text layer."""

from collections.abc import Iterator

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.formats.pdf_lines import Page
from tts_cli.documents.formats.pdf_margins import MARGIN
from tts_cli.documents.formats.pdf_pages import group_blocks
from tts_cli.errors import TtsError, missing_extra

_MOST_GARBLED_SHARE = 0.3
_LEAST_SCAN_SHARE = 0.5
_OCR = "give it a text layer with an OCR program, such as OCRmyPDF"


def read_blocks(source: Source) -> Iterator[Block]:
    try:
        from tts_cli.documents.formats.pdf_glyphs import read_pages
    except ImportError as error:
        raise missing_extra(f"{source.name} is a PDF, and reading one", "pdf") from error
    pages = read_pages(source)
    text = "".join(line.text for page in pages for line in page.lines)
    count, garbled = len(text), sum(map(_is_garbled, text))
    scanned = sum(map(_is_scanned, pages))
    if not count or scanned == len(pages):
        raise TtsError(f"{source.name} is a scanned PDF, or has no text; {_OCR}")
    if garbled > _MOST_GARBLED_SHARE * count:
        raise TtsError(f"{source.name} is a PDF whose fonts do not tell their characters; {_OCR}")
    if scanned:
        source.note(
            f"{source.name}: {scanned} of {len(pages)} pages are pictures, and are not read"
        )
    return group_blocks(pages)


def _is_scanned(page: Page) -> bool:
    """Return whether the page is a picture with no text, but for a scanner's stamp at the foot."""
    reach = MARGIN * page.height if page.picture_share > _LEAST_SCAN_SHARE else float("-inf")
    text = "".join(line.text for line in page.lines if line.bottom > reach)
    return bool(page.picture_share) and not any(e.isalpha() or _is_garbled(e) for e in text)


def _is_garbled(character: str) -> bool:
    return character < " " or character == "\ufffd" or "\ue000" <= character <= "\uf8ff"
