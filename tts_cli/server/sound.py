"""Streaming a request's audio, encoded as it is synthesized."""

import base64
from collections.abc import Iterable, Iterator
from contextlib import closing

from starlette.exceptions import HTTPException

from tts_cli.audio.encoding import Encoding
from tts_cli.audio.writing import encode_stream
from tts_cli.errors import TtsError
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.prosody.splitting import split_by_duration
from tts_cli.server.fields import Fields
from tts_cli.server.limits import LONGEST_PIECE_MS
from tts_cli.server.responses import error_body, json_bytes
from tts_cli.server.speech import ServerContext, SpeechRequest
from tts_cli.server.streaming import Steps, report_late_error

_MEDIA_TYPES = {
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "ogg": "audio/ogg",
    "flac": "audio/flac",
    "wav": "audio/wav",
    "pcm": "audio/pcm",
}
_SILENCE = Plan((Row(PAUSE, 300),))


def audio_stream(fields: Fields, setup: ServerContext, *, may_be_silent: bool) -> tuple[Steps, str]:
    """Return the audio and its media type. If it `may_be_silent`, unreadable text is no error."""
    format = fields.get("response_format") or "mp3"
    if format == "aac":
        raise TtsError("there is no AAC encoder here; ask for mp3, which plays wherever AAC does")
    if not isinstance(format, str) or format not in _MEDIA_TYPES:
        raise TtsError(f"response_format must be one of: {', '.join(_MEDIA_TYPES)}")
    if (stream_format := fields.get("stream_format")) not in (None, "audio", "sse"):
        raise TtsError("stream_format must be audio or sse")
    if may_be_silent and isinstance(text := fields.get("input"), str) and not text.strip():
        fields = fields | {"input": "。"}
    steps = _encoded(fields, setup, "raw" if format == "pcm" else format, may_be_silent)
    if stream_format == "sse":
        events = report_late_error(_as_events(steps), lambda e: _event("error", **error_body(e)))
        return events, "text/event-stream"
    return steps, _MEDIA_TYPES[format]


def _encoded(fields: Fields, setup: ServerContext, format: str, may_be_silent: bool) -> Steps:
    speech = SpeechRequest(fields, setup)
    encoding = Encoding(format, speech.synthesizer.options.sample_rate_hz)
    plans = _or_silence(speech.plans()) if may_be_silent else speech.spoken_plans()
    pieces = (piece for plan in plans for piece in split_by_duration(plan, LONGEST_PIECE_MS))
    chunks = speech.synthesizer.render(pieces)
    blocks, has_begun = encode_stream((chunk.samples for chunk in chunks), encoding), False
    try:
        for block in blocks:
            has_begun = True
            yield block
    except (TtsError, HTTPException) as error:
        if has_begun:
            setup.reporter.note(f"an answer was broken off: {error}")
        raise
    if speech.unread:
        setup.reporter.unread(speech.unread)


def _or_silence(plans: Iterable[Plan]) -> Iterator[Plan]:
    spoken = (plan for plan in plans if plan.rows)
    yield next(spoken, _SILENCE)
    yield from spoken


def _as_events(blocks: Steps) -> Steps:
    """Yield the audio as OpenAI's server-sent events."""
    with closing(blocks):
        for block in blocks:
            yield _event("speech.audio.delta", audio=base64.b64encode(block).decode())
    usage = dict.fromkeys(("input_tokens", "output_tokens", "total_tokens"), 0)
    yield _event("speech.audio.done", usage=usage)


def _event(kind: str, **content: object) -> bytes:
    return b"data: " + json_bytes({"type": kind, **content}) + b"\n\n"
