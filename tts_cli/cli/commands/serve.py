"""The `serve` command."""

import socket
from pathlib import Path

import click

from tts_cli.cli.console import Console, print_note
from tts_cli.cli.speech_options import SpeechArguments, speech_options
from tts_cli.cli.text_input import dictionary_option
from tts_cli.errors import TtsError, missing_extra
from tts_cli.heap import tune_malloc
from tts_cli.text.frontend import ReadingOptions


@click.command("serve")
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="0.0.0.0 serves other machines too; then set --api-key.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any free one.",
)
@click.option(
    "--api-key",
    metavar="KEY",
    envvar="MANDARIN_TTS_API_KEY",
    help="Ask clients for this key. MANDARIN_TTS_API_KEY sets it out of other users' sight.",
)
@click.option(
    "--allow-origin",
    "origins",
    metavar="ORIGIN",
    multiple=True,
    help="Let pages of this site, such as https://example.org, call the server; may be repeated.",
)
@click.option(
    "--allow-host",
    "hosts",
    metavar="NAME",
    multiple=True,
    help="Answer to this host name too, such as a reverse proxy's; may be repeated.",
)
@dictionary_option
@speech_options
def command(
    host: str,
    port: int,
    api_key: str | None,
    origins: tuple[str, ...],
    hosts: tuple[str, ...],
    dictionaries: tuple[Path, ...],
    speech: SpeechArguments,
) -> None:
    """Serve speech over HTTP, and a page that shows and edits its tones.

    /v1/audio/speech answers OpenAI's clients by POST, and reading apps by GET. The speech options
    are its defaults.

    \b
    Examples:
      mandarin-tts serve --port 8000
      MANDARIN_TTS_API_KEY=my-secret mandarin-tts serve --host 0.0.0.0
    """
    try:
        import uvicorn

        from tts_cli.server.access import Access
        from tts_cli.server.app import make_app
        from tts_cli.server.limits import LARGEST_HEAD_BYTES, MOST_CONNECTIONS
    except ImportError as error:
        raise missing_extra("serve", "serve") from error
    listener = _listen(host, port)
    address, port = listener.getsockname()[:2]
    access = Access(address, host, hosts=hosts, origins=origins, key=api_key)
    tune_malloc()
    console = Console()
    app = make_app(speech.with_defaults(), ReadingOptions(dictionaries), access, console)
    console.jobs = 1  # a process with threads must not fork
    print_note(f"serving on http://{f'[{host}]' if ':' in host else host}:{port}/")
    if access.warning:
        print_note(access.warning)
    config = uvicorn.Config(
        app,
        http="h11",  # the one parser whose limit on an address can be set
        h11_max_incomplete_event_size=LARGEST_HEAD_BYTES,
        ws="none",
        lifespan="off",
        log_level="error",  # an access log would hold users' text, and the key
        server_header=False,
        limit_concurrency=MOST_CONNECTIONS,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        raise TtsError(
            f"cannot listen on {host} port {port}: {error}; choose another --host or --port"
        ) from error
    # Without this, a first sentence would wait for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
