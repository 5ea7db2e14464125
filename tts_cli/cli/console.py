"""Notes and progress on standard error."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

import click

from tts_cli.parallel import usable_cores
from tts_cli.reporting import Reporter

Item = TypeVar("Item")
_LOGGED_STEPS = 4
_FEWEST_LOGGED_ITEMS = 200


def printable(text: str) -> str:
    """Return the text with control characters, tabs and line ends replaced by spaces."""
    return "".join(char if char.isprintable() else " " for char in text)


def print_note(message: str) -> None:
    clear_line = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{clear_line}mandarin-tts: {printable(message)}", file=sys.stderr, flush=True)


class Console(Reporter):
    def __init__(self) -> None:
        self.jobs = usable_cores()

    def note(self, message: str) -> None:
        print_note(message)

    def progress(self, items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
        """Yield the items, with a bar on a terminal, or else a few lines for long work."""
        if sys.stderr.isatty():
            with click.progressbar(
                items,
                total,
                label,
                show_pos=True,
                file=sys.stderr,
                update_min_steps=total // 500 + 1,
            ) as bar:
                yield from bar
            return
        for done, item in enumerate(items, 1):
            if total >= _FEWEST_LOGGED_ITEMS and done * _LOGGED_STEPS % total < _LOGGED_STEPS:
                print(f"{label} {done}/{total}", file=sys.stderr, flush=True)
            yield item
