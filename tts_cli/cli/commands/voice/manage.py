"""`voice list`, `install`, `rebuild`, `export` and `remove`."""

import sys
from pathlib import Path

import click

from tts_cli.building.banks.rebuilding import rebuild
from tts_cli.building.install import install_voice
from tts_cli.building.packing import export_voice, irreplaceable, remove_voice
from tts_cli.building.report import ModelReport, Report, checked_models
from tts_cli.building.staging import locked
from tts_cli.cli.console import Console, print_note, printable
from tts_cli.cli.speech_options import complete_voice
from tts_cli.cli.text_input import NAMED_PATH
from tts_cli.configuration import configured_defaults
from tts_cli.errors import TtsError
from tts_cli.options import EMOTIONS
from tts_cli.voices.catalog import (
    describe_voice,
    find_voice,
    installed_default,
    installed_dir,
    installed_names,
    unknown_voice,
    voice_dir,
)
from tts_cli.voices.kinds import KINDS
from tts_cli.voices.recipes import known_recipes


def show_report(name: str, report: Report | ModelReport) -> None:
    for problem in report.problems:
        print_note(problem)
    print(f"{name}: {report.coverage}")


@click.command("list")
def list_voices() -> None:
    """List the installed voices, and those that can be installed.

    \b
    Example:
      mandarin-tts voice list
    """
    installed = installed_names()
    default = configured_defaults().get("voice") or installed_default()
    for name in sorted({*installed, *known_recipes()}):
        state = "installed" + ", default" * (name == default) if name in installed else "available"
        try:
            about = describe_voice(name)
            cells = [
                f"{about.low_hz:g}-{about.high_hz:g} Hz",
                about.summary,
                about.credit,
                about.licence,
            ]
        except TtsError as error:
            state, cells = "damaged", [str(error)]
        print("\t".join(map(printable, (name, state, *cells))))


@click.command()
@click.argument("name", required=False, shell_complete=complete_voice)
@click.option(
    "--from",
    "source",
    type=click.Path(readable=False),
    metavar="PATH|URL",
    help="A folder, an archive or a URL to take it from.",
)
def install(name: str | None, source: str | None) -> None:
    """Install a known voice, or one that `voice export` packed.

    \b
    Examples:
      mandarin-tts voice install chen
      mandarin-tts voice install gcin --from gcin-voice.deb
      mandarin-tts voice install mei --from mei.voice
    """
    if not name and not source:
        raise click.UsageError("give a voice's NAME, or --from")
    name, report = install_voice(name, source, Console())
    if report:
        show_report(name, report)
    else:
        print_note(
            f"{name} is installed already, and is left as it is; `voice remove` it to start anew"
        )


@click.command("rebuild")
@click.argument("name", required=False, shell_complete=complete_voice)
def rebuild_voices(name: str | None) -> None:
    """Rebuild a voice's index from its units, words and marks.

    With no NAME, every voice is rebuilt. New units are marked. Marks that you changed are never
    replaced. The exit code is 1 if any file is damaged; the index is built from the others.

    \b
    Example:
      mandarin-tts voice rebuild gcin
    """
    names = [name] if name else installed_names()
    if not names:
        raise TtsError("no voice is installed; run: mandarin-tts voice install gcin")
    damaged = 0
    for each in names:
        folder, console = installed_dir(each), Console()
        try:
            if not KINDS[describe_voice(each).kind].has_bank:
                show_report(each, checked_models(find_voice(each)))
                continue
            with locked(folder, console):
                report = rebuild(folder, console)
        except TtsError as error:
            print_note(str(error))
            damaged += 1
            continue
        show_report(each, report)
        counts = f"{report.newly_marked} newly marked, {report.corrected} with your own marks"
        print(f"{each}: {counts}, {len(report.problems)} damaged")
        damaged += len(report.problems)
    sys.exit(1 if damaged else 0)


@click.command()
@click.argument("name", shell_complete=complete_voice)
@click.argument("file", type=NAMED_PATH, required=False)
@click.option(
    "-o", "--output", type=NAMED_PATH, help="The same as FILE, which is NAME.voice unless given."
)
@click.option(
    "--format",
    "kind",
    type=click.Choice(["voice", "htsvoice"]),
    help="htsvoice is a statistical voice for hts_engine. By FILE's ending unless given.",
)
@click.option(
    "--emotion",
    type=click.Choice(list(EMOTIONS)),
    metavar="NAME",
    help="For htsvoice: a learned emotion.",
)
def export(
    name: str, file: Path | None, output: Path | None, kind: str | None, emotion: str | None
) -> None:
    """Pack a voice, with its credit and corrected marks, into one file.

    \b
    Examples:
      mandarin-tts voice export mei mei.voice
      mandarin-tts voice export average --format htsvoice
    """
    path = output or file or Path(f"{name}.{kind or 'voice'}")
    if kind == "htsvoice" or (not kind and path.suffix.lower() == ".htsvoice"):
        from tts_cli.building.hsmm.htsvoice import export_htsvoice

        export_htsvoice(name, emotion, path)
    elif emotion:
        raise click.UsageError("--emotion is for --format htsvoice; a packed voice has them all")
    else:
        export_voice(name, path)
    print(path)


@click.command()
@click.argument("name", shell_complete=complete_voice)
@click.option("-y", "--yes", is_flag=True, help="Do not ask.")
def remove(name: str, yes: bool) -> None:
    """Delete a voice.

    It asks first if the voice holds what cannot be installed again.

    \b
    Example:
      mandarin-tts voice remove chen
    """
    if not voice_dir(name).is_dir():
        raise unknown_voice(name)
    if not yes and (lost := irreplaceable(name)):
        print(f"{name} has {lost} that may exist nowhere else. Delete? [y/N]", file=sys.stderr)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise TtsError(f"{name} is kept; save it with `voice export`, or give --yes")
    remove_voice(name, Console())
    print_note(f"{name} is removed")


COMMANDS = (list_voices, install, rebuild_voices, export, remove)
