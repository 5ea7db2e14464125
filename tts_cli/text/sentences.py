"""Streaming sentence splitting, in bounded memory and independent of the chunking."""

from collections.abc import Iterable, Iterator
from itertools import chain

from tts_cli.text.directions import BREAK
from tts_cli.text.pronunciation.segmentation import is_inside_word
from tts_cli.text.utterance import Boundary

MAX_SENTENCE_CHARACTERS = 400
_LONGEST_WRAPPED_LINE = 200
_LOOKAHEAD = _LONGEST_WRAPPED_LINE + 50
_STOPS = frozenset("。｡！？!?.．\n")
_CLOSERS = frozenset("。｡！？!?.．…”’」』）)】》〉]*_~～")
_SPACES = frozenset(" \t\u3000\xa0\r")
_QUOTATIVES = ("的", "之类", "等")  # 喊着“加油！”的人 goes on after its quotation
_ABBREVIATIONS = ("Mr", "Mrs", "Ms", "Dr", "Prof", "St", "No", "vs", "etc", "Inc", "Ltd", "Co")


def split_sentences(chunks: Iterable[str]) -> Iterator[tuple[str, int, Boundary]]:
    """Yield each sentence, its offset and its boundary. An empty chunk flushes whole lines."""
    text, base, start = "", 0, 0
    for chunk in chain(chunks, [None]):
        # What came before is kept a little longer, to measure the line that a sentence starts in.
        dropped = max(0, start - _LOOKAHEAD)
        text, base, start = text[dropped:] + (chunk or ""), base + dropped, start - dropped
        # Up to here, no text that is yet to come can change a decision.
        settled = len(text) if chunk is None else text.rfind("\n") + 1 if not chunk else 0
        while start < len(text):
            found = _sentence_end(text, start, settled)
            if found is None:
                break
            end, boundary = found
            yield text[start:end], base + start, boundary
            start = end


def _sentence_end(text: str, start: int, settled: int) -> tuple[int, Boundary] | None:
    """Return the end and boundary of the sentence at `start`, or None if more text is needed."""
    size = settled if start < settled else len(text)
    is_final = start < settled
    limit = min(size, start + MAX_SENTENCE_CHARACTERS)
    position = start
    for stop in range(start, limit):
        if text[stop] not in _STOPS or stop < position:
            continue
        position = stop + 1
        if text[stop] == "\n":
            ends_line = _ends_paragraph(text, start, stop, size, is_final)
            if ends_line is None:
                return None
            if ends_line:
                return position, Boundary.PARAGRAPH
            continue
        end = _after_closers(text, start, position, min(size, limit + 20))
        if not is_final and size - end < 2 and text[end : end + 1] != "\n":
            return None
        if end == size or text[end] == "\n":
            return min(size, end + 1), Boundary.PARAGRAPH
        if _is_full_stop(text, start, stop, end):
            return end, Boundary.SENTENCE
        position = end
    if is_final and limit == size:
        return size, Boundary.PARAGRAPH
    return _run_on_end(text, start, limit) if is_final or size - limit > _LOOKAHEAD else None


def _after_closers(text: str, start: int, position: int, limit: int) -> int:
    while position < limit and (
        text[position] in _CLOSERS
        or (text[position] in "\"'" and text.count(text[position], start, position) % 2)
    ):
        position += 1
    while position < limit and (text[position] in _SPACES or text[position] == BREAK):
        position += 1
    return position


def _is_full_stop(text: str, start: int, stop: int, end: int) -> bool:
    mark, before, after = text[stop], text[start:stop], text[end]
    if after in "，,、；;" or (text[end - 1] in "”」』）》" and text.startswith(_QUOTATIVES, end)):
        return False
    if mark in "。｡！？":
        return before.rfind("《") <= before.rfind("》")
    is_tight = end == stop + 1 and after.isascii()
    if mark in "!?":
        return not (is_tight and (before[-1:].isascii() or after in "[="))  # a URL, an image, !=
    if is_tight or text[stop + 1] == "." or not before:
        return False
    if before[-1].isdigit():
        return text[end - 1] in _SPACES and not before.strip(" \t#*").replace(".", "").isdigit()
    is_initial = before[-1].isupper() and not before[-2:-1].isalpha()
    return not is_initial and not before.endswith(_ABBREVIATIONS) and before[-2:-1] != "."


def _ends_paragraph(text: str, start: int, newline: int, size: int, is_final: bool) -> bool | None:
    if not text[start:newline].strip() or (is_final and newline + 1 == size):
        return True
    reach = min(size, newline + _LONGEST_WRAPPED_LINE)
    next_end = text.find("\n", newline + 1, reach)
    if next_end < 0 and reach < newline + _LONGEST_WRAPPED_LINE and not is_final:
        return None
    from tts_cli.text.wrapping import is_wrapped

    line = text[max(0, newline - _LONGEST_WRAPPED_LINE) : newline].rpartition("\n")[2]
    return not is_wrapped(line, text[newline + 1 : reach if next_end < 0 else next_end])


def _run_on_end(text: str, start: int, limit: int) -> tuple[int, Boundary]:
    earliest = start + MAX_SENTENCE_CHARACTERS // 4
    for marks, boundary in (
        ("；;…", Boundary.COLON),
        ("，、", Boundary.COMMA),
        (" ", Boundary.PHRASE),
    ):
        last = max(text.rfind(mark, earliest, limit) for mark in marks)
        if last >= 0:
            return last + 1, boundary
    for end in range(limit - 6, limit - 40, -1):
        before, after = text[end - 6 : end], text[end : end + 6]
        is_plain = not before[-1].isascii() and after[0] not in "的地得了着过们儿"
        if is_plain and not is_inside_word(before, after):
            return end, Boundary.PHRASE
    return limit, Boundary.PHRASE
