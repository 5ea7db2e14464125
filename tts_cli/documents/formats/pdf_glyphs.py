"""A PDF's glyphs with their places, and its outline, through pdfminer.six.

PDFium is quicker, but drops single characters of a font that the system lacks.
"""

import logging
import math
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import PDFStream, resolve1
from pdfminer.utils import decode_text

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.formats.inline import unwrap_lines
from tts_cli.documents.formats.pdf_lines import Glyph, Page, group_lines
from tts_cli.errors import TtsError

_MOST_PAGES = 20_000
_MOST_GLYPHS = 20_000_000
_LARGEST_PAGE_BYTES = 64 << 20
_WATERMARK_SLANT = 0.2

logging.getLogger("pdfminer").addHandler(logging.NullHandler())


class _GlyphCollector(PDFTextDevice):
    """A device that collects glyphs, with vertical and rotated text turned to horizontal."""

    def begin_page(self, page: PDFPage, ctm: Any) -> None:
        self.glyphs: dict[object, Glyph] = {}
        self.picture_area = 0.0

    def render_image(self, name: str, stream: PDFStream) -> None:
        a, b, c, d, _, _ = self.ctm or (1, 0, 0, 1, 0, 0)
        self.picture_area = max(self.picture_area, abs(a * d - b * c))

    def render_char(
        self,
        matrix: Any,
        font: Any,
        fontsize: float,
        scaling: float,
        rise: float,
        cid: int,
        *_: Any,
    ) -> float:
        a, b, c, d, x, y = matrix
        advance, size = font.char_width(cid) * fontsize * scaling, abs(fontsize) * math.hypot(c, d)
        if min(abs(a), abs(b)) > _WATERMARK_SLANT * max(abs(a), abs(b)) or not size:
            return advance
        try:
            text = font.to_unichr(cid)
        except PDFUnicodeNotDefined:
            text = "\ufffd"
        if font.is_vertical():
            left, bottom, width = -y, x, size
        elif abs(b) > abs(a):
            sign = math.copysign(1, b)
            left, bottom, width = y * sign, -x * sign, abs(advance * b)
        else:
            left, bottom, width = x, y + rise * d, abs(advance * a)
        # Bold type may be the same glyph again, slightly offset.
        key = text, round(5 * left / size), round(5 * bottom / size)
        self.glyphs.setdefault(key, Glyph(text, left, left + width, bottom, bottom + size))
        return advance


def read_pages(source: Source) -> list[Page]:
    try:
        document = PDFDocument(PDFParser(source.file), caching=False)
        pages = dict(_pages(document, source.name))
    except PDFEncryptionError as error:
        raise TtsError(
            f"{source.name} is a PDF locked with a password or DRM; save a copy without it"
        ) from error
    except (TtsError, MemoryError):
        raise
    except Exception as error:  # damage comes out of pdfminer as errors of any kind
        raise TtsError(
            f"{source.name} is a damaged PDF; get it again, or print it to PDF"
        ) from error
    with suppress(Exception):  # the text is worth having without these
        for field in ("Title", "Author"):
            value = unwrap_lines(decode_text(resolve1(document.info[0].get(field, b""))))
            if value not in ("", "untitled", "anonymous"):
                source.about[field.lower()] = value
    with suppress(Exception):
        for level, title, target, action, _ in document.get_outlines():
            if page := pages.get(_page_id(document, target or resolve1(action or {}).get("D"))):
                page.entries.append(Block("", level, unwrap_lines(title) or "-"))
    return list(pages.values())


def _pages(document: PDFDocument, name: str) -> Iterator[tuple[object, Page]]:
    fonts = PDFResourceManager()
    device, count = _GlyphCollector(fonts), 0
    stated = resolve1(resolve1(document.catalog.get("Pages", {})).get("Count"))
    # The stated count refuses an honest file at once, and listing the pages any other.
    is_too_long = isinstance(stated, int) and stated > _MOST_PAGES
    pages = [] if is_too_long else list(islice(PDFPage.create_pages(document), _MOST_PAGES + 1))
    if is_too_long or len(pages) > _MOST_PAGES:
        raise TtsError(f"{name} has over 20,000 pages; split it")
    for page in pages:
        if any(map(_is_oversized, map(resolve1, page.contents))):
            raise TtsError(f"{name} has a page that unpacks to over 64 MiB; print it to PDF anew")
        PDFPageInterpreter(fonts, device).process_page(page)
        if (count := count + len(device.glyphs)) > _MOST_GLYPHS:
            raise TtsError(f"{name} has over 20 million characters; split it")
        left, bottom, right, top = page.mediabox
        height = abs(right - left if page.rotate % 180 else top - bottom)
        picture_share = device.picture_area / (abs((right - left) * (top - bottom)) or 1)
        yield page.pageid, Page(group_lines(device.glyphs.values()), height, picture_share, [])


def _is_oversized(stream: Any) -> bool:
    with suppress(zlib.error, AttributeError):
        unpacked = zlib.decompressobj().decompress(stream.rawdata or b"", _LARGEST_PAGE_BYTES)
        return len(unpacked) == _LARGEST_PAGE_BYTES
    return False


def _page_id(document: PDFDocument, target: Any) -> object:
    target = resolve1(target)
    if isinstance(name := getattr(target, "name", target), str | bytes):
        target = resolve1(document.get_dest(name))
    if isinstance(target, dict):
        target = resolve1(target.get("D"))
    return getattr(target[0], "objid", None) if target else None
