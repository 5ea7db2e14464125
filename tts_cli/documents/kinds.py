"""File type detection, by magic bytes and then by extension."""

import re

from tts_cli.errors import TtsError

PLAIN = "text"
TABLES = ("table", "anki", "xlsx")
HEAD_BYTES = 1024

_BY_SUFFIX = {
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".srt", ".vtt"), "subtitles"),
    **dict.fromkeys((".csv", ".tsv"), "table"),
    ".lrc": "lyrics",
}
_NEVER_TEXT = (".epub", ".docx", ".pdf", ".xlsx")
READABLE_SUFFIXES = (".txt", ".md", *_BY_SUFFIX, *_NEVER_TEXT)

_AS_DOCX, _AS_EPUB = "save it as DOCX or plain text", "convert it to EPUB, for instance by Calibre"
_OFFICE = (
    "an old or password-protected Office file",
    "save it as DOCX or XLSX, without a password",
)
_PICTURE = ("a picture", "turn it into text with an OCR program")
_SOUND = ("sound or video", "give its text or its subtitles")
_ARCHIVE = ("an archive", "unpack it")
# Each with its offset.
_REFUSED_MAGIC = {
    (0, b"{\\rtf"): ("an RTF document", _AS_DOCX),
    (0, b"\xd0\xcf\x11\xe0"): _OFFICE,
    (60, b"BOOKMOBI"): ("a Kindle book", _AS_EPUB),
    (0, b"\xeaDRMION"): ("a Kindle book with DRM", "use a copy without it"),
    (0, b"ITSF\x03"): ("a CHM help file", _AS_EPUB),
    (0, b"%!PS"): ("PostScript", "convert it to PDF"),
    (0, b"AT&TFORM"): ("a DjVu scan", _PICTURE[1]),
    (0, b"SQLite format"): ("an SQLite database", "export its text as CSV"),
    (0, b"[Script Info]"): ("ASS subtitles", "convert them to SRT"),
    (0, b"\xef\xbb\xbf[Script Info]"): ("ASS subtitles", "convert them to SRT"),
    (8, b"WEBPVP8"): _PICTURE,
    (8, b"WAVEfmt"): _SOUND,
    (3, b"\x18ftyp"): _SOUND,
    (3, b"\x1cftyp"): _SOUND,
    (3, b"\x20ftyp"): _SOUND,
    (257, b"ustar"): _ARCHIVE,
    **{(0, magic): _PICTURE for magic in (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a")},
    **{(0, magic): _SOUND for magic in (b"ID3\x03", b"ID3\x04", b"fLaC\0", b"OggS\0")},
    **{
        (0, magic): _ARCHIVE for magic in (b"\x1f\x8b\x08", b"Rar!\x1a", b"7z\xbc\xaf", b"\xfd7zXZ")
    },
}
_REFUSED_SUFFIXES = {
    ".doc .xls .ppt .wps .et": _OFFICE,
    ".odt .fodt": ("an OpenDocument text", _AS_DOCX),
    ".ods .numbers": ("a spreadsheet of LibreOffice or Numbers", "save it as XLSX or CSV"),
    ".pptx .odp .key": ("a presentation", "export it as PDF"),
    ".pages": ("a Pages document", _AS_DOCX),
    ".mobi .azw .azw3 .kfx": ("a Kindle book", _AS_EPUB),
    ".fb2": ("a FictionBook", _AS_EPUB),
    ".caj .ofd .xps": ("a CAJ, OFD or XPS document", "print it to PDF"),
    ".apkg .colpkg": ("an Anki package", "export the deck as Notes in Plain Text"),
    ".ass .ssa .ttml .smi": ("ASS, TTML or SAMI subtitles", "convert them to SRT"),
    ".sbv .sub": ("SubViewer or MicroDVD subtitles", "convert them to SRT"),
    ".mht .mhtml .eml": ("a saved MIME page or mail", "save it as HTML or plain text"),
    ".json .jsonl .ipynb": ("JSON", "take out its text, or rename it to .txt"),
    ".tex": ("LaTeX source", "give the PDF that it makes"),
    ".svg .bmp .tif .tiff .heic": _PICTURE,
    ".mp3 .aac .mkv .webm .avi .wma": _SOUND,
    ".zip .bz2 .zst": _ARCHIVE,
}
_OPENINGS = {
    "html": r"(?is)(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*+<(?:!doctype\s+html|html|head|body)[\s>]",
    "subtitles": r"WEBVTT\s|\d+\s+\d+:\d\d:\d\d[,.]\d+\s*-->",
    "lyrics": r"(?:\[[a-z]+:[^\n]*\]\s*)*+\[\d+:\d\d\.\d+\]",
    "anki": r"(?:#(?:deck|notetype|tags):.*\s+)*#(?:separator|html|columns|notetype|\w+ column):",
}


def detect_kind(head: bytes, suffix: str, name: str) -> str:
    """Return PLAIN, one of TABLES, "zip", or a key of opening.READERS."""
    if head.startswith(b"PK\x03\x04"):
        return "zip"
    if head.lstrip().startswith(b"%PDF-") or (suffix == ".pdf" and b"%PDF-" in head):
        return "pdf"
    for (offset, magic), refused in _REFUSED_MAGIC.items():
        if head.startswith(magic, offset):
            raise unsupported_format(name, *refused)
    # Without its zeros, the ASCII of UTF-16 reads as any other.
    opening = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    if opening[:1] in "<W[#0123456789":
        for kind, pattern in _OPENINGS.items():
            if re.match(pattern, opening):
                return kind
    refuse_by_suffix(suffix, name)
    if suffix in _NEVER_TEXT:
        raise TtsError(f"{name} is damaged, or no {suffix[1:].upper()} file; get it again")
    return _BY_SUFFIX.get(suffix, PLAIN)


def refuse_by_suffix(suffix: str, name: str) -> None:
    for suffixes, refused in _REFUSED_SUFFIXES.items():
        if suffix in suffixes.split():
            raise unsupported_format(name, *refused)


def unsupported_format(name: str, what: str, remedy: str) -> TtsError:
    return TtsError(f"{name} is {what}, which cannot be read; {remedy}")
