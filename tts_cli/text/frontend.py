"""The text stage as the rest of the program sees it: text in, Utterances out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from tts_cli.text.assembly import assemble
from tts_cli.text.normalization import normalize
from tts_cli.text.passage import Passage
from tts_cli.text.polyphones import choose_readings
from tts_cli.text.sentences import split_sentences
from tts_cli.text.utterance import Utterance
from tts_cli.text.words import Words


@dataclass(frozen=True)
class ReadingOptions:
    dictionaries: tuple[Path, ...] = ()
    ssml: bool = False
    old_sandhi: bool = False


_DEFAULTS = ReadingOptions()


def read_line(line: str, options: ReadingOptions = _DEFAULTS) -> Iterator[Utterance]:
    return read_text([line], options)


def read_text(chunks: Iterable[str], options: ReadingOptions = _DEFAULTS) -> Iterator[Utterance]:
    for text, offset, ending in split_sentences(chunks):
        if text.strip():
            words = Words(Passage.at(text, offset), normalize(text, 0, len(text.rstrip())))
            choose_readings(words.tokens)
            yield from assemble(words, text, offset, ending, old_sandhi=options.old_sandhi)


def options_fingerprint(options: ReadingOptions) -> str:
    return repr(options)
