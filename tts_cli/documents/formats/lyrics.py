"""The LRC reader: a song's lines in order of time. A refrain has several times."""

import re
from collections.abc import Iterator

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.decoding import read_all_text

_TIME = r"\[(\d{1,4}):(\d{1,2})(?:[.:](\d{1,3}))?\]"
_LEADING_TIMES = re.compile(rf"\s*(?:{_TIME}\s*)*")
_WORD_TIMES = re.compile(r"[<\[]\d+:[\d.:]+[>\]]")
_TAG = re.compile(r"\s*\[([A-Za-z#]+):(.*)\]\s*")
_FIELDS = {"ti": "title", "ar": "author"}


def read_blocks(source: Source) -> Iterator[Block]:
    timed, last_s = [], 0.0
    for line in read_all_text(source.file, source.name, source.encoding).split("\n"):
        if tag := _TAG.fullmatch(line):
            if tag[1] in _FIELDS:
                source.about[_FIELDS[tag[1]]] = tag[2].strip()
            continue
        opening = _LEADING_TIMES.match(line)
        times, text = (opening[0], line[opening.end() :]) if opening else ("", line)
        times_s = [60 * int(m) + float(f"{s}.{rest}") for m, s, rest in re.findall(_TIME, times)]
        last_s = times_s[0] if times_s else last_s
        if text := _WORD_TIMES.sub("", text).strip():
            timed += [(each, text) for each in times_s or [last_s]]
    return (Block(text) for _, text in sorted(timed, key=lambda each: each[0]))
