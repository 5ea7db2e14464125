"""Parsing a request's fields from a JSON body or a query string."""

import json
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

from starlette.exceptions import HTTPException
from starlette.requests import Request

from tts_cli.errors import TtsError
from tts_cli.options import LIMITS, option_names
from tts_cli.server.limits import LARGEST_BODY_BYTES

Fields = dict[str, Any]
OPTION_OF_FIELD = option_names(rate="speed")
_NOT_TEXT = ("sentence", "edits", *(key for key, name in OPTION_OF_FIELD.items() if name in LIMITS))
_LONGEST_WHOLE_NUMBER = 15  # digits; a far longer one would overflow as it is checked


async def parse_body(request: Request) -> Fields:
    too_large = HTTPException(413, "the request is larger than 1 MiB; send the text in parts")
    if int(request.headers.get("content-length") or 0) > LARGEST_BODY_BYTES:
        raise too_large
    content = bytearray()
    async for block in request.stream():
        content += block
        if len(content) > LARGEST_BODY_BYTES:
            raise too_large
    with suppress(ValueError, RecursionError):
        if isinstance(fields := json.loads(content, parse_int=_whole_number), dict):
            return fields
    raise TtsError('the body must be a JSON object, such as {"input": "你好"}')


def parse_query(request: Request) -> Fields:
    try:
        query = request.scope["query_string"].decode()
        pairs = parse_qsl(query, keep_blank_values=True, errors="strict")
    except UnicodeError as error:
        raise TtsError("the address is not in UTF-8; percent-encode the text as UTF-8") from error
    return {
        name: _value(text) if name in _NOT_TEXT else text
        for name, text in pairs
        if text or name == "input"
    }


def _value(text: str) -> object:
    """Return the text as JSON or a number, or else unchanged, for its field's check to refuse."""
    with suppress(ValueError, RecursionError):
        return json.loads(text, parse_int=_whole_number)
    with suppress(ValueError):
        return float(text)  # .5 and +2 are not JSON
    return text


def _whole_number(digits: str) -> float:
    return int(digits) if len(digits) <= _LONGEST_WHOLE_NUMBER else float(digits)
