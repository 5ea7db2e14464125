"""EPUB 2 and 3: the pages of the spine, with the entries of the table of contents among them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.formats.web_page import LARGEST_PAGE_BYTES, page_blocks, page_text
from tts_cli.documents.formats.zipped import Package, open_package, resolve_link
from tts_cli.errors import TtsError

_ENCRYPTION = "META-INF/encryption.xml"
_Entries = dict[str, dict[str, list[Block]]]  # by page and anchor


def read_blocks(source: Source) -> Iterator[Block]:
    with open_package(source) as package:
        root = package.tree("META-INF/container.xml").find(".//rootfile")
        path = "" if root is None else root.get("full-path", "")
        book = package.tree(path or "its list of pages")
        for field, tag in (("title", "title"), ("author", "creator")):
            if value := " ".join((book.findtext(f".//{tag}") or "").split()):
                source.about[field] = value
        pages = _spine(book, path)
        package.check_parts(pages, LARGEST_PAGE_BYTES)
        _refuse_drm(package, pages)
        try:
            entries = _contents(package, book, path)
        except (TtsError, ParseError):
            source.note(f"{source.name} has a damaged table of contents, so its headings are used")
            entries = {}
        for page in pages:
            if page not in package:
                source.note(f"{source.name} lacks its page {page}, which is skipped")
                continue
            content = package.read(page, LARGEST_PAGE_BYTES)
            text = page_text(content, f"{source.name}: {page}", source.encoding)
            del content
            own = entries.get(page.casefold(), {})
            present = (
                set(re.findall(r"""\b(?:id|name)\s*=\s*["']([^"']+)""", text)) if any(own) else ()
            )
            yield from (each for anchor in own if anchor not in present for each in own[anchor])
            yield from page_blocks(text, {}, {a: own[a] for a in own if a in present})


def _spine(book: Element, path: str) -> list[str]:
    """Return the pages in order, without the contents page and non-linear ones such as notes."""
    items = {each.get("id"): each for each in book.iter("item")}
    guide = (each for each in book.iter("reference") if each.get("type") == "toc")
    contents = {resolve_link(path, each.get("href", "")) for each in guide}
    pages = []
    for reference in book.iter("itemref"):
        item = items.get(reference.get("idref"))
        if item is None or reference.get("linear") == "no" or _is_navigation(item):
            continue
        page = resolve_link(path, item.get("href", ""))
        if page not in contents and not item.get("media-type", "").startswith("image/"):
            pages.append(page[0])
    return list(dict.fromkeys(pages))


def _is_navigation(item: Element) -> bool:
    return "nav" in item.get("properties", "").split()


def _refuse_drm(package: Package, pages: list[str]) -> None:
    """Raise if the pages are encrypted. Obfuscated fonts alone are not DRM."""
    if _ENCRYPTION in package:
        references = package.tree(_ENCRYPTION).iter("CipherReference")
        is_locked = any(resolve_link("", each.get("URI", ""))[0] in pages for each in references)
    else:
        # Kobo's and Apple's list nothing, but then a page is no markup.
        has_rights = any(
            name in package for name in ("META-INF/rights.xml", "rights.xml", "META-INF/sinf.xml")
        )
        heads = (package.open(page).read(64) for page in pages[:3] if page in package)
        is_locked = has_rights and any(
            not head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<") for head in heads
        )
    if is_locked:
        raise TtsError(f"{package.name} is locked with DRM; use a copy without it")


def _contents(package: Package, book: Element, path: str) -> _Entries:
    items = sorted(book.iter("item"), key=_is_navigation, reverse=True)
    entries: _Entries = defaultdict(lambda: defaultdict(list))
    for item in items:
        if _is_navigation(item) or item.get("media-type") == "application/x-dtbncx+xml":
            part = resolve_link(path, item.get("href", ""))[0]
            for level, title, link in _toc_entries(package.tree(part)):
                page, anchor = resolve_link(part, link)
                entries[page.casefold()][anchor].append(Block("", level, title))
            if entries:
                break
    return entries


def _toc_entries(root: Element) -> Iterator[tuple[int, str, str]]:
    """Yield the level, title and link of each entry of an EPUB 3 nav or an NCX."""
    lists = [*root.iter("navMap"), *(n for n in root.iter("nav") if "toc" in n.get("type", "toc"))]
    waiting = [(0, each) for each in lists[:1]]
    while waiting:
        level, element = waiting.pop()
        level += element.tag in ("navPoint", "li")
        content = element.find("content") if element.tag == "navPoint" else None
        if content is not None:
            title, link = element.findtext("navLabel/text") or "", content.get("src")
        else:
            link = element.get("href") if element.tag == "a" else None
            title = "".join(element.itertext()) if link else ""
        if link and title.strip():
            yield max(level, 1), title, link
        waiting += [(level, child) for child in reversed(element)]
