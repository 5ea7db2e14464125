"""SRT and WebVTT: the words of each cue."""

import html
import re
from collections.abc import Iterator

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.decoding import whole_text
from tts_cli.documents.formats.inline import with_ruby

_TIMES = re.compile(r"\s*(?:\d+:)?\d+:\d+(?:[,.:，]\d+)?\s*--?\s?>")
_RUBY = re.compile(r"(?:<ruby>)?([^<>]{1,30})<rt>([^<>]*)(?:</rt>)?")
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|<\d[\d:.]*>|\{(?:\\|[A-Za-z]:)[^{}]*\}|[♪♫]")


def read_blocks(source: Source) -> Iterator[Block]:
    cue: list[str] | None = None
    for line in (*whole_text(source.file, source.name, source.encoding).split("\n"), ""):
        is_times = bool(_TIMES.match(line))
        if is_times and cue and cue[-1].strip().isdecimal():
            cue.pop()  # the next cue's number, with no blank line before it
        if is_times or (cue and not line.strip()):
            if text := _words(cue or []):
                yield Block(text)
            cue = [] if is_times else None
        elif cue is not None and line.strip():
            cue.append(line)


def _words(lines: list[str]) -> str:
    """Subtitles have few commas, so a line break stays a pause."""
    text = _RUBY.sub(lambda ruby: with_ruby(ruby[1], ruby[2]), "\n".join(lines))
    text = html.unescape(_MARKUP.sub("", text)).replace("\\N", "\n")
    return " ".join(re.sub(r"(?m)^[ \t]*[-–](?!\d)", "", text).split())
