"""Streaming responses from a bounded thread pool, a step at a time, until the client leaves."""

import asyncio
from collections.abc import AsyncIterator, Callable, Generator
from contextlib import closing, suppress

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from tts_cli.errors import TtsError
from tts_cli.server.limits import MOST_WORKERS

Steps = Generator[bytes, None, None]  # a step may give no bytes


class Workers:
    def __init__(self) -> None:
        self._slots = asyncio.Semaphore(MOST_WORKERS)

    async def stream(self, steps: Steps, media_type: str) -> Response:
        """Return a streaming response. The first step runs now, so a failure gets its status."""
        first = await self._next_block(steps)

        async def blocks() -> AsyncIterator[bytes]:
            block = first
            while block is not None:
                yield block
                block = await self._next_block(steps)

        return _Stream(blocks(), media_type, steps.close)

    async def collect(self, steps: Steps, media_type: str, request: Request) -> Response:
        blocks = []
        while (block := await self._next_block(steps)) is not None:
            if await request.is_disconnected():
                raise ClientDisconnect
            blocks.append(block)
        return Response(b"".join(blocks), media_type=media_type)

    async def _next_block(self, steps: Steps) -> bytes | None:
        async with self._slots:
            return await run_in_threadpool(lambda: next(steps, None))


def report_late_error(steps: Steps, encode: Callable[[Exception], bytes]) -> Steps:
    """Yield the steps. An error after the first, too late for a status, becomes the last."""
    has_begun = False
    try:
        with closing(steps):
            for block in steps:
                has_begun = True
                yield block
    except (TtsError, HTTPException) as error:
        if not has_begun:
            raise
        yield encode(error)


def suppress_cancellation(app: ASGIApp) -> ASGIApp:
    """Wrap the app so that responses cancelled by Ctrl-C print no traceback."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        with suppress(asyncio.CancelledError):
            await app(scope, receive, send)

    return answer


class _Stream(StreamingResponse):
    def __init__(
        self, blocks: AsyncIterator[bytes], media_type: str, release: Callable[[], None]
    ) -> None:
        super().__init__(blocks, media_type=media_type)
        self._release = release

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            if scope["method"] == "HEAD":
                await send(
                    {"type": "http.response.start", "status": 200, "headers": self.raw_headers}
                )
                await send({"type": "http.response.body"})
                return
            # It is too late for a status. A stream left unfinished is what tells the client.
            with suppress(TtsError, HTTPException):
                await super().__call__(scope, receive, send)
        finally:
            # Now, since the garbage collector would be slow to free an encoder and its file.
            with suppress(ValueError):  # the server is stopping in the middle of a step
                self._release()
