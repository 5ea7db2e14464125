"""Subtitles and timing files, written beside the sound as each sentence is made."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, Protocol, TypeVar

from tts_cli.annotation.spans import Sentence, timed_sentence
from tts_cli.annotation.subtitles import SrtWriter, VttWriter
from tts_cli.annotation.timings import JsonWriter, TextGridWriter
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer, explain_write_errors
from tts_cli.prosody.plan import Plan


class Planned(Protocol):
    @property
    def plan(self) -> Plan: ...


class Writer(Protocol):
    def add(self, sentence: Sentence) -> None: ...

    def finish(self, duration_ms: float) -> None: ...


Item = TypeVar("Item", bound=Planned)
_Writers = dict[str, Callable[[BinaryIO], Writer]]
_SUBTITLE_WRITERS: _Writers = {".srt": SrtWriter, ".vtt": VttWriter}
_TIMING_WRITERS: _Writers = {".json": JsonWriter, ".textgrid": TextGridWriter}


def writer_for(
    path: Path, kinds: _Writers = _TIMING_WRITERS | _SUBTITLE_WRITERS
) -> Callable[[BinaryIO], Writer]:
    if path.suffix.lower() not in kinds:
        raise TtsError(f"cannot tell a format from {path}; end it in {' or '.join(kinds)}")
    return kinds[path.suffix.lower()]


@contextmanager
def write_sidecars(
    chunks: Iterable[Item], subtitles: Path | None, timings: Path | None
) -> Iterator[Iterator[Item]]:
    """Yield an iterator over the chunks that also writes their subtitles and timings.

    They are written out before the last chunk is over, so that a failure stops the sound too.
    """
    writers: list[tuple[Path, BinaryIO, Writer]] = []

    def passing() -> Iterator[Item]:
        elapsed_ms = 0.0
        for chunk in chunks:
            if writers and chunk.plan.syllable_rows:
                sentence = timed_sentence(chunk.plan, elapsed_ms)
                for path, _, writer in writers:
                    with explain_write_errors(path):
                        writer.add(sentence)
            elapsed_ms += chunk.plan.duration_ms
            yield chunk
        for path, file, writer in writers:
            with explain_write_errors(path):
                writer.finish(elapsed_ms)
                file.flush()

    with ExitStack() as stack:
        for path, kinds in ((subtitles, _SUBTITLE_WRITERS), (timings, _TIMING_WRITERS)):
            if path:
                kind = writer_for(path, kinds)
                file = stack.enter_context(atomic_writer(path))
                writers.append((path, file, kind(file)))
        yield passing()
