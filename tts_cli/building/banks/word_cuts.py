"""Giving a voice's words the cuts that they lack."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from tts_cli.analysis.words.readings import Reading, possible_readings
from tts_cli.analysis.words.segmentation import Cutter, cut_word, learned_cutter, word_frames
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.concatenative.file_names import word_of_file
from tts_cli.voices.concatenative.marks.cuts import text_grid
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest
from tts_cli.voices.concatenative.words.files import WordFiles, automatic_entry, label
from tts_cli.voices.description import Description
from tts_cli.voices.recipes import known_recipes

_SAMPLE_COUNT = 30  # words from which the aligner learns the speaker


def new_cuts(
    wanted: list[WordFiles],
    words: Mapping[str, WordFiles],
    description: Description,
    reporter: Reporter,
) -> dict[Path, tuple[LedgerEntry, bytes] | str]:
    """By the path of the cuts: what is to be saved, or why there is nothing."""
    sample = []
    for files in list(words.values())[:: len(words) // _SAMPLE_COUNT + 1]:
        try:
            _, _, frames, readings = _heard(files, description)
            sample.append((frames, next(iter(readings))))
        except (TtsError, OSError):
            continue
    cutter = learned_cutter(sample, description) if sample else None
    cut = partial(_cut, description, cutter, _checked_words(description))
    results = reporter.progress(
        map_in_order(cut, wanted, jobs=reporter.jobs), len(wanted), "Cutting"
    )
    return dict(zip((files.cuts for files in wanted), results, strict=True))


def _checked_words(description: Description) -> frozenset[str]:
    """The aligner doubts one word in a thousand, but a known voice's own are rightly named."""
    recipes = (each for each in known_recipes().values() if each.description == description)
    paths = (path for each in recipes if description.has_words for path in each.checksums())
    return frozenset(name.stem for path in paths if (name := word_of_file(Path(path))))


def _heard(
    files: WordFiles, description: Description
) -> tuple[bytes, int, Floats, dict[Reading, float]]:
    """The file, its length in samples, its frames, and what it may say."""
    if not (name := word_of_file(files.sound)):
        raise TtsError("its name is no word; name it like 银行.wav or yin2hang2.wav")
    content = files.sound.read_bytes()
    samples = files.samples(content, description.low_hz)
    return content, len(samples), word_frames(samples), possible_readings(name)


def _cut(
    description: Description, cutter: Cutter | None, checked: frozenset[str], files: WordFiles
) -> tuple[LedgerEntry, bytes] | str:
    try:
        content, length, frames, readings = _heard(files, description)
        cutter = cutter or learned_cutter([(frames, next(iter(readings)))], description)
        is_name_sure = files.sound.stem in checked
        grid = text_grid(cut_word(frames, readings, cutter, is_name_sure=is_name_sure), length)
    except OSError as error:
        return f"{label(files.sound)}: {error.strerror}; check the file"
    except TtsError as error:
        return f"{label(files.sound)}: {error}"
    return automatic_entry(digest(content), grid), grid
