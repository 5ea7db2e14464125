"""The `voice` commands."""

import sys

import click

from tts_cli.cli.console import Console, complain
from tts_cli.cli.speech_options import complete_voice
from tts_cli.configuration import configured_defaults
from tts_cli.errors import TtsError
from tts_cli.voice.install import install_known
from tts_cli.voice.library import describe_voice, installed_default, installed_dir, installed_names
from tts_cli.voice.rebuild import Report, rebuild
from tts_cli.voice.recipes import known_recipes
from tts_cli.voice.staging import locked


@click.group("voice")
def command() -> None:
    """List, install, make and look after voices."""


@command.command("list")
def list_voices() -> None:
    """List the installed voices, and those that can be installed.

    \b
    Example:
      mandarin-tts voice list
    """
    installed = installed_names()
    default = configured_defaults().get("voice") or installed_default()
    for name in sorted({*installed, *known_recipes()}):
        state = (
            "available"
            if name not in installed
            else "installed, default"
            if name == default
            else "installed"
        )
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
        print(
            "\t".join(
                "".join(c if c.isprintable() else " " for c in cell)
                for cell in (name, state, *cells)
            )
        )


@command.command()
@click.argument("name", shell_complete=complete_voice)
@click.option(
    "--from", "source", metavar="PATH|URL", help="A folder, an archive or a URL to take it from."
)
def install(name: str, source: str | None) -> None:
    """Install a known voice.

    \b
    Examples:
      mandarin-tts voice install chen
      mandarin-tts voice install gcin --from gcin-voice.deb
    """
    report = install_known(name, source, Console())
    if report:
        show_report(name, report)
    else:
        complain(f"{name} is installed already, and is left as it is")


@command.command("rebuild")
@click.argument("name", required=False, shell_complete=complete_voice)
def rebuild_voices(name: str | None) -> None:
    """Rebuild the index of a voice, or of all, from its units and marks.

    New units are marked. Marks that you changed are never replaced.

    \b
    Example:
      mandarin-tts voice rebuild gcin
    """
    names = [name] if name else installed_names()
    if not names:
        raise TtsError("no voice is installed; run: mandarin-tts voice install gcin")
    has_problems = False
    for each in names:
        folder, console = installed_dir(each), Console()
        with locked(folder, console):
            report = rebuild(folder, console)
        show_report(each, report)
        print(
            f"{each}: {report.newly_marked} newly marked, {report.corrected} with your own marks, {len(report.problems)} damaged"
        )
        has_problems |= bool(report.problems)
    sys.exit(int(has_problems))


def show_report(name: str, report: Report) -> None:
    for problem in report.problems:
        complain(problem)
    print(f"{name}: {report.coverage}")
