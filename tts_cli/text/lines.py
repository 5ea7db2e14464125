"""Line-by-line readings, for the `read` command."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tts_cli.documents.blocks import HEADING_MARK
from tts_cli.text.frontend import ReadingOptions, each_file, read_line, read_text
from tts_cli.text.markup.framing import sniff_ssml
from tts_cli.text.utterance import Syllable, Word


@dataclass
class LineReading:
    offset: int = 0  # subtract it from a syllable's offsets to get those in this line
    normalized: str = ""
    words: list[Word] = field(default_factory=list)
    syllables: list[Syllable] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)


def read_lines(chunks: Iterable[str], options: ReadingOptions) -> Iterator[LineReading]:
    """Yield one reading for each line, blank ones too."""
    for own in each_file(chunks):
        is_markup, own = sniff_ssml(own)
        if is_markup or options.ssml:
            yield from _read_document(own, options)
        else:
            yield from (_read_one(line.removeprefix(HEADING_MARK), options) for line in _lines(own))


def _lines(chunks: Iterable[str]) -> Iterator[str]:
    held: list[str] = []
    for chunk in chunks:
        *ended, rest = chunk.split("\n")
        for end in ended:
            yield "".join([*held, end])
            held.clear()
        held.append(rest)
    if any(held):
        yield "".join(held)


def _read_one(line: str, options: ReadingOptions) -> LineReading:
    reading, sentences = LineReading(), []
    for utterance in read_line(line, options):
        sentences.append(utterance.normalized)
        reading.words += utterance.words
        reading.syllables += utterance.syllables
        reading.unread += utterance.unread
    reading.normalized = "".join(sentences)
    return reading


def _read_document(chunks: Iterable[str], options: ReadingOptions) -> Iterator[LineReading]:
    """Yield the lines of SSML, with each word and syllable on the line where it starts."""
    waiting: deque[LineReading] = deque()

    def tracked_lines() -> Iterator[str]:
        offset = 0
        for line in _lines(chunks):
            waiting.append(LineReading(offset))
            offset += len(line) + 1
            yield line + "\n"

    def lines_before(offset: int) -> Iterator[LineReading]:
        while len(waiting) > 1 and waiting[1].offset <= offset:
            yield waiting.popleft()

    for utterance in read_text(tracked_lines(), options):
        yield from lines_before(utterance.start)
        spoken = "".join(word.text + word.punctuation for word in utterance.words)
        waiting[0].normalized += utterance.normalized.removesuffix(spoken)
        waiting[0].unread += utterance.unread
        for word in utterance.words:
            yield from lines_before(word.syllables[0].start)
            waiting[0].normalized += word.text + word.punctuation
            waiting[0].words.append(word)
            for syllable in word.syllables:
                yield from lines_before(syllable.start)
                waiting[0].syllables.append(syllable)
    yield from waiting
