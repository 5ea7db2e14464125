"""The `serve` command."""

import socket
from pathlib import Path

import click

from tts_cli.cli.console import Console, complain
from tts_cli.cli.speech_options import Speech, speech_options
from tts_cli.cli.text_input import dictionary_option
from tts_cli.errors import TtsError, missing_extra
from tts_cli.text.frontend import ReadingOptions

_MOST_CONNECTIONS = 256


@click.command("serve")
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="There is no password: widen this with care.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any free one.",
)
@dictionary_option
@speech_options
def command(host: str, port: int, dictionaries: tuple[Path, ...], speech: Speech) -> None:
    """Serve speech over HTTP, and a page to try it on.

    POST /v1/audio/speech answers OpenAI's clients. The speech options are its defaults.

    \b
    Example:
      mandarin-tts serve --port 8000
    """
    try:
        import uvicorn

        from tts_cli.server.app import make_app
    except ImportError as error:
        raise missing_extra("serve", "serve") from error
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        raise TtsError(
            f"cannot listen on {host} port {port}: {error}; choose another --host or --port"
        ) from error
    # Without this, a first sentence would wait for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    console = Console()
    app = make_app(speech.with_defaults(), ReadingOptions(dictionaries), console)
    console.jobs = 1  # a process with threads must not fork
    complain(
        f"serving on http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
    )
    config = uvicorn.Config(
        app, log_level="error", limit_concurrency=_MOST_CONNECTIONS, timeout_graceful_shutdown=2
    )
    uvicorn.Server(config).run([listener])
