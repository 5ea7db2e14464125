"""`voice check` and `voice marks`: finding faulty units and correcting their pitch marks."""

from pathlib import Path

import click

from tts_cli.audio.reading import open_sound
from tts_cli.building.report import Report
from tts_cli.cli.console import Console, print_note
from tts_cli.cli.speech_options import complete_voice
from tts_cli.cli.text_input import NAMED_PATH, refuse_overwriting
from tts_cli.configuration import configured_defaults
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.language.pinyin import parse_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import bank_dir, describe_voice, installed_default
from tts_cli.voices.concatenative.bank.loading import load_units, marks_path, unit_paths
from tts_cli.voices.concatenative.bank.unit import read_recording
from tts_cli.voices.concatenative.marks.ledger import corrected_stems
from tts_cli.voices.concatenative.marks.point_process import format_marks, read_marks
from tts_cli.voices.concatenative.marks.thesis import (
    check_rate_against,
    format_thesis_marks,
    parse_thesis_marks,
)
from tts_cli.voices.concatenative.words.files import WordFiles, word_files

_PRAAT_STEPS = """\
To correct the marks in Praat:
  1. Open {unit}
     and {marks}
  2. Select both, and choose View & Edit.
  3. Add or remove points: one in each voiced period, and none in a voiceless initial.
  4. Select the PointProcess, and choose Save > Save as text file, over the same file.
They are used from the next sentence on, and are never overwritten."""
_CUT_STEPS = """\
To correct the cuts, open {cuts} with the recording,
move the boundaries or change the pinyin, and save it over the same file."""


@click.command()
@click.argument("name", required=False, shell_complete=complete_voice)
@click.option(
    "--top",
    type=click.IntRange(0),
    default=30,
    show_default=True,
    help="How many units to list; 0 for all.",
)
def check(name: str | None, top: int) -> None:
    """List a voice's most doubtful units, and its coverage.

    \b
    Example:
      mandarin-tts voice check mei --top 10
    """
    from tts_cli.analysis.unit_checks import check_syllables, check_words
    from tts_cli.voices.concatenative.words.loading import load_words

    name = name or configured_defaults().get("voice") or installed_default() or "gcin"
    folder, console = bank_dir(name), Console()
    usable, problems = load_units(folder, console)
    files, word_problems = word_files(folder)
    words = load_words(files, describe_voice(name), console).values()
    from_words = [unit for word in words for unit in word.units]
    findings = check_syllables(usable, console) + check_words(from_words)
    findings.sort(key=lambda finding: -finding.score)
    for problem in (*problems, *word_problems, *(each for word in words for each in word.problems)):
        print_note(problem)
    print("unit\tdoubt\treasons")
    for finding in findings[: top or None]:
        print(f"{finding.name}\t{finding.score:.1f}\t{'; '.join(finding.reasons)}")
    names = [*usable, *(unit.name for unit in from_words)]
    report = Report(names, 0, 0, [], sum(bool(word.units) for word in words))
    print(f"# {len(findings)} doubtful; {report.coverage}")


@click.command()
@click.argument("name", shell_complete=complete_voice)
@click.argument("syllable")
@click.option(
    "-o", "--output", type=NAMED_PATH, help="The picture; NAME-SYLLABLE.png unless given."
)
@click.option(
    "--export", "export_to", type=NAMED_PATH, help="Write the marks as the thesis's binary file."
)
@click.option("--import", "import_from", type=NAMED_PATH, help="Take the marks from such a file.")
@click.option(
    "--sample-rate",
    type=click.IntRange(4000, 384_000),
    help="That file's rate; the unit's unless given.",
)
def marks(
    name: str,
    syllable: str,
    output: Path | None,
    export_to: Path | None,
    import_from: Path | None,
    sample_rate: int | None,
) -> None:
    """Plot a unit's pitch marks, and tell how to correct them.

    SYLLABLE may be a recorded word, which has cuts too.

    \b
    Examples:
      mandarin-tts voice marks gcin ma3
      mandarin-tts voice marks yue 银行
      mandarin-tts voice marks gcin ma3 --export ma3.mark --sample-rate 16000
    """
    folder = bank_dir(name)
    unit = unit_paths(folder)[0].get(parse_syllable(syllable) or "")
    if unit is None and (word := _recorded_word(folder, syllable)):
        if import_from or export_to:
            raise click.UsageError("the thesis's files hold one syllable; give no word with them")
        return _show_word(name, word, output)
    if unit is None:
        raise TtsError(
            f"{name} has no recording of {syllable!r}; give a word, or a syllable such as ma1"
        )
    marks_file = marks_path(unit)
    refuse_overwriting([unit, marks_file, import_from], [output, export_to])
    samples = read_recording(unit)
    with open_sound(unit) as sound:
        rate_hz = sample_rate or sound.rate_hz
    if import_from and unit.stem in corrected_stems(folder):
        raise TtsError(f"{marks_file} holds your own marks; move it away to replace them")
    if not import_from and not marks_file.exists():
        raise TtsError(f"{unit.name} has no marks yet; run: mandarin-tts voice rebuild {name}")
    try:
        if import_from:
            with import_from.open("rb") as file:
                positions = parse_thesis_marks(file.read(1 << 18), rate_hz, len(samples))
            check_rate_against(samples, positions, rate_hz)
        else:
            positions = read_marks(marks_file, len(samples))
    except TtsError as error:
        raise TtsError(f"{import_from or marks_file}: {error}") from error

    if import_from:
        write_atomically(marks_file, format_marks(positions, len(samples)))
        print(marks_file)
    if export_to:
        write_atomically(export_to, format_thesis_marks(positions, rate_hz))
        print(export_to)
    if output or not (import_from or export_to):
        from tts_cli.annotation.plots import plot_marks

        print(_PRAAT_STEPS.format(unit=unit, marks=marks_file))
        picture = output or Path(f"{name}-{unit.stem}.png")
        title = parse_syllable(syllable) or ""
        plot_marks(picture, samples, SAMPLE_RATE_HZ, positions, title=title)
        print(f"The picture is {picture}")


def _recorded_word(folder: Path, written: str) -> WordFiles | None:
    words = word_files(folder)[0]
    named = (files for stem, files in words.items() if written in stem.split("_"))
    return words.get(written) or next(named, None)


def _show_word(name: str, files: WordFiles, output: Path | None) -> None:
    from tts_cli.annotation.plots import plot_marks
    from tts_cli.voices.concatenative.words.loading import load_marked_word

    refuse_overwriting([files.sound, files.cuts, files.marks], [output])
    word = load_marked_word(files, describe_voice(name))
    print(_PRAAT_STEPS.format(unit=files.sound, marks=files.marks))
    print(_CUT_STEPS.format(cuts=files.cuts))
    picture = output or Path(f"{name}-{files.sound.stem}.png")
    title = " ".join(cut.syllable for cut in word.cuts)
    edges = [edge for cut in word.cuts for edge in (cut.start, cut.end)]
    plot_marks(picture, word.samples, SAMPLE_RATE_HZ, word.marks, title=title, cuts=edges)
    print(f"The picture is {picture}")


COMMANDS = (check, marks)
