"""Splitting of long plans, to bound the audio held in memory."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.text.utterance import Utterance

_LONGEST_SILENCE_MS = 20_000  # in all, of a plan that is left whole
_SHORTEST_CUT_PAUSE_MS = 1000
_KEPT_MS = 500  # of the pause stays with the syllable before, for its decay
_PIECE_MS = 10_000


def split_at_long_pauses(plan: Plan) -> Iterator[Plan]:
    """Yield parts with the same total duration as the plan, each with its own words."""
    if sum(row.duration_ms for row in plan.rows if row.syllable == PAUSE) <= _LONGEST_SILENCE_MS:
        yield plan
        return
    rows: list[Row] = []
    rest = plan.utterance
    for row in plan.rows:
        if row.syllable != PAUSE or row.duration_ms < _SHORTEST_CUT_PAUSE_MS:
            rows.append(row)
            continue
        own, rest = _split_utterance(rest, sum(each.syllable != PAUSE for each in rows))
        yield Plan((*rows, Row(PAUSE, _KEPT_MS)), own)
        rows = []
        count, left_ms = divmod(row.duration_ms - _KEPT_MS, _PIECE_MS)
        yield from (Plan((Row(PAUSE, _PIECE_MS),)) for _ in range(int(count)))
        if left_ms:
            yield Plan((Row(PAUSE, left_ms),))
    if rows:
        yield Plan(tuple(rows), rest)


def split_by_duration(plan: Plan, longest_ms: float) -> Iterator[Plan]:
    """Yield parts of about `longest_ms` at most, without words, even where there is no pause."""
    for part in split_at_long_pauses(plan):
        rows: list[Row] = []
        held_ms = 0.0
        for row in part.rows:
            if held_ms + row.duration_ms > longest_ms and row.syllable != PAUSE:
                # After the last pause, if there is one, where the cut cannot be heard.
                pauses = [at + 1 for at, each in enumerate(rows) if each.syllable == PAUSE]
                cut = max(pauses, default=len(rows))
                yield Plan(tuple(rows[:cut]))
                rows = rows[cut:]
                held_ms = sum(each.duration_ms for each in rows)
            rows.append(row)
            held_ms += row.duration_ms
        yield Plan(tuple(rows))


def _split_utterance(
    whole: Utterance | None, syllables: int
) -> tuple[Utterance | None, Utterance | None]:
    if whole is None or not syllables:
        return None, whole
    ends = list(accumulate(len(word.syllables) for word in whole.words))
    if syllables not in ends:
        return None, None
    if syllables == ends[-1]:
        return whole, None
    count = ends.index(syllables) + 1
    start = whole.words[count].syllables[0].start
    cut = start - whole.start
    last = whole.words[count - 1].syllables[-1].start
    early = sum(mark.offset <= last for mark in whole.bookmarks)
    words, marks = whole.words, whole.bookmarks
    head = replace(whole, text=whole.text[:cut], words=words[:count], bookmarks=marks[:early])
    tail = replace(whole, text=whole.text[cut:], words=words[count:], bookmarks=marks[early:])
    return head, replace(tail, start=start)
