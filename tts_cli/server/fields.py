"""The fields of a request, from a JSON body or from the address."""

import json
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

from starlette.exceptions import HTTPException
from starlette.requests import Request

from tts_cli.errors import TtsError
from tts_cli.server.limits import LARGEST_BODY_BYTES

Fields = dict[str, Any]
_NOT_TEXT = ("speed", "pitch", "volume", "sample_rate", "sentence", "edits")
_LONGEST_WHOLE_NUMBER = 15  # digits; a far longer one would overflow as it is checked


async def fields_of_body(request: Request) -> Fields:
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


def fields_of_query(request: Request) -> Fields:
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
    """What makes no sense stays text, for its field's own check to refuse."""
    with suppress(ValueError, RecursionError):
        return json.loads(text, parse_int=_whole_number)
    with suppress(ValueError):
        return float(text)  # .5 and +2 are not JSON
    return text


def _whole_number(digits: str) -> float:
    return int(digits) if len(digits) <= _LONGEST_WHOLE_NUMBER else float(digits)
