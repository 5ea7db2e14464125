"""Choosing a book's chapter lines by their consistency and their numbering."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tts_cli.documents.chapters.title_lines import CHAPTER, ChapterLine, chapter_line, parse_ordinal

_FEWEST_IN_PATTERN = 3


def find_chapter_lines(lines: Sequence[str]) -> dict[int, ChapterLine]:
    """Return the chapter lines by line index, in order."""
    likely = {place: own for place, line in enumerate(lines) if (own := chapter_line(line))}
    are_sure = [own.is_sure for own in likely.values() if own.label[0] == "第"]
    has_separators = 2 * sum(are_sure) >= len(are_sure)
    found = {place: own for place, own in likely.items() if own.is_sure or not has_separators}
    ordinals = {place: pair for place, line in enumerate(lines) if (pair := parse_ordinal(line))}
    units = {n: own[0] for n, own in ordinals.items() if n in found and found[n].level == CHAPTER}
    counts = Counter(units.values())
    for unit, count in counts.most_common(1):
        numbers = {place: own[1] for place, own in ordinals.items() if own[0] == unit}
        for place, fills_gap in _gap_fillers(numbers, set(found)):
            if fills_gap or (place in likely and count >= _FEWEST_IN_PATTERN):
                found[place] = ChapterLine(CHAPTER, f"第{numbers[place]}{unit}", False)
        if count >= _FEWEST_IN_PATTERN:  # one 第一回 among many 章 is a sentence
            found = {n: own for n, own in found.items() if n not in units or counts[units[n]] > 1}
    return dict(sorted(found.items()))


def _gap_fillers(numbers: dict[int, int], certain: set[int]) -> Iterator[tuple[int, bool]]:
    """Yield uncertain lines whose numbers fall in a gap, and whether they fill all of it."""
    last, waiting = 0, dict[int, int]()
    for place, number in numbers.items():
        if place not in certain:
            waiting.setdefault(number, place)
            continue
        gap = range(last + 1 if number >= last else 1, number)  # a volume may count anew
        fitting = [waiting[each] for each in waiting if each in gap]
        yield from ((each, len(fitting) == len(gap)) for each in fitting)
        last, waiting = number, {}
    if last + 1 in waiting:
        yield waiting[last + 1], False
