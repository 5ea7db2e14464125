"""Loading recorded words from disk and cutting them into units, one for each syllable."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import analyse_grains
from tts_cli.voices.concatenative.bank.prepared_unit import Origin, PreparedUnit, prepare_word_unit
from tts_cli.voices.concatenative.bank.repair.fundamental import mean_phase, measure_fundamental
from tts_cli.voices.concatenative.bank.unit import Unit, trim, vowel_level_db
from tts_cli.voices.concatenative.marks import point_process
from tts_cli.voices.concatenative.marks.automatic import mark_word
from tts_cli.voices.concatenative.marks.cuts import LARGEST_BYTES, Cut, parse_cuts
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest
from tts_cli.voices.concatenative.words.files import WordFiles, automatic_entry, label
from tts_cli.voices.description import Description

_FEWEST_MARKS = 6
_MARGIN = SAMPLE_RATE_HZ // 30  # holds the outer half of a grain
_LONGEST_GAP = SAMPLE_RATE_HZ // 4  # between neighbours
_PHASE_SAMPLE_COUNT = 24


class LoadedWord(NamedTuple):
    units: list[PreparedUnit]
    is_corrected: bool = False
    new_marks: tuple[LedgerEntry, bytes] | None = None  # to be saved
    problems: tuple[str, ...] = ()


class MarkedWord(NamedTuple):
    samples: Floats
    cuts: list[Cut]
    marks: Floats
    notes: LoadedWord  # with no units yet


def load_words(
    words: Mapping[str, WordFiles], description: Description, reporter: Reporter
) -> dict[str, LoadedWord]:
    """Return each word's units and problems, by file stem. Nothing is written."""
    if not words:
        return {}
    sample = list(words.values())[:: len(words) // _PHASE_SAMPLE_COUNT + 1]
    phase = mean_phase(each for files in sample for each in _fundamentals(files, description))
    results = map_in_order(partial(_load, description, phase), words.values(), jobs=reporter.jobs)
    return dict(zip(words, reporter.progress(results, len(words), "Indexing"), strict=True))


def load_marked_word(files: WordFiles, description: Description) -> MarkedWord:
    """Return a word's samples, cuts and pitch marks. An error names the file at fault."""
    current = files.sound
    try:
        sound = files.sound.read_bytes()
        samples = files.samples(sound, description.low_hz)
        if not files.cuts.exists():
            raise TtsError("it has no cuts; run `voice rebuild` to make them, or to learn why not")
        with (current := files.cuts).open("rb") as file:
            grid = file.read(LARGEST_BYTES + 1)
        cuts, source = parse_cuts(grid, len(samples)), digest(sound + grid)
        current = files.marks
        notes = LoadedWord([], any(map(files.is_corrected, (files.cuts, files.marks))))
        if not (is_stale := files.is_stale(files.marks, source)):
            try:
                return MarkedWord(
                    samples, cuts, point_process.read_marks(current, len(samples)), notes
                )
            except TtsError as error:
                problem = f"{label(current)}: {error} (automatic marks are used)"
                notes = notes._replace(problems=(problem,))
        current = files.sound
        marks = mark_word(samples, cuts, description.low_hz, description.high_hz)
    except OSError as error:
        raise TtsError(f"{label(current)}: {error.strerror}; check the file") from None
    except TtsError as error:
        raise TtsError(f"{label(current)}: {error}") from None
    saved = point_process.format_marks(marks, len(samples))
    if is_stale:
        notes = notes._replace(new_marks=(automatic_entry(source, saved), saved))
    # As saved, so that the next rebuild gives the same sound.
    return MarkedWord(samples, cuts, point_process.parse_marks(saved, len(samples)), notes)


def cut_out(word: MarkedWord, cut: Cut) -> Unit | None:
    """Return the unit of one syllable, or None if it has too few pitch marks."""
    marks = word.marks[(word.marks >= cut.start) & (word.marks < cut.end)]
    if len(marks) < _FEWEST_MARKS:
        return None
    is_voiced = split_syllable(cut.syllable).initial in SONORANT_INITIALS
    first = max(0, cut.start - _MARGIN * is_voiced)
    return trim(word.samples[first : cut.end + _MARGIN].copy(), marks - first, cut.syllable)


def _fundamentals(files: WordFiles, description: Description) -> list[np.ndarray]:
    try:
        word = load_marked_word(files, description)
    except TtsError:
        return []
    units = ((cut_out(word, cut), cut.syllable) for cut in word.cuts)
    return [
        measure_fundamental(unit.samples, analyse_grains(unit, name))
        for unit, name in units
        if unit
    ]


def _load(description: Description, phase: complex, files: WordFiles) -> LoadedWord:
    try:
        word = load_marked_word(files, description)
    except TtsError as error:
        return LoadedWord([], problems=(str(error),))
    units, problems = [], word.notes.problems
    for number, cut in enumerate(word.cuts):
        if unit := cut_out(word, cut):
            origin = _origin(files, word, number)
            units.append(prepare_word_unit(unit, cut.syllable, origin, phase))
        else:
            problems += (
                f"{label(files.sound)}: {cut.syllable} has almost no voice, and is left out; "
                "correct the cuts or the marks, or record it again",
            )
    return word.notes._replace(units=units, problems=problems)


def _origin(files: WordFiles, word: MarkedWord, number: int) -> Origin:
    cuts = word.cuts
    _, start, end = cuts[number]
    has_before = number > 0 and start - cuts[number - 1].end < _LONGEST_GAP
    has_after = number + 1 < len(cuts) and cuts[number + 1].start - end < _LONGEST_GAP
    marks = word.marks[(word.marks >= start) & (word.marks < end)]
    return Origin(
        file_name=files.sound.name,
        before=cuts[number - 1].syllable if has_before else "",
        after=cuts[number + 1].syllable if has_after else "",
        lead=int(marks[0]) - (cuts[number - 1].end if has_before else start),
        level_db=vowel_level_db(word.samples[start:end], marks - start),
        unmarked=float((end - marks[-1]) / (end - marks[0])),
    )
