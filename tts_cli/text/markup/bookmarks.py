"""Assignment of SSML marks to the utterances that time them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate

from tts_cli.text.directions import Markup
from tts_cli.text.utterance import Bookmark, Utterance


def assign_bookmarks(utterances: Iterable[Utterance], markup: Markup) -> Iterator[Utterance]:
    offsets = list(markup.breaks)
    totals_ms = list(accumulate((pause_ms for _, pause_ms in markup.breaks.values()), initial=0.0))

    def timed_by(offset: int, mark: Bookmark) -> Bookmark:
        at_mark, at_offset = (bisect_left(offsets, each) for each in (mark.offset, offset))
        return mark._replace(shift_ms=totals_ms[at_mark] - totals_ms[at_offset])

    waiting = markup.bookmarks[::-1]
    held: list[Utterance] = []  # from the last with words on, which takes the marks left over
    for utterance in utterances:
        own = []
        for syllable in utterance.syllables:
            while waiting and waiting[-1].offset <= syllable.start:
                own.append(timed_by(syllable.start, waiting.pop()))
        if utterance.words:
            yield from held
            held = []
        held.append(replace(utterance, bookmarks=tuple(own)))
    if held and (last := held[0]).words:
        rest = (timed_by(last.syllables[-1].start, mark) for mark in waiting[::-1])
        held[0] = replace(last, bookmarks=(*last.bookmarks, *rest))
    yield from held
