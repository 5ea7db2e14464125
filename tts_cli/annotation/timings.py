"""Word and syllable timings, written as JSON or as a Praat TextGrid."""

import json
import shutil
import tempfile
from collections.abc import Iterable
from typing import BinaryIO

from tts_cli.annotation.spans import Sentence, Span, bookmark_times
from tts_cli.documents.praat.textgrid import (
    Interval,
    grid_head,
    interval_lines,
    point_lines,
    tier_head,
)
from tts_cli.text.utterance import Bookmark

_MARKS = "marks"


class _Spool:
    """One tier's entries, buffered on disk so that memory stays constant."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(1 << 20)  # noqa: SIM115 - copy_to() closes it
        self.count = 0
        self.end_ms = 0.0

    def append(self, text: str) -> None:
        self._file.write(text.encode(errors="replace"))
        self.count += 1

    def copy_to(self, file: BinaryIO) -> None:
        with self._file:
            self._file.seek(0)
            shutil.copyfileobj(self._file, file)


class TierWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._tiers = {"words": _Spool(), "syllables": _Spool()}

    def add_tier(self, name: str, spans: Iterable[Span]) -> None:
        self._tiers[name] = _Spool()
        for span in spans:
            self._add_span(name, span)

    def add(self, sentence: Sentence) -> None:
        for name, spans in (("words", sentence.words), ("syllables", sentence.syllables)):
            for span in spans:
                self._add_span(name, span)
        for mark, time_ms in bookmark_times(sentence):
            if _MARKS not in self._tiers:
                self._tiers[_MARKS] = _Spool()
            self._add_mark(mark, time_ms)

    def _add_span(self, tier: str, span: Span) -> None:
        raise NotImplementedError

    def _add_mark(self, mark: Bookmark, time_ms: float) -> None:
        raise NotImplementedError


class JsonWriter(TierWriter):
    def _add_span(self, tier: str, span: Span) -> None:
        tidied = span._replace(start_ms=_round_ms(span.start_ms), end_ms=_round_ms(span.end_ms))
        self._add_object(tier, tidied._asdict())

    def _add_mark(self, mark: Bookmark, time_ms: float) -> None:
        self._add_object(
            _MARKS, {"name": mark.name, "time_ms": _round_ms(time_ms), "start": mark.offset}
        )

    def _add_object(self, tier: str, fields: dict[str, object]) -> None:
        spool = self._tiers[tier]
        spool.append(f"{',' if spool.count else ''}\n  {json.dumps(fields, ensure_ascii=False)}")

    def finish(self, duration_ms: float) -> None:
        self._file.write(f'{{"duration_ms": {_round_ms(duration_ms)}'.encode())
        for name, spool in self._tiers.items():
            self._file.write(f',\n "{name}": ['.encode())
            spool.copy_to(self._file)
            self._file.write(b"]")
        self._file.write(b"}\n")


class TextGridWriter(TierWriter):
    def _add_span(self, tier: str, span: Span) -> None:
        self._add_interval(tier, span.start_ms, "")
        self._add_interval(
            tier, span.end_ms, span.text if tier in ("words", "disagreements") else span.spoken
        )

    def _add_mark(self, mark: Bookmark, time_ms: float) -> None:
        spool = self._tiers[_MARKS]
        # Praat keeps only one point at any time.
        spool.end_ms = max(time_ms, spool.end_ms + 1e-3 * bool(spool.count))
        spool.append(point_lines(spool.count + 1, spool.end_ms / 1000, mark.name))

    def _add_interval(self, tier: str, end_ms: float, text: str) -> None:
        spool = self._tiers[tier]
        if end_ms > spool.end_ms + 1e-3:
            interval = Interval(spool.end_ms / 1000, end_ms / 1000, text)
            spool.append(interval_lines(spool.count + 1, interval))
            spool.end_ms = end_ms

    def finish(self, duration_ms: float) -> None:
        duration_ms = max(duration_ms, 1)  # Praat refuses a grid of no length
        self._file.write(grid_head(duration_ms / 1000, len(self._tiers)).encode())
        for number, (name, spool) in enumerate(self._tiers.items(), 1):
            if name != _MARKS:
                self._add_interval(name, duration_ms, "")
            head = tier_head(
                number, name, duration_ms / 1000, spool.count, of_points=name == _MARKS
            )
            self._file.write(head.encode())
            spool.copy_to(self._file)


def _round_ms(time_ms: float) -> float:
    return round(time_ms) if time_ms == round(time_ms) else round(time_ms, 3)
