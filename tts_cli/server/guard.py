"""ASGI middleware that enforces the access rules and adds security and CORS headers."""

from itertools import chain

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tts_cli.server.access import Access
from tts_cli.server.limits import LARGEST_HEAD_BYTES
from tts_cli.server.responses import error_response

_SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; media-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",  # an answer depends on who asks, and its address may hold the key
}
_PREFLIGHT_LIFE_S = 600


class Guard:
    """The middleware. The `open_paths` need no key."""

    def __init__(self, app: ASGIApp, access: Access, open_paths: frozenset[str]) -> None:
        self._app, self._access, self._open_paths = app, access, open_paths

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        added = dict(_SAFETY_HEADERS)
        if (origin := request.headers.get("origin")) and self._access.allows_origin(origin):
            added |= {"Access-Control-Allow-Origin": origin, "Vary": "Origin"}

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(added)
            await send(message)

        await (self._intercept(request) or self._app)(scope, receive, send_with_headers)

    def _intercept(self, request: Request) -> Response | None:
        headers, path = request.headers, request.scope["path"]
        # The parser's own limit holds only for a request that comes in several reads.
        size = sum(map(len, (path, request.scope["query_string"], *chain(*headers.raw))))
        if size > LARGEST_HEAD_BYTES:
            cause = "the address and headers are larger than 256 KiB"
            return error_response(
                HTTPException(414, f"{cause}; send the text by POST, or in parts")
            )
        if "host" in headers and not self._access.knows_host(headers["host"]):
            cause = f"the host {headers['host'][:100]!r} is not this server's"
            return error_response(HTTPException(403, f"{cause}; name it with serve --allow-host"))
        is_link_to_page = path == "/" and "origin" not in headers
        if not (is_link_to_page or self._access.allows_page(headers)):
            cause = "pages of other sites may not use this server"
            return error_response(
                HTTPException(403, f"{cause}; name yours with serve --allow-origin")
            )
        if request.method == "OPTIONS" and "access-control-request-method" in headers:
            return _preflight(request)  # which never carries the key
        if path not in self._open_paths and not self._access.accepts_key(_offered_keys(request)):
            message = (
                "the API key is missing or wrong; "
                "send it as 'Authorization: Bearer KEY', or as api_key in the address"
            )
            return error_response(HTTPException(401, message, {"WWW-Authenticate": "Bearer"}))
        return None


def _preflight(request: Request) -> Response:
    headers = {
        "Access-Control-Allow-Methods": "GET, POST",
        # OpenAI's client adds headers of its own, and "*" would not cover Authorization.
        "Access-Control-Allow-Headers": request.headers.get("access-control-request-headers", ""),
        "Access-Control-Allow-Private-Network": "true",
        "Access-Control-Max-Age": str(_PREFLIGHT_LIFE_S),
    }
    return Response(status_code=204, headers=headers)


def _offered_keys(request: Request) -> tuple[str, str]:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    bearer = token.strip() if scheme.lower() == "bearer" else ""
    # No key has a space, so one in the address was a plus sign that nobody escaped.
    return bearer, request.query_params.get("api_key", "").replace(" ", "+")
