"""Exporting a request's plan as timings, subtitles or a plan file."""

import io
from collections.abc import Callable
from functools import partial

from tts_cli.annotation.spans import timed_sentence
from tts_cli.annotation.subtitles import SrtWriter, VttWriter
from tts_cli.prosody.planfile import format_heading, format_plan
from tts_cli.server.fields import Fields
from tts_cli.server.responses import json_bytes
from tts_cli.server.speech import ServerContext, SpeechRequest
from tts_cli.server.streaming import Steps


def _timings(fields: Fields, setup: ServerContext) -> Steps:
    speech, elapsed_ms, comma = SpeechRequest(fields, setup), 0.0, b""
    yield b'{"syllables":['
    for plan in speech.spoken_plans():
        if spans := timed_sentence(plan, elapsed_ms).syllables:
            yield comma + b",".join(json_bytes(span._asdict()) for span in spans)
            comma = b","
        elapsed_ms += plan.duration_ms
    yield b'],"duration_ms":%b,"unread":%b}' % (json_bytes(elapsed_ms), json_bytes(speech.unread))


def _subtitles(kind: type[SrtWriter], fields: Fields, setup: ServerContext) -> Steps:
    file = io.BytesIO()
    writer, elapsed_ms = kind(file), 0.0
    for plan in SpeechRequest(fields, setup).spoken_plans():
        if plan.syllable_rows:
            writer.add(timed_sentence(plan, elapsed_ms))
        elapsed_ms += plan.duration_ms
        yield b""
    yield file.getvalue()


def _plan_file(fields: Fields, setup: ServerContext) -> Steps:
    speech = SpeechRequest(fields, setup)
    emotion = speech.synthesizer.options.emotion if speech.voice.emotions else None
    yield format_heading(speech.voice.name, emotion).encode(errors="replace")
    for plan in speech.spoken_plans():
        yield format_plan(plan).encode(errors="replace")


# By the end of the route: what makes it, and its media type.
EXPORTS: dict[str, tuple[Callable[[Fields, ServerContext], Steps], str]] = {
    "plan": (_timings, "application/json"),
    "plan.tsv": (_plan_file, "text/tab-separated-values"),
    "plan.srt": (partial(_subtitles, SrtWriter), "application/x-subrip"),
    "plan.vtt": (partial(_subtitles, VttWriter), "text/vtt"),
}
