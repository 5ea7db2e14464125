"""The `voice` commands."""

import click

from tts_cli.cli.commands.voice import correct, make, manage

command = click.Group(
    "voice",
    help="List, install, make and look after voices.",
    commands=[*manage.COMMANDS, *make.COMMANDS, *correct.COMMANDS],
)
