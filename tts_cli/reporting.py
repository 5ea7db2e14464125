"""Notes and progress from long work, passed to the caller without printing."""

from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


class Reporter:
    """The default reporter: it logs notes, works on one core, and shows no progress."""

    jobs = 1  # more would start processes, which a library must not do unasked

    def note(self, message: str) -> None:
        import logging

        logging.getLogger("tts_cli").warning(message)

    def unread(self, pieces: Iterable[str]) -> None:
        self.note(
            f"no reading for {' '.join(map(repr, dict.fromkeys(pieces)))}; "
            "a dictionary can give one"
        )

    def unmatched(self, words: Iterable[str]) -> None:
        self.note(
            f"nothing is emphasized for {' '.join(map(repr, words))}; "
            "write the word as the text has it"
        )

    def progress(self, items: Iterable[Item], total: int, label: str) -> Iterable[Item]:
        return items


class BufferedReporter(Reporter):
    """A reporter that keeps a worker's notes for the process that prints."""

    def __init__(self) -> None:
        self._held: list[str] = []

    def note(self, message: str) -> None:
        self._held.append(message)

    def unmatched(self, words: Iterable[str]) -> None:
        """Report nothing, as a worker sees only a part of the text."""

    def taken(self) -> list[str]:
        held, self._held = self._held, []
        return held


QUIET = Reporter()
