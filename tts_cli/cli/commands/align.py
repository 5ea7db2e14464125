"""The `align` command."""

import os
from collections.abc import Iterator
from pathlib import Path

import click

from tts_cli.annotation.sidecars import writer_for
from tts_cli.annotation.spans import Span
from tts_cli.annotation.timings import TextGridWriter, TierWriter
from tts_cli.cli.console import Console, print_note
from tts_cli.cli.text_input import NAMED_PATH, PATH, TextSource, refuse_overwriting, text_options
from tts_cli.documents.kinds import READABLE_SUFFIXES
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer
from tts_cli.text.frontend import ReadingOptions, read_text

_MOST_WARNINGS = 50
_MARK_MS = 10


@click.command("align")
@click.argument("recording", type=PATH)
@text_options
@click.option(
    "-o", "--output", type=NAMED_PATH, required=True, help="A .TextGrid, .json, .srt or .vtt file."
)
def command(recording: Path, source: TextSource, reading: ReadingOptions, output: Path) -> None:
    """Find the words, syllables and phones of a text in a recording of it.

    TEXT is the text or its file. Without it, the .txt or .lab beside the recording is read, or else
    standard input. The places where the two disagree are listed.

    \b
    Examples:
      mandarin-tts align me.wav 今天天气很好。 -o me.TextGrid
      mandarin-tts align chapter.mp3 -f chapter.txt -o chapter.srt
    """
    from tts_cli.analysis.alignment import spans
    from tts_cli.analysis.alignment.forced_alignment import align, sentences_to_align
    from tts_cli.analysis.alignment.frame_stream import recording_frames
    from tts_cli.cli.sound_files import seekable

    kind, console, source = writer_for(output), Console(), _with_file(source, recording)
    refuse_overwriting([recording, *source.paths, *reading.dictionaries], [output])
    utterances = sentences_to_align(read_text(source.chunks(), reading))
    if unread := [piece for each in utterances for piece in each.unread]:
        console.unread(unread)
    with atomic_writer(output) as file:
        with seekable(recording) as sound:
            frames, duration_ms = recording_frames(sound, console)
        alignment = align(frames, utterances, console)
        if not alignment.is_plausible:
            raise TtsError(f"{recording} does not say this text; give the text that it says")
        writer, places = kind(file), list(spans.disagreement_spans(alignment, utterances))
        for sentence in spans.timed_sentences(alignment, utterances):
            writer.add(sentence)
        if isinstance(writer, TierWriter):
            writer.add_tier("phones", spans.phone_spans(alignment, utterances))
            is_grid = isinstance(writer, TextGridWriter)
            writer.add_tier(
                "disagreements", _as_intervals(places, duration_ms) if is_grid else places
            )
        writer.finish(duration_ms)
    for place in places[:_MOST_WARNINGS]:
        print_note(spans.format_disagreement(place))
    if len(places) > _MOST_WARNINGS:
        print_note(f"{len(places)} disagreements in all; a TextGrid or JSON file lists every one")


def _with_file(source: TextSource, recording: Path) -> TextSource:
    from tts_cli.building.corpus.folder import find_sidecar

    if len(source.words) == 1 and not source.files:
        (word,) = source.words
        has_suffix = word.lower().endswith((*READABLE_SUFFIXES, ".lab"))
        if has_suffix or word == "-" or os.path.isfile(word):
            return TextSource((), (Path(word),), source.encoding)
    if source.is_given or not (sidecar := find_sidecar(recording)):
        return source
    return TextSource((), (sidecar,), source.encoding)


def _as_intervals(places: list[Span], duration_ms: float) -> Iterator[Span]:
    """Yield the spans with a minimum length, since Praat has no empty intervals."""
    for place in places:
        start_ms = min(place.start_ms, duration_ms - _MARK_MS)
        yield place._replace(start_ms=start_ms, end_ms=max(place.end_ms, start_ms + _MARK_MS))
