"""The `voice` commands."""

import click

from tts_cli.cli.commands.voice import correct, learn, make, manage, record

command = click.Group(
    "voice",
    help="List, install, make and look after voices.",
    commands=[*manage.COMMANDS, *make.COMMANDS, record.record, *learn.COMMANDS, *correct.COMMANDS],
)
