"""Where a command's text comes from, and the options that say how to read it."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tts_cli.cli.console import print_note
from tts_cli.documents.blocks import NEXT_FILE
from tts_cli.errors import TtsError
from tts_cli.text.directions import PUNCTUATION_LEVELS
from tts_cli.text.frontend import ReadingOptions

if TYPE_CHECKING:
    from tts_cli.documents.opening import Document

Command = Callable[..., Any]
PATH = click.Path(path_type=Path, readable=False, allow_dash=True)
STANDARD_STREAM = Path("-")
_READING_FIELDS = ("dictionaries", "ssml", "old_sandhi", "punctuation", "spell", "name_unread")


class _NamedPath(click.Path):
    """A path that cannot be a standard stream, so that "-" does not become a file's name."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "-":
            self.fail("this cannot be a standard stream; give a name", param, ctx)
        return super().convert(value, param, ctx)


NAMED_PATH = _NamedPath(path_type=Path, readable=False)


@dataclass(frozen=True)
class TextSource:
    words: tuple[str, ...]
    files: tuple[Path, ...]
    encoding: str | None

    @property
    def is_given(self) -> bool:
        return bool(self.words or self.files)

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.files or (STANDARD_STREAM,)

    @property
    def is_live(self) -> bool:
        """Whether reading may block, as on a pipe or a terminal."""
        return not self.words and not all(
            os.path.isfile(0 if path == STANDARD_STREAM else path) for path in self.paths
        )

    def chunks(self) -> Iterator[str]:
        """Yield the arguments, else the files, else standard input; "" means an idle pipe."""
        if not self.words:
            return _documents_chunks(self.paths, self.encoding)
        text = " ".join(self.words)
        if self.files:
            print_note(f"the arguments are the text, so {self.files[0]} is not read")
        elif "." in text[-6:] and os.path.isfile(text):
            print_note(f"this is a file's name; for its content, use -f {text}")
        if any("\udc80" <= char <= "\udcff" for char in text):
            from tts_cli.documents.decoding import decode_bytes

            # The terminal's encoding is not the locale's.
            text = decode_bytes(
                os.fsencode(text), self.encoding, name="the argument", has_option=True
            )
        return iter([text.replace("\r\n", "\n").replace("\r", "\n") + "\n"])


def _documents_chunks(paths: tuple[Path, ...], encoding: str | None) -> Iterator[str]:
    # A missing or unreadable file is reported before the others, which may take hours.
    for path in paths[1:]:
        if path != STANDARD_STREAM and (path.is_file() or path.is_dir() or not path.exists()):
            with open_document(path, encoding):
                pass
    for path in paths:
        with open_document(path, encoding) as document:
            yield from document.chunks()
        yield NEXT_FILE


@contextmanager
def open_document(path: Path, encoding: str | None) -> Iterator["Document"]:
    from tts_cli.documents.opening import open_stream

    with (
        _open_binary(path) as (file, name),
        open_stream(file, name, encoding, print_note) as document,
    ):
        yield document


def file_chunks(path: Path, encoding: str | None) -> Iterator[str]:
    """Yield the text of a file that can only be plain text."""
    from tts_cli.documents.decoding import stream_text

    with _open_binary(path) as (file, name):
        yield from stream_text(file, encoding, name=name)


@contextmanager
def _open_binary(path: Path) -> Iterator[tuple[Any, str]]:
    """Yield the binary file and its name for messages."""
    if path == STANDARD_STREAM and sys.stdin is not None:
        yield sys.stdin.buffer, "standard input"
        return
    try:
        file = open(os.devnull if path == STANDARD_STREAM else path, "rb")  # noqa: SIM115
    except OSError as error:
        raise TtsError(f"cannot read {path}: {error.strerror}; check the path") from error
    with file:
        yield file, str(path)


def refuse_overwriting(inputs: Iterable[Path | None], outputs: Iterable[Path | None]) -> None:
    """Raise if an output is an input or another output, even by a link or redirection."""
    taken = {_identity(path) for path in inputs if path}
    for path in outputs:
        if path and path != STANDARD_STREAM and (path.is_file() or not path.exists()):
            if (identity := _identity(path)) in taken:
                raise TtsError(f"{path} is also an input or another output; choose another name")
            taken.add(identity)


def _identity(path: Path) -> object:
    try:
        status = os.fstat(0) if path == STANDARD_STREAM else path.stat()
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


dictionary_option = click.option(
    "--dictionary",
    "dictionaries",
    type=PATH,
    multiple=True,
    help="A file of your own readings.",
)


def reading_options(command: Command) -> Command:
    """Add the reading options to a command, which gets `reading` and `encoding`."""

    @click.option(
        "--encoding", metavar="NAME", help="The input's encoding, if it is guessed wrong."
    )
    @click.option("--ssml", is_flag=True, help="Read the input as SSML.")
    @dictionary_option
    @click.option("--old-sandhi", is_flag=True, help="Let 七 and 八 rise before a fourth tone.")
    @click.option(
        "--punctuation",
        type=click.Choice(PUNCTUATION_LEVELS),
        default="none",
        help="Name symbols (some), also brackets and quotes (most), or all marks.",
    )
    @click.option("--spell", is_flag=True, help="Name each character: 张，紧张的张.")
    @click.option("--name-unread", is_flag=True, help="Name emoji, foreign text and lone marks.")
    @wraps(command)
    def with_reading(**arguments: Any) -> Any:
        given = {name: arguments.pop(name) for name in _READING_FIELDS}
        return command(reading=ReadingOptions(**given), **arguments)

    return with_reading


def text_options(command: Command) -> Command:
    """Add the text and reading options to a command, which gets `source` and `reading`."""

    @click.argument("text", nargs=-1)
    @click.option(
        "-f",
        "--file",
        type=PATH,
        multiple=True,
        help="Read this text or document; may be repeated.",
    )
    @reading_options
    @wraps(command)
    def with_text(
        text: tuple[str, ...], file: tuple[Path, ...], encoding: str | None, **rest: Any
    ) -> Any:
        return command(source=TextSource(text, file, encoding), **rest)

    return with_text
