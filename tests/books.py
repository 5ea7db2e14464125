"""Small documents for the tests."""

import zipfile

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas

CONTAINER = """<?xml version="1.0"?>
<container xmlns="urn:oasis:names:tc:opendocument:xmlns:container"><rootfiles>
<rootfile full-path="OPS/book.opf"/></rootfiles></container>"""


def page(body):
    return (
        '<?xml version="1.0" encoding="utf-8"?><html xmlns="http://www.w3.org/1999/xhtml" '
        f'xmlns:epub="http://www.idpf.org/2007/ops"><head><title/></head><body>{body}</body></html>'
    )


def write_epub(path, pages, *, nav="", ncx="", more=None):
    """`pages` are bodies by file name, in the spine's order; they are stored in the reverse."""
    items = [f'<item id="p{n}" href="{name}"/>' for n, name in enumerate(pages)]
    spine = [f'<itemref idref="p{n}"/>' for n in range(len(pages))]
    files = {
        f"OPS/{name.replace('%20', ' ')}": page(body) for name, body in reversed(pages.items())
    }
    if nav:
        items.append('<item id="nav" href="nav.xhtml" properties="nav"/>')
        spine.insert(0, '<itemref idref="nav"/>')
        files["OPS/nav.xhtml"] = page(f'<h1>目录</h1><nav epub:type="toc"><ol>{nav}</ol></nav>')
    if ncx:
        items.append('<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>')
        files["OPS/toc.ncx"] = f"<ncx><navMap>{ncx}</navMap></ncx>"
    files["OPS/book.opf"] = (
        '<package xmlns="http://www.idpf.org/2007/opf" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        "<metadata><dc:title>小河</dc:title><dc:creator>佚名</dc:creator></metadata>"
        f"<manifest>{''.join(reversed(items))}</manifest><spine>{''.join(spine)}</spine></package>"
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in {"META-INF/container.xml": CONTAINER, **files, **(more or {})}.items():
            book.writestr(name, content)
    return path


def write_pdf(path, pages, *, outline=(), **options):
    """Each page is a list of (x, y, size, text); `outline` has a title, or "", for each."""
    pdfmetrics.registerFont(UnicodeCIDFont("STSong-Light"))
    canvas = Canvas(str(path), **options)
    for number, lines in enumerate(pages):
        for x, y, size, text in lines:
            canvas.setFont("STSong-Light", size)
            canvas.drawString(x, y, text)
        if outline and outline[number]:
            canvas.bookmarkPage(str(number))
            canvas.addOutlineEntry(outline[number], str(number))
        canvas.showPage()
    canvas.save()
    return path
