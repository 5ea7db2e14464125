"""Metadata tags for MP3 (ID3) and WAV (INFO and ID3)."""

import struct

from tts_cli.audio.encoding import Tags

_ID3_NAMES = {"title": b"TIT2", "album": b"TALB", "artist": b"TPE1", "tracknumber": b"TRCK"}
_INFO_NAMES = {"title": b"INAM", "album": b"IPRD", "artist": b"IART", "tracknumber": b"ITRK"}


def id3_tag(tags: Tags) -> bytes:
    """Return an ID3v2.3 tag in UTF-16, which car radios and Windows read too."""
    texts = ((name, b"\x01\xff\xfe" + value.encode("utf-16-le", "replace")) for name, value in tags)
    body = b"".join(
        _ID3_NAMES[name] + struct.pack(">IH", len(text), 0) + text for name, text in texts
    )
    size = bytes(len(body) >> shift & 0x7F for shift in (21, 14, 7, 0))
    return b"ID3\x03\0\0" + size + body if tags else b""


def wav_tags(tags: Tags) -> bytes:
    """Return INFO and ID3 chunks: INFO names no encoding, and not every program reads ID3."""
    info = (
        _chunk(_INFO_NAMES[name], value.encode(errors="replace") + b"\0") for name, value in tags
    )
    chunks = _chunk(b"LIST", b"INFO" + b"".join(info)) + _chunk(b"id3 ", id3_tag(tags))
    return chunks if tags else b""


def _chunk(name: bytes, content: bytes) -> bytes:
    return name + struct.pack("<I", len(content)) + content + bytes(len(content) % 2)
