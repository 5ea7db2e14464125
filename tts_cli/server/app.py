"""The ASGI application and its routes."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from tts_cli import __version__
from tts_cli.errors import TtsError
from tts_cli.options import EMOTIONS, SpeechOptions
from tts_cli.reporting import Reporter
from tts_cli.server.access import Access
from tts_cli.server.exports import EXPORTS
from tts_cli.server.fields import OPTION_OF_FIELD, Fields, parse_body, parse_query
from tts_cli.server.guard import Guard
from tts_cli.server.responses import error_response, json_response
from tts_cli.server.sentences import sentence_lines
from tts_cli.server.sound import audio_stream
from tts_cli.server.speech import ServerContext
from tts_cli.server.streaming import Steps, Workers, suppress_cancellation
from tts_cli.server.voices import Voices
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.catalog import describe_voice, present_names

_MODEL = {"id": "mandarin-tts", "object": "model", "created": 0, "owned_by": "local"}
_OPENAI_MODELS = ("tts-1", "gpt-4o-mini-tts")  # how their names start
# Not left to mimetypes: Windows may call scripts text/plain, which no browser runs as a module.
_PAGE_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class _Routes:
    def __init__(self, setup: ServerContext) -> None:
        self._setup, self._workers = setup, Workers()

    async def speech(self, request: Request) -> Response:
        is_get = request.method != "POST"
        fields = parse_query(request) if is_get else await parse_body(request)
        # A reading app sends whatever a book holds, and stops reading after a few errors.
        answer = audio_stream(fields, self._setup, may_be_silent=is_get)
        return await self._workers.stream(*answer)

    async def sentences(self, request: Request) -> Response:
        lines = sentence_lines(await parse_body(request), self._setup)
        return await self._workers.stream(lines, "application/x-ndjson")

    async def export(
        self, make: Callable[[Fields, ServerContext], Steps], media_type: str, request: Request
    ) -> Response:
        steps = make(await parse_body(request), self._setup)
        return await self._workers.collect(steps, media_type, request)

    def voices(self, request: Request) -> Response:
        described = []
        for name in present_names():
            try:
                about = describe_voice(name)
                released = {"is_statistical": about.is_statistical, "has_words": about.has_words}
                described.append({"id": name, "name": name, **asdict(about), **released})
            except TtsError as error:
                self._setup.reporter.note(str(error))
        options = asdict(SpeechOptions()) | self._setup.defaults
        return json_response(
            {
                "default": self._setup.voices.default,
                "voices": described,
                "emotions": list(EMOTIONS),
                "defaults": {field: options[name] for field, name in OPTION_OF_FIELD.items()},
            }
        )


def make_app(
    defaults: dict[str, Any], reading: ReadingOptions, access: Access, reporter: Reporter
) -> ASGIApp:
    """Return the application. `defaults` are Synthesizer's keyword arguments for requests."""
    setup = ServerContext(defaults, reading, Voices(defaults.get("voice"), reporter), reporter)
    _warm_up(setup)
    routes = _Routes(setup)
    open_routes = [
        *_page_routes(),
        Route("/health", lambda _: json_response({"status": "ok", "version": __version__})),
    ]
    app = Starlette(
        routes=[
            *open_routes,
            Route("/v1/models", lambda _: json_response({"object": "list", "data": [_MODEL]})),
            Route("/v1/models/{name}", _model),
            Route("/v1/audio/voices", routes.voices),
            Route("/v1/audio/speech", routes.speech, methods=["GET", "POST"]),
            Route("/v1/audio/sentences", routes.sentences, methods=["POST"]),
            *(
                Route(f"/v1/audio/{name}", partial(routes.export, *export), methods=["POST"])
                for name, export in EXPORTS.items()
            ),
        ],
        exception_handlers=dict.fromkeys(
            (TtsError, HTTPException, ClientDisconnect), lambda _, error: error_response(error)
        ),
    )
    return Guard(suppress_cancellation(app), access, frozenset(route.path for route in open_routes))


def _warm_up(setup: ServerContext) -> None:
    """Load the lexicon, the model and the rules now, and not on the first request."""
    fields = {"input": "你好，2点见。", "response_format": "pcm"}
    for _ in audio_stream(fields, setup, may_be_silent=False)[0]:
        pass


def _page_routes() -> list[Route]:
    """Return a route for each file of the page, so that no URL can reach any other file."""

    def answer(path: Path, request: Request) -> Response:
        return Response(path.read_bytes(), media_type=_PAGE_TYPES[path.suffix])

    return [
        Route("/" if path.suffix == ".html" else f"/page/{path.name}", partial(answer, path))
        for path in Path(__file__).with_name("page").iterdir()
        if path.suffix in _PAGE_TYPES
    ]


def _model(request: Request) -> Response:
    name = request.path_params["name"]
    if name == _MODEL["id"] or name.startswith(_OPENAI_MODELS):
        return json_response(_MODEL | {"id": name})
    raise HTTPException(404, f"there is no model {name[:100]!r}; ask for {_MODEL['id']}")
