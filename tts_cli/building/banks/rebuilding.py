"""Building a concatenative voice's index from the recordings in its folder."""

from collections.abc import Mapping
from pathlib import Path

from tts_cli.building.banks.syllable_intake import store_units
from tts_cli.building.banks.word_intake import store_words
from tts_cli.building.report import Report
from tts_cli.building.staging import locked
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.language.pinyin import parse_syllable
from tts_cli.reporting import Reporter
from tts_cli.voices.concatenative.bank.indexing import build_index
from tts_cli.voices.concatenative.bank.loading import load_units, save_new_marks
from tts_cli.voices.concatenative.index import (
    WORDS_FOLDER,
    Contents,
    Index,
    fingerprint,
    read_index,
    word_stamp,
    write_index,
)
from tts_cli.voices.concatenative.marks.ledger import LedgerEntry, digest, update_ledger
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.concatenative.voice import SyllableVoice, WordVoice
from tts_cli.voices.concatenative.words.files import WordFiles, word_files
from tts_cli.voices.concatenative.words.loading import load_words
from tts_cli.voices.description import (
    FILE_NAME,
    Description,
    change_kind,
    read_description,
    write_description,
)
from tts_cli.voices.interface import Voice
from tts_cli.voices.kinds import SYLLABLES, WORDS


def build_voice(
    folder: Path, recordings: Mapping[str, Recording], description: Description, reporter: Reporter
) -> Report:
    """Put recordings, by syllable or word, into a staged or locked voice, and index it."""
    syllables = {name: each for name, each in recordings.items() if parse_syllable(name)}
    words = {name: each for name, each in recordings.items() if name not in syllables}
    problems = store_units(folder, syllables, description, reporter)
    problems += store_words(folder, words, description.low_hz, reporter)
    if not (folder / FILE_NAME).exists():
        if len(problems) == len(recordings):
            raise TtsError(f"none of the recordings can be used; {problems[0]}")
        write_description(folder, description)
    report = rebuild(folder, reporter)
    return report._replace(problems=problems + report.problems)


def rebuild(folder: Path, reporter: Reporter) -> Report:
    """Cut and mark what is new, and write the index. The folder is locked, or staged."""
    # Taken first, so that a file saved while the units load leaves the index stale.
    sources = fingerprint(folder)
    contents, report, has_written = _build_contents(folder, reporter, may_write=True)
    # The format rises with the kind, so that an older release does not drop the words.
    if read_description(folder).kind != (kind := WORDS if report.words else SYLLABLES):
        change_kind(folder, kind)
    write_index(folder, contents, fingerprint(folder) if has_written else sources)
    return report


def reindex(stale: Voice, reporter: Reporter) -> Voice:
    """Return the voice with a new index. Its kind is that of the recordings that it has now."""
    index = _fresh_index(stale.folder, reporter)
    voice_class = WordVoice if index.word_files else SyllableVoice
    voice = voice_class(stale.name, read_description(stale.folder), stale.folder)
    voice.index = index
    return voice


def _fresh_index(folder: Path, reporter: Reporter) -> Index:
    """Return the index, rebuilt if stale; only in memory if the folder cannot be written."""
    reporter.note(f"The index of the voice {folder.name} is out of date; rebuilding it")
    try:
        with locked(folder, reporter):
            index = read_index(folder, fingerprint(folder))
            if not index or index.has_changed_words(folder):
                for problem in rebuild(folder, reporter).problems:
                    reporter.note(problem)
            if index := read_index(folder, fingerprint(folder)):
                return index
    except TtsError as error:
        if not isinstance(error.__cause__, OSError):
            raise
        reporter.note(str(error))
    return _build_contents(folder, reporter, may_write=False)[0].in_memory()


def _build_contents(
    folder: Path, reporter: Reporter, *, may_write: bool
) -> tuple[Contents, Report, bool]:
    """Return the index's contents, a report, and whether any cuts or marks were saved."""
    units, problems = load_units(folder, reporter)
    words, word_problems = word_files(folder)
    description, cut = read_description(folder), {}
    if may_write and (uncut := [files for files in words.values() if _lacks_cuts(files)]):
        from tts_cli.building.banks.word_segmentation import segment_words

        cut = segment_words(uncut, words, description, reporter)
        _save(folder, {path: each for path, each in cut.items() if not isinstance(each, str)})
        word_problems += [each for each in cut.values() if isinstance(each, str)]
        words = word_files(folder)[0]
    words = {stem: f for stem, f in words.items() if not isinstance(cut.get(f.cuts), str)}
    stamps = {files.sound.name: word_stamp(folder, files.sound.name) for files in words.values()}
    loaded = load_words(words, description, reporter)
    problems += word_problems + [problem for each in loaded.values() for problem in each.problems]
    from_words = [unit for each in loaded.values() for unit in each.units]
    if not units and not from_words:
        cause = problems[0] if problems else "add some, or remove the voice"
        raise TtsError(f"the voice {folder.name} has no usable recording; {cause}")

    newly_marked = 0
    if may_write:
        fresh = {stem: each.new_marks for stem, each in loaded.items() if each.new_marks}
        _save(folder, {words[stem].marks: each for stem, each in fresh.items()})
        newly_marked = len(fresh) + save_new_marks(folder, units.values())
        names = (words[stem].sound.name for stem in fresh)
        stamps |= {name: word_stamp(folder, name) for name in names}
    recorded = [*units, *(unit.name for unit in from_words)]
    corrected = sum(each.is_corrected for group in (units, loaded) for each in group.values())
    word_count = sum(bool(each.units) for each in loaded.values())
    report = Report(recorded, newly_marked, corrected, problems, word_count)
    grains = {name: each.grains for name, each in units.items()}
    contents = build_index({n: each.unit for n, each in units.items()}, grains, from_words, stamps)
    return contents, report, bool(cut or newly_marked)


def _lacks_cuts(files: WordFiles) -> bool:
    try:
        return files.is_stale(files.cuts, digest(files.sound.read_bytes()))
    except OSError:
        return False  # loading it tells why


def _save(folder: Path, made: Mapping[Path, tuple[LedgerEntry, bytes]]) -> None:
    """Save cuts or marks. The ledger goes first, or a kill would leave them counted as manual."""
    if entries := {path.name: entry for path, (entry, _) in made.items()}:
        update_ledger(folder / WORDS_FOLDER, entries)
    for path, (_, content) in made.items():
        write_atomically(path, content)
