"""The `speechd` command."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import click

from tts_cli.cli.console import Console, print_note
from tts_cli.cli.text_input import NAMED_PATH


class _Log(Console):
    def __init__(self) -> None:
        self.jobs = 1  # a process with threads must not fork
        self._last = ""

    def note(self, message: str) -> None:
        if message != self._last:
            self._last = message
            with suppress(OSError):
                print_note(message)


@click.command("speechd")
@click.argument("config", type=NAMED_PATH, required=False)
@click.option("--install", is_flag=True, help="Add the module to your Speech Dispatcher.")
@click.option("--uninstall", is_flag=True, help="Take it out again.")
def command(config: Path | None, install: bool, uninstall: bool) -> None:
    """Speak for screen readers, as a module of Speech Dispatcher.

    With no option, this is the module itself, on standard input and output. CONFIG may have
    DefaultVoice and AddVoice lines.

    \b
    Example:
      mandarin-tts speechd --install
      spd-say -o mandarin-tts 你好
    """
    if install and uninstall:
        raise click.UsageError("give --install or --uninstall, not both")
    if install or uninstall:
        _set_up(is_wanted=install)
        return
    if sys.stdin is None or sys.stdin.isatty():
        raise click.UsageError("Speech Dispatcher runs this by itself; add it with --install")
    from tts_cli.speechd.protocol import Module
    from tts_cli.speechd.speaker import Speaker

    with open(sys.stdout.fileno(), "wb", buffering=0, closefd=False) as replies:
        Module(sys.stdin.buffer, replies, Speaker(config, _Log())).run()
    os._exit(0)  # a stopped message may still be at work


def _set_up(*, is_wanted: bool) -> None:
    from tts_cli.speechd.installing import install, uninstall

    if is_wanted:
        from tts_cli.building.opening import open_voice
        from tts_cli.configuration import configured_defaults
        from tts_cli.language.lexicon import lexicon

        # The module fetches nothing, and the server waits for it to start.
        open_voice(configured_defaults().get("voice"), Console())
        lexicon()
    for done in install() if is_wanted else uninstall():
        click.echo(done)
    click.echo("This takes effect at your next login, or after: killall speech-dispatcher")
