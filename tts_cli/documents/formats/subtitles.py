"""The SRT and WebVTT reader: the text of each cue."""

import html
import re
from collections.abc import Iterator

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.decoding import read_all_text
from tts_cli.documents.formats.inline import with_ruby

_TIMES = re.compile(r"\s*(?:\d+:)?\d+:\d+(?:[,.:，]\d+)?\s*--?\s?>")
_RUBY = re.compile(r"(?:<ruby>)?([^<>]{1,30})<rt>([^<>]*)(?:</rt>)?")
# Automatic captions time each word, and show each line again above the next.
_ROLLING = re.compile(r"\d><c>")
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|<\d[\d:.]*>|\{(?:\\|[A-Za-z]:)[^{}]*\}|[♪♫]")


def read_blocks(source: Source) -> Iterator[Block]:
    text = read_all_text(source.file, source.name, source.encoding)
    is_rolling, last = bool(_ROLLING.search(text)), ""
    for cue in _cues(text):
        lines = [words for line in cue if (words := _words(line))]
        # Subtitles have few commas, so a line break stays a pause.
        if new := lines[is_rolling and lines[:1] == [last] :]:
            yield Block(" ".join(new))
            last = new[-1]


def _cues(text: str) -> Iterator[list[str]]:
    """Yield each cue's lines. A blank line ends a cue in WebVTT, but not in SRT."""
    is_vtt = text.lstrip().startswith("WEBVTT")
    cue: list[str] | None = None
    for line in text.split("\n"):
        is_times = bool(_TIMES.match(line))
        if is_times and cue and cue[-1].strip("\ufeff \t").isdecimal():
            cue.pop()  # the next cue's number
        if is_times or (is_vtt and not (line.strip() if cue else line)):
            yield cue or []
            cue = [] if is_times else None
        elif cue is not None and line.strip():
            cue.append(line)
    yield cue or []


def _words(line: str) -> str:
    text = _RUBY.sub(lambda ruby: with_ruby(ruby[1], ruby[2]), line)
    text = html.unescape(_MARKUP.sub("", text)).replace("\\N", "\n")
    return " ".join(re.sub(r"(?m)^[ \t]*[-–](?!\d)", "", text).split())
