"""The routes."""

import json
from collections.abc import AsyncIterator, Generator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.requests import Request as HttpRequest
from starlette.responses import HTMLResponse, Response, StreamingResponse
from starlette.routing import Route

from tts_cli import __version__
from tts_cli.annotation.spans import timed_sentence
from tts_cli.audio.encoding import Encoding
from tts_cli.audio.writing import encode_stream
from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter
from tts_cli.server.speech import MOST_CHARACTERS, Request, Voices
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voice.catalog import describe_voice, installed_names

LARGEST_BODY_BYTES = 1 << 20
_MEDIA_TYPES = {
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "ogg": "audio/ogg",
    "flac": "audio/flac",
    "wav": "audio/wav",
    "pcm": "audio/pcm",
}


class _Routes:
    def __init__(
        self, defaults: dict[str, Any], reading: ReadingOptions, reporter: Reporter
    ) -> None:
        self._defaults, self._reading, self._reporter = defaults, reading, reporter
        self._voices = Voices(defaults.get("voice"), reporter)

    def warm_up(self) -> None:
        """Load the lexicon, the model and the rules now, and not on the first request."""
        for _ in self._start_speech({"input": "你好，2点见。", "response_format": "pcm"})[1]:
            pass

    async def speech(self, http: HttpRequest) -> Response:
        first, rest, media_type = await run_in_threadpool(self._start_speech, await _body(http))

        async def blocks() -> AsyncIterator[bytes]:
            block = first
            while block:
                yield block
                block = await run_in_threadpool(next, rest, b"")

        return StreamingResponse(blocks(), media_type=media_type)

    async def plan(self, http: HttpRequest) -> Response:
        return _json(await run_in_threadpool(self._describe, await _body(http)))

    def voices(self, http: HttpRequest) -> Response:
        described = []
        for name in installed_names():
            try:
                described.append({"id": name, "name": name, **asdict(describe_voice(name))})
            except TtsError as error:
                self._reporter.note(str(error))
        return _json({"default": self._voices.default, "voices": described})

    def _start_speech(
        self, body: dict[str, Any]
    ) -> tuple[bytes, Generator[bytes, None, None], str]:
        """The first block is made before any header is sent, so that a failure gets its 400."""
        format = body.get("response_format") or "mp3"
        if not isinstance(format, str) or format not in _MEDIA_TYPES:
            raise TtsError(f"response_format must be one of: {', '.join(_MEDIA_TYPES)}")
        if body.get("stream_format") not in (None, "audio"):
            raise TtsError("stream_format must be audio")
        request = Request(body, self._defaults, self._reading, self._voices)

        def encoded() -> Generator[bytes, None, None]:
            samples = (chunk.samples for chunk in request.synthesizer.render(request.plans()))
            rate_hz = request.synthesizer.options.sample_rate_hz
            yield from encode_stream(
                samples, Encoding("raw" if format == "pcm" else format, rate_hz)
            )
            if request.unread:
                self._reporter.unread(request.unread)

        rest = encoded()
        return next(rest, b""), rest, _MEDIA_TYPES[format]

    def _describe(self, body: dict[str, Any]) -> dict[str, Any]:
        request = Request(body, self._defaults, self._reading, self._voices)
        syllables, elapsed_ms = [], 0.0
        for plan in request.plans():
            syllables += [span._asdict() for span in timed_sentence(plan, elapsed_ms).syllables]
            elapsed_ms += plan.duration_ms
        return {"duration_ms": elapsed_ms, "syllables": syllables, "unread": request.unread}


def make_app(defaults: dict[str, Any], reading: ReadingOptions, reporter: Reporter) -> Starlette:
    """`defaults` are Synthesizer's keyword arguments, for what a request leaves out."""
    routes = _Routes(defaults, reading, reporter)
    routes.warm_up()
    page = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    models = {
        "object": "list",
        "data": [{"id": "mandarin-tts", "object": "model", "created": 0, "owned_by": "local"}],
    }
    return Starlette(
        routes=[
            Route("/", lambda _: HTMLResponse(page)),
            Route("/health", lambda _: _json({"status": "ok", "version": __version__})),
            Route("/v1/models", lambda _: _json(models)),
            Route("/v1/audio/voices", routes.voices),
            Route("/v1/audio/speech", routes.speech, methods=["POST"]),
            Route("/v1/audio/plan", routes.plan, methods=["POST"]),
        ],
        exception_handlers=dict.fromkeys((TtsError, HTTPException, ClientDisconnect), _refusal),
    )


async def _body(http: HttpRequest) -> dict[str, Any]:
    too_large = HTTPException(413, "the request is larger than 1 MiB; send the text in parts")
    if int(http.headers.get("content-length") or 0) > LARGEST_BODY_BYTES:
        raise too_large
    content = b""
    async for block in http.stream():
        content += block
        if len(content) > LARGEST_BODY_BYTES:
            raise too_large
    try:
        body = json.loads(content)
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise TtsError('the body must be a JSON object, such as {"input": "你好"}')
    if isinstance(body.get("input"), str) and len(body["input"]) > MOST_CHARACTERS:
        raise HTTPException(413, f"input has over {MOST_CHARACTERS:,} characters; send it in parts")
    return body


def _refusal(http: HttpRequest, error: Exception) -> Response:
    """In the form that OpenAI's clients show."""
    status, message = (
        (error.status_code, error.detail) if isinstance(error, HTTPException) else (400, str(error))
    )
    details = {"message": message, "type": "invalid_request_error", "param": None, "code": None}
    return _json({"error": details}, status)


def _json(content: object, status: int = 200) -> Response:
    # A request may hold half of a surrogate pair, which UTF-8 cannot.
    encoded = json.dumps(content, ensure_ascii=False).encode(errors="replace")
    return Response(encoded, status, media_type="application/json")
