"""The command line: one file a command, and the only code that prints or exits."""

import gc
import io
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

from tts_cli import __version__
from tts_cli.cli.console import print_note
from tts_cli.errors import TtsError

_COMMANDS = (
    "say", "batch", "read", "plan", "plot", "voice", "serve", "speechd", "modify", "tone", "pitch",
    "align", "labels", "completion",
)  # fmt: skip
_INTERRUPTED = 130


class LazyGroup(click.Group):
    """A group that imports a command only when it is called, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return import_module(f"tts_cli.cli.commands.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> object:
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except KeyboardInterrupt:
            sys.exit(_INTERRUPTED)
        except BrokenPipeError:
            _drop_unwritten_output()
            sys.exit(0)


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="mandarin-tts %(version)s")
def program() -> None:
    """Speak Mandarin with recorded syllables, reshaped by TD-PSOLA.

    \b
    Examples:
      mandarin-tts say 你好，世界。
      mandarin-tts say -f story.txt -o story.mp3
      mandarin-tts batch sentences.txt -o sounds
      mandarin-tts read 银行行长 --format spoken
    """


def main() -> None:
    _ensure_utf8_file_names()
    # The arrays are small: threads would only cost start-up time, and compete with batch's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Leaving by an exception lets half-written files be removed.
    for number in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, _interrupt)
    try:
        sys.exit(program.main(prog_name="mandarin-tts", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        sys.exit(error.exit_code)
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "mandarin-tts"
        _fail(f"{error.format_message().rstrip('.')}; see {command} --help", 2)
    except (click.Abort, KeyboardInterrupt):
        sys.exit(_INTERRUPTED)
    except (TtsError, click.ClickException) as error:
        _fail(str(error), 1)
    except OSError as error:
        name = error.filename or "standard output"
        _fail(f"{name}: {error.strerror or error}; check it and try again", 1)
    except MemoryError:
        _fail("out of memory; close other programs, or give less at a time", 1)
    finally:
        # The last collection of every module's objects would take longer than a sentence does.
        gc.freeze()


def _interrupt(*_: object) -> None:
    """Unwind on a first Ctrl-C, and leave at once on a second. Workers end with their parent."""
    signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    raise KeyboardInterrupt


def _ensure_utf8_file_names() -> None:
    """Restart in UTF-8 mode if the locale cannot encode Chinese file names."""
    try:
        os.fsencode("中")
    except UnicodeEncodeError:
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def _fail(message: str, code: int) -> NoReturn:
    print_note(message)
    _drop_unwritten_output()
    sys.exit(code)


def _drop_unwritten_output() -> None:
    """Discard output that cannot be flushed, or Python would print a traceback at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
