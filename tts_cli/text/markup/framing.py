"""SSML detection, and the splitting of a stream into SSML documents."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from tts_cli.errors import TtsError

MAX_SSML_CHARACTERS = 1_000_000
_SSML_OPENINGS = ("<speak", "<?xml", "<!DOCTYPE speak")
_LEADING_SPACE = "\ufeff \t\r\n"
_LONGEST_LEADING_SPACE = 4096
_LONGEST_CLOSING = 60


def sniff_ssml(chunks: Iterable[str]) -> tuple[bool, Iterator[str]]:
    """Return whether the text starts as SSML does, and an iterator over all of its chunks."""
    rest = iter(chunks)
    seen = []
    opening = ""
    for chunk in rest:
        seen.append(chunk)
        opening = (opening + chunk[:_LONGEST_LEADING_SPACE]).lstrip(_LEADING_SPACE)
        is_open = any(start.startswith(opening) for start in _SSML_OPENINGS)
        if not is_open or len(seen) > _LONGEST_LEADING_SPACE:
            break
    return opening.startswith(_SSML_OPENINGS), chain(seen, rest)


def ssml_documents(chunks: Iterable[str]) -> Iterator[tuple[str, int, int]]:
    """Yield each SSML document with its offset and line number."""
    closing = re.compile(r"</speak ?>[ \t\r]{0,40}(?:\n|(?=<speak|<\?xml))")
    held, base, line = "", 0, 1
    for chunk in chunks:
        searched = max(0, len(held) - _LONGEST_CLOSING)
        held += chunk
        start = 0
        while found := closing.search(held, max(start, searched)):
            end = found.end()
            _check_ssml_size(end - start)
            yield held[start:end], base + start, line
            line += held.count("\n", start, end)
            start = end
        held, base = held[start:], base + start
        _check_ssml_size(len(held))
    if held.strip(_LEADING_SPACE):
        yield held, base, line


def _check_ssml_size(size: int) -> None:
    if size > MAX_SSML_CHARACTERS:
        raise TtsError(f"the SSML document has over {MAX_SSML_CHARACTERS:,} characters; split it")
