"""Syllable segmentation of a word (its cuts), stored as a Praat TextGrid."""

from collections.abc import Sequence
from typing import NamedTuple

from tts_cli.documents.praat.textgrid import (
    Interval,
    grid_head,
    interval_lines,
    read_interval_tiers,
    tier_head,
)
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.voices import SAMPLE_RATE_HZ

SUFFIX = ".TextGrid"
LARGEST_BYTES = 1 << 20
_TIER = "syllables"
_SHORTEST_S = 0.03
_TOLERANCE_S = 0.01


class Cut(NamedTuple):
    syllable: str  # as it is said
    start: int  # in samples
    end: int


def format_cuts(cuts: Sequence[Cut], length: int) -> bytes:
    """Return the TextGrid of a word that is `length` samples long."""
    intervals, done = [], 0
    for syllable, start, end in (*cuts, Cut("", length, length)):
        for first, stop, text in ((done, start, ""), (start, end, syllable)):
            if stop > first:
                intervals.append(Interval(first / SAMPLE_RATE_HZ, stop / SAMPLE_RATE_HZ, text))
        done = end
    end_s = length / SAMPLE_RATE_HZ
    lines = [interval_lines(number, each) for number, each in enumerate(intervals, 1)]
    return "".join([grid_head(end_s, 1), tier_head(1, _TIER, end_s, len(lines)), *lines]).encode()


def parse_cuts(content: bytes, length: int) -> list[Cut]:
    """Return the labelled intervals of the tier `syllables`, or else of the first tier."""
    if len(content) > LARGEST_BYTES:
        raise TtsError("it is larger than 1 MiB, so it cannot be one word's cuts; delete it")
    tiers = read_interval_tiers(content, name="it")
    if not tiers:
        raise TtsError("it is not a Praat TextGrid; save it again from Praat, or delete it")
    cuts, done_s = [], -_TOLERANCE_S
    for start_s, end_s, text in tiers.get(_TIER) or next(iter(tiers.values())):
        if not (text := text.strip()):
            continue
        if not (syllable := parse_syllable(text)):
            raise TtsError(f"{text[:20]!r} is no syllable with a tone; write it like ma1 or de5")
        if not done_s <= start_s < end_s - _SHORTEST_S < length / SAMPLE_RATE_HZ - 2 * _TOLERANCE_S:
            raise TtsError(
                f"{text} is under 30 ms long, out of order or outside the recording; "
                "correct it in Praat, or delete the file"
            )
        start, end = (round(each * SAMPLE_RATE_HZ) for each in (start_s, end_s))
        cuts.append(Cut(syllable, max(start, 0), min(end, length)))
        done_s = end_s - 1e-6
    if not cuts:
        raise TtsError("it names no syllable; label its intervals like ma1, or delete it")
    return cuts
