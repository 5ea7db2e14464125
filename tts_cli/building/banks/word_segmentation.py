"""Segmenting a voice's words into syllables by forced alignment, where they have no cuts."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from tts_cli.analysis.words.readings import Reading, possible_readings
from tts_cli.analysis.words.segmentation import (
    Segmenter,
    adapt_segmenter,
    segment_word,
    word_frames,
)
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.concatenative.file_names import word_of_file
from tts_cli.voices.concatenative.marks.cuts import format_cuts
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest
from tts_cli.voices.concatenative.words.files import WordFiles, automatic_entry, label
from tts_cli.voices.description import Description
from tts_cli.voices.recipes import known_recipes

_SAMPLE_COUNT = 30  # words on which the aligner adapts to the speaker


def segment_words(
    wanted: list[WordFiles],
    words: Mapping[str, WordFiles],
    description: Description,
    reporter: Reporter,
) -> dict[Path, tuple[LedgerEntry, bytes] | str]:
    """Return, by the path of the cuts, their ledger entry and TextGrid, or why there are none."""
    sample = []
    for files in list(words.values())[:: len(words) // _SAMPLE_COUNT + 1]:
        try:
            _, _, frames, readings = _read_word(files, description)
            sample.append((frames, next(iter(readings))))
        except (TtsError, OSError):
            continue
    cutter = adapt_segmenter(sample, description) if sample else None
    cut = partial(_cut, description, cutter, _verified_words(description))
    results = map_in_order(cut, wanted, jobs=reporter.jobs)
    shown = reporter.progress(results, len(wanted), "Cutting")
    return dict(zip((files.cuts for files in wanted), shown, strict=True))


def _verified_words(description: Description) -> frozenset[str]:
    """Return a known voice's words, whose names are right though the aligner rejects 1 in 1000."""
    recipes = (each for each in known_recipes().values() if each.description == description)
    paths = (path for each in recipes if description.has_words for path in each.checksums())
    return frozenset(name.stem for path in paths if (name := word_of_file(Path(path))))


def _read_word(
    files: WordFiles, description: Description
) -> tuple[bytes, int, Floats, dict[Reading, float]]:
    """Return the file's content, its length in samples, its frames, and its possible readings."""
    if not (name := word_of_file(files.sound)):
        raise TtsError("its name is no word; name it like 银行.wav or yin2hang2.wav")
    content = files.sound.read_bytes()
    samples = files.samples(content, description.low_hz)
    return content, len(samples), word_frames(samples), possible_readings(name)


def _cut(
    description: Description, cutter: Segmenter | None, checked: frozenset[str], files: WordFiles
) -> tuple[LedgerEntry, bytes] | str:
    try:
        content, length, frames, readings = _read_word(files, description)
        cutter = cutter or adapt_segmenter([(frames, next(iter(readings)))], description)
        is_name_sure = files.sound.stem in checked
        grid = format_cuts(
            segment_word(frames, readings, cutter, is_name_sure=is_name_sure), length
        )
    except OSError as error:
        return f"{label(files.sound)}: {error.strerror}; check the file"
    except TtsError as error:
        return f"{label(files.sound)}: {error}"
    return automatic_entry(digest(content), grid), grid
