"""Sentences as JSON for the page: the text, with each syllable's pinyin and contour."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from tts_cli.annotation.spans import source_text
from tts_cli.prosody.plan import Plan
from tts_cli.server.fields import Fields
from tts_cli.server.levels import ToneScale
from tts_cli.server.readings import polyphone_readings
from tts_cli.server.responses import error_body, json_bytes
from tts_cli.server.speech import ServerContext, SpeechRequest
from tts_cli.server.streaming import Steps, report_late_error
from tts_cli.text.utterance import Utterance
from tts_cli.voices.timing import SAMPLES_PER_MS, time_rows

JsonObject = dict[str, Any]


def sentence_lines(fields: Fields, setup: ServerContext) -> Steps:
    """Yield a line of JSON for each sentence. An error after the first is a line too."""
    lines = _lines(fields, setup)
    return report_late_error(lines, lambda error: json_bytes(error_body(error)) + b"\n")


def _lines(fields: Fields, setup: ServerContext) -> Steps:
    speech = SpeechRequest(fields, setup)
    # The parts of a very long number start at one place, and so cannot be asked for singly.
    for start, plans in groupby(speech.plans(), lambda plan: _utterance(plan).start):
        yield json_bytes({"start": start, **_sentence(list(plans), speech.scale)}) + b"\n"


def _utterance(plan: Plan) -> Utterance:
    assert plan.utterance
    return plan.utterance


def _sentence(plans: list[Plan], scale: ToneScale) -> JsonObject:
    pieces: list[JsonObject] = []
    elapsed_ms = 0.0
    for plan in plans:
        pieces += _pieces(_utterance(plan), _syllables(plan, elapsed_ms, scale))
        elapsed_ms += plan.duration_ms
    characters = {each["text"] for each in pieces if len(each["text"]) == 1 and each["syllables"]}
    return {
        "duration_ms": elapsed_ms,
        "low_hz": round(scale.low_hz, 1),
        "high_hz": round(scale.high_hz, 1),
        "pieces": pieces,
        "readings": {
            character: [reading._asdict() for reading in readings]
            for character in sorted(characters)
            if (readings := polyphone_readings(character))
        },
        "unread": [text for plan in plans for text in _utterance(plan).unread],
    }


def _syllables(plan: Plan, offset_ms: float, scale: ToneScale) -> Iterator[JsonObject]:
    if not (rows := plan.syllable_rows):
        return
    timing, levels = time_rows(plan.rows), scale.levels(rows).round(2).tolist()
    starts_ms, onsets_ms, ends_ms = (
        (offset_ms + samples / SAMPLES_PER_MS).round(1).tolist()
        for samples in (timing.starts, timing.onsets, timing.ends)
    )
    places = ((word, syllable) for word in _utterance(plan).words for syllable in word.syllables)
    for at, (word, syllable) in enumerate(places):
        yield {
            "pinyin": syllable.pinyin,
            "spoken": syllable.spoken,
            "is_bare": syllable.is_bare,
            "starts_word": syllable is word.syllables[0],
            "start_ms": starts_ms[at],
            "onset_ms": onsets_ms[at],
            "end_ms": ends_ms[at],
            "levels": [] if syllable.is_bare else levels[at],
        }


def _pieces(utterance: Utterance, syllables: Iterator[JsonObject]) -> list[JsonObject]:
    """Return the text in pieces. A number is one piece of many syllables; a comma has none."""
    spans: list[tuple[int, int, list[JsonObject]]] = []
    done = utterance.start
    for syllable, described in zip(utterance.syllables, syllables, strict=True):
        if spans and syllable.start < done:
            start, _, own = spans.pop()
        else:
            spans.append((done, syllable.start, []))
            start, own = syllable.start, []
        done = max(done, syllable.end)
        spans.append((start, done, [*own, described]))
    spans.append((done, utterance.start + len(utterance.text), []))
    return [
        {"text": text, "syllables": own}
        for start, end, own in spans
        if (text := source_text(utterance, start, end)) or own
    ]
