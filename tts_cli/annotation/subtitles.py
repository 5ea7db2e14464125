"""SRT and WebVTT writers, which show the input text as it was written."""

import html
import re
from collections.abc import Iterator
from typing import BinaryIO

from tts_cli.annotation.spans import Sentence, source_text

_LONGEST_CUE_SYLLABLES = 24
_OPENING_MARKS = "“‘「『（(《〈【["


def cues(sentence: Sentence) -> Iterator[tuple[float, float, str]]:
    """Yield (start_ms, end_ms, text); a long sentence is cut at its strongest boundaries."""
    words, utterance = sentence.words, sentence.utterance
    pieces = _cue_ranges(sentence, 0, len(words))
    if utterance is None:
        texts = [" ".join(word.text for word in words[first:stop]) for first, stop in pieces]
    else:
        cuts = [utterance.start]
        for first, _ in pieces[1:]:
            before = utterance.text[: (words[first].start or 0) - utterance.start]
            cuts.append(utterance.start + len(before.rstrip(_OPENING_MARKS)))
        ends = [*cuts[1:], utterance.start + len(utterance.text)]
        texts = [source_text(utterance, start, end) for start, end in zip(cuts, ends, strict=True)]
    for (first, stop), text in zip(pieces, texts, strict=True):
        if text:
            yield words[first].start_ms, words[stop - 1].end_ms, text


def _cue_ranges(sentence: Sentence, first: int, stop: int) -> list[tuple[int, int]]:
    count = sum(word.spoken.count(" ") + 1 for word in sentence.words[first:stop])
    if count <= _LONGEST_CUE_SYLLABLES or stop - first == 1:
        return [(first, stop)]
    cut = max(
        range(first + 1, stop),
        key=lambda cut: (
            sentence.boundaries[cut - 1] - 5 * abs((cut - first) / (stop - first) - 0.5)
        ),
    )
    return _cue_ranges(sentence, first, cut) + _cue_ranges(sentence, cut, stop)


def _timestamp(time_ms: float, decimal_mark: str) -> str:
    seconds, milliseconds = divmod(round(time_ms), 1000)
    whole = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{whole}{decimal_mark}{milliseconds:03}"


class SrtWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self._count = file, 0

    def add(self, sentence: Sentence) -> None:
        for cue in cues(sentence):
            self._count += 1
            self._file.write(self._format(*cue).encode(errors="replace") + b"\n\n")

    def finish(self, duration_ms: float) -> None:
        """Write nothing, as subtitles have no trailer."""

    def _format(self, start_ms: float, end_ms: float, text: str) -> str:
        # SRT has no escapes, so what players would take for markup becomes full-width.
        text = re.sub(r"<(?=[/A-Za-z])", "＜", text).replace("-->", "--＞")
        text = re.sub(r"\{(?=\\|[A-Za-z]:)", "｛", text)
        return f"{self._count}\n{_timestamp(start_ms, ',')} --> {_timestamp(end_ms, ',')}\n{text}"


class VttWriter(SrtWriter):
    def __init__(self, file: BinaryIO) -> None:
        super().__init__(file)
        file.write(b"WEBVTT\n\n")

    def _format(self, start_ms: float, end_ms: float, text: str) -> str:
        return (
            f"{_timestamp(start_ms, '.')} --> {_timestamp(end_ms, '.')}\n{html.escape(text, False)}"
        )
