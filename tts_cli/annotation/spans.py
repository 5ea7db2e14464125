"""Time spans of a plan's words and syllables, with their offsets in the input."""

import html
import re
from collections.abc import Sequence
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from tts_cli.documents.blocks import without_marks
from tts_cli.prosody.plan import PAUSE, Plan
from tts_cli.text.utterance import Bookmark, Boundary, Utterance


class Span(NamedTuple):
    start_ms: float
    end_ms: float
    text: str  # as the user wrote it
    spoken: str
    start: int | None = None  # offsets in the input; a plan file has none
    end: int | None = None


class Sentence(NamedTuple):
    syllables: list[Span]
    words: list[Span]
    boundaries: list[Boundary]  # after each word
    utterance: Utterance | None


def timed_sentence(plan: Plan, offset_ms: float) -> Sentence:
    edges = list(accumulate((row.duration_ms for row in plan.rows), initial=offset_ms))
    spans = [
        Span(start, end, row.syllable, row.syllable)
        for row, start, end in zip(plan.rows, edges, edges[1:], strict=False)
        if row.syllable != PAUSE
    ]
    utterance = plan.utterance
    if utterance is None:
        gaps = [after.start_ms > span.end_ms for span, after in pairwise(spans)]
        return Sentence(
            spans, spans, [Boundary.COMMA if gap else Boundary.WORD for gap in [*gaps, True]], None
        )
    return sentence_of(utterance, spans)


def sentence_of(utterance: Utterance, spans: Sequence[Span]) -> Sentence:
    """Return the utterance as a Sentence, given its syllables' times and pinyin in `spans`."""
    syllables = [
        span._replace(
            text=source_text(utterance, each.start, each.end), start=each.start, end=each.end
        )
        for span, each in zip(spans, utterance.syllables, strict=True)
    ]
    words: list[list[Span]] = []
    boundaries: list[Boundary] = []
    rest = iter(syllables)
    for word in utterance.words:
        own = list(islice(rest, len(word.syllables)))
        # The words of a number or a date share their characters, and count as one.
        if words and (own[0].start or 0) < (words[-1][-1].end or 0):
            own = words.pop() + own
            boundaries.pop()
        words.append(own)
        boundaries.append(word.boundary)
    return Sentence(syllables, [_word_span(own, utterance) for own in words], boundaries, utterance)


def bookmark_times(sentence: Sentence) -> list[tuple[Bookmark, float]]:
    """Return each SSML mark of the sentence with its time in milliseconds."""
    timed = []
    for mark in sentence.utterance.bookmarks if sentence.utterance else ():
        later = (span.start_ms for span in sentence.syllables if (span.start or 0) >= mark.offset)
        timed.append((mark, max(0.0, next(later, sentence.syllables[-1].end_ms) + mark.shift_ms)))
    return timed


def source_text(utterance: Utterance, start: int, end: int) -> str:
    """Return the input between two offsets, on one line and without SSML tags."""
    text = utterance.text[max(0, start - utterance.start) : max(0, end - utterance.start)]
    if utterance.is_ssml:
        text = html.unescape(re.sub(r"<!\[CDATA\[|\]\]>|<[^<>]*>", "", text))
    # A line that was wrapped between Chinese characters had no space there.
    text = re.sub(r"(?<=[^\x00-\x7f])[ \t]*\n\s*(?=[^\x00-\x7f])", "", text)
    return "".join(char for char in " ".join(without_marks(text).split()) if char >= " ")


def _word_span(syllables: list[Span], utterance: Utterance) -> Span:
    start = min(span.start or 0 for span in syllables)
    end = max(span.end or 0 for span in syllables)
    spoken = " ".join(span.spoken for span in syllables)
    text = source_text(utterance, start, end)
    return Span(syllables[0].start_ms, syllables[-1].end_ms, text, spoken, start, end)
