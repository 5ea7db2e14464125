"""Where a command's text comes from, and the options that say how to read it."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from tts_cli.cli.console import complain
from tts_cli.errors import TtsError
from tts_cli.text.frontend import ReadingOptions

Command = Callable[..., Any]
PATH = click.Path(path_type=Path, readable=False, allow_dash=True)
STANDARD_STREAM = Path("-")


class _NamedPath(click.Path):
    """For what cannot be a standard stream, so that "-" does not become a file's name."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "-":
            self.fail("this cannot be a standard stream; give a name", param, ctx)
        return super().convert(value, param, ctx)


NAMED_PATH = _NamedPath(path_type=Path, readable=False)


@dataclass(frozen=True)
class TextSource:
    words: tuple[str, ...]
    file: Path | None
    encoding: str | None

    @property
    def is_given(self) -> bool:
        return bool(self.words or self.file)

    @property
    def is_live(self) -> bool:
        """Whether reading on might mean waiting, as on a pipe or a terminal."""
        is_stdin = self.file in (None, STANDARD_STREAM)
        return not self.words and not os.path.isfile(0 if is_stdin else str(self.file))

    def chunks(self) -> Iterator[str]:
        """The arguments, else the file, else standard input; "" means a pipe has gone quiet."""
        if not self.words:
            return file_chunks(self.file or STANDARD_STREAM, self.encoding)
        text = " ".join(self.words)
        if self.file:
            complain(f"the arguments are the text, so {self.file} is not read")
        elif text.endswith(".txt") and os.path.isfile(text):
            complain(f"this is a file's name; for its content, use -f {text}")
        if any("\udc80" <= char <= "\udcff" for char in text):
            from tts_cli.documents.decoding import decode_bytes

            # The terminal's encoding is not the locale's.
            text = decode_bytes(os.fsencode(text), self.encoding, name="the argument")
        return iter([text.replace("\r\n", "\n").replace("\r", "\n") + "\n"])


def file_chunks(path: Path, encoding: str | None) -> Iterator[str]:
    from tts_cli.documents.decoding import stream_text

    if path == STANDARD_STREAM:
        if sys.stdin is not None:
            yield from stream_text(sys.stdin.buffer, encoding, name="standard input")
        return
    try:
        file = path.open("rb")
    except OSError as error:
        raise TtsError(f"cannot read {path}: {error.strerror}; check the path") from error
    with file:
        yield from stream_text(file, encoding, name=str(path))


def refuse_overwriting(inputs: Iterable[Path | None], outputs: Iterable[Path | None]) -> None:
    """No output may be an input, even by a link or by redirection, or another output."""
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
    """Passes `reading`, a ReadingOptions, and `encoding`."""

    @click.option(
        "--encoding", metavar="NAME", help="The input's encoding, if it is guessed wrong."
    )
    @click.option("--ssml", is_flag=True, help="Read the input as SSML.")
    @dictionary_option
    @click.option("--old-sandhi", is_flag=True, help="Let 七 and 八 rise before a fourth tone.")
    @wraps(command)
    def with_reading(
        dictionaries: tuple[Path, ...], ssml: bool, old_sandhi: bool, **rest: Any
    ) -> Any:
        return command(reading=ReadingOptions(dictionaries, ssml, old_sandhi), **rest)

    return with_reading


def text_options(command: Command) -> Command:
    """Passes `source`, a TextSource, and `reading`, a ReadingOptions."""

    @click.argument("text", nargs=-1)
    @click.option("-f", "--file", type=PATH, help="Read the text from this file.")
    @reading_options
    @wraps(command)
    def with_text(
        text: tuple[str, ...], file: Path | None, encoding: str | None, **rest: Any
    ) -> Any:
        return command(source=TextSource(text, file, encoding), **rest)

    return with_text
