"""JSON responses, and errors in the form that OpenAI's clients show."""

import json

from starlette.exceptions import HTTPException
from starlette.responses import Response


def json_bytes(content: object) -> bytes:
    # A request may hold half of a surrogate pair, which UTF-8 cannot.
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")


def json_response(content: object) -> Response:
    return Response(json_bytes(content), media_type="application/json")


def error_body(error: Exception) -> dict[str, object]:
    message = error.detail if isinstance(error, HTTPException) else str(error)
    return {
        "error": {"message": message, "type": "invalid_request_error", "param": None, "code": None}
    }


def error_response(error: Exception) -> Response:
    status, headers = (
        (error.status_code, error.headers) if isinstance(error, HTTPException) else (400, None)
    )
    return Response(json_bytes(error_body(error)), status, headers, "application/json")
