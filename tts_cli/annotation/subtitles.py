"""SRT and WebVTT, in the user's own text."""

import html
import re
from collections.abc import Iterator
from typing import BinaryIO

from tts_cli.annotation.spans import Sentence, written

_LONGEST_CUE_SYLLABLES = 24
_OPENING_MARKS = "“‘「『（(《〈【["


def cues(sentence: Sentence) -> Iterator[tuple[float, float, str]]:
    """A sentence is one cue, or several if it is long, cut at its strongest boundaries."""
    words, utterance = sentence.words, sentence.utterance
    pieces = _pieces(sentence, 0, len(words))
    if utterance is None:
        texts = [" ".join(word.text for word in words[first:stop]) for first, stop in pieces]
    else:
        cuts = [utterance.start]
        for first, _ in pieces[1:]:
            before = utterance.text[: (words[first].start or 0) - utterance.start]
            cuts.append(utterance.start + len(before.rstrip(_OPENING_MARKS)))
        ends = [*cuts[1:], utterance.start + len(utterance.text)]
        texts = [written(utterance, start, end) for start, end in zip(cuts, ends, strict=True)]
    for (first, stop), text in zip(pieces, texts, strict=True):
        if text:
            yield words[first].start_ms, words[stop - 1].end_ms, text


def _pieces(sentence: Sentence, first: int, stop: int) -> list[tuple[int, int]]:
    count = sum(word.spoken.count(" ") + 1 for word in sentence.words[first:stop])
    if count <= _LONGEST_CUE_SYLLABLES or stop - first == 1:
        return [(first, stop)]
    cut = max(
        range(first + 1, stop),
        key=lambda cut: (
            sentence.boundaries[cut - 1] - 5 * abs((cut - first) / (stop - first) - 0.5)
        ),
    )
    return _pieces(sentence, first, cut) + _pieces(sentence, cut, stop)


def _clock(time_ms: float, decimal_mark: str) -> str:
    seconds, milliseconds = divmod(round(time_ms), 1000)
    whole = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{whole}{decimal_mark}{milliseconds:03}"


class SrtWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self._count = file, 0

    def add(self, sentence: Sentence) -> None:
        for start_ms, end_ms, text in cues(sentence):
            self._count += 1
            # SRT has no escapes, so what players would take for markup becomes full-width.
            text = re.sub(r"<(?=[/A-Za-z])", "＜", text).replace("-->", "--＞")
            text = re.sub(r"\{(?=\\|[A-Za-z]:)", "｛", text)
            times = f"{_clock(start_ms, ',')} --> {_clock(end_ms, ',')}"
            self._file.write(f"{self._count}\n{times}\n{text}\n\n".encode(errors="replace"))

    def finish(self, duration_ms: float) -> None:
        """SRT has no ending."""


class VttWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.write(b"WEBVTT\n\n")

    def add(self, sentence: Sentence) -> None:
        for start_ms, end_ms, text in cues(sentence):
            times = f"{_clock(start_ms, '.')} --> {_clock(end_ms, '.')}"
            self._file.write(
                f"{times}\n{html.escape(text, quote=False)}\n\n".encode(errors="replace")
            )

    def finish(self, duration_ms: float) -> None:
        """WebVTT has no ending."""
