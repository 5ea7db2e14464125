"""The numbers in Praat's object files: long text, short text or binary."""

import re
import struct

from tts_cli.documents.decoding import decode_bytes

BINARY_MARK = b"ooBinaryFile"
_TEXT_HEAD = re.compile(r'[^"]*"ooTextFile[^"]*"[^"]*"(\w+)[^"]*"')
_DOMAIN_AND_COUNT = struct.Struct(">ddi")

# Praat reads a text file as its free-standing numbers, so long and short forms are the same.
_NOT_DATA = re.compile(r'"[^"\n]*"|![^\n]*|\[[^\]\n]*\]')
NUMBER = re.compile(r"(?<![^\s=])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\S)")


def read_points(
    content: bytes, object_class: str, *, name: str
) -> tuple[float, list[float]] | None:
    """Return the count that a tier or a PointProcess declares, and the numbers after it.

    None means that the content is not of that class; `name` is what messages call it.
    """
    head = BINARY_MARK + bytes([len(object_class)]) + object_class.encode()
    if content.startswith(BINARY_MARK):
        start = len(head) + _DOMAIN_AND_COUNT.size
        if not content.startswith(head) or len(content) < start:
            return None
        values = struct.unpack_from(f">{(len(content) - start) // 8}d", content, start)
        return _DOMAIN_AND_COUNT.unpack_from(content, len(head))[2], list(values)
    text = decode_bytes(content, name=name)
    match = _TEXT_HEAD.match(text)
    if not match or match[1] != object_class:
        return None
    numbers = [float(number) for number in NUMBER.findall(_NOT_DATA.sub(" ", text))]
    return (numbers[2], numbers[3:]) if len(numbers) >= 3 else None


def text_head(object_class: str, end_s: float) -> list[str]:
    """Return the first lines of the long text form."""
    kind = ['File type = "ooTextFile"', f'Object class = "{object_class}"']
    return [*kind, "", "xmin = 0", f"xmax = {end_s:.7f}"]
