"""A client's changes to single syllables: their readings, lengths and contours."""

from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.server.levels import POINTS, ToneScale
from tts_cli.text.utterance import Boundary, Syllable, Utterance

_LENGTH_LIMITS_MS = (20, 3000)
_LEVEL_LIMITS = (-20, 25)  # markup and other voices go well outside 1 to 5
_SHOWN_LETTERS = 20


@dataclass(frozen=True)
class Edit:
    pinyin: str | None = None  # as in a dictionary, so that sandhi applies
    spoken: str | None = None  # exactly
    duration_ms: float | None = None
    levels: tuple[float, ...] | None = None


Edits = dict[int, Edit]  # by the syllable's number from 0


def parse_edits(given: object) -> Edits:
    if not isinstance(given, list) or not all(
        isinstance(each, dict) and isinstance(each.get("index"), int) for each in given
    ):
        raise TtsError("edits must be a list of objects, each with a syllable's index")
    checks = {"pinyin": _reading, "spoken": _reading, "duration_ms": _length_ms, "levels": _levels}
    edits: Edits = {}
    for each in given:
        own: dict[str, Any] = {
            name: check(each[name]) for name, check in checks.items() if each.get(name) is not None
        }
        edits[each["index"]] = replace(edits.get(each["index"], Edit()), **own)
    return edits


def apply_reading_edits(utterance: Utterance, edits: Edits, first: int) -> Utterance:
    """Return the utterance with the edited readings. `first` numbers its first syllable."""
    syllables = utterance.syllables
    own = [(at, edits[first + at]) for at in range(len(syllables)) if first + at in edits]
    if not own:
        return utterance
    # From the end, since a tone depends on the one after it.
    for at, edit in reversed(own):
        if edit.pinyin:
            syllables[at] = _read_as(syllables[at], edit.pinyin, edit.pinyin)
            _reapply_sandhi(syllables, at, utterance)
    for at, edit in own:
        if edit.spoken:
            syllables[at] = _read_as(syllables[at], syllables[at].pinyin, edit.spoken)
    rest = iter(syllables)
    words = (
        replace(word, syllables=tuple(islice(rest, len(word.syllables))))
        for word in utterance.words
    )
    return replace(utterance, words=tuple(words))


def apply_prosody_edits(plan: Plan, edits: Edits, first: int, scale: ToneScale) -> Plan:
    """Return the plan with the edited durations and contours."""
    numbers = count(first)
    rows = (
        _edit_row(row, edit, scale)
        if row.syllable != PAUSE and (edit := edits.get(next(numbers)))
        else row
        for row in plan.rows
    )
    return Plan(tuple(rows), plan.utterance)


def _edit_row(row: Row, edit: Edit, scale: ToneScale) -> Row:
    if edit.duration_ms:
        # A consonant does not stretch with its vowel, and one that stands alone must not gain one.
        share = 1 if row.initial_share == 1 else None
        row = replace(row, duration_ms=edit.duration_ms, initial_share=share)
    return scale.with_contour(row, edit.levels) if edit.levels else row


def _read_as(syllable: Syllable, pinyin: str, spoken: str) -> Syllable:
    return Syllable(pinyin, spoken, syllable.start, syllable.end)


def _reapply_sandhi(syllables: list[Syllable], changed: int, utterance: Utterance) -> None:
    """Redo tone sandhi, in place, for a changed syllable and the one before it."""
    boundaries = [
        word.boundary if syllable is word.syllables[-1] else None
        for word in utterance.words
        for syllable in word.syllables
    ]
    for at in (changed, changed - 1):
        if not 0 <= at < len(syllables) - 1 or (boundaries[at] or 0) >= Boundary.PHRASE:
            continue
        own, following = syllables[at], syllables[at + 1]
        character = utterance.text[own.start - utterance.start : own.end - utterance.start]
        if own.pinyin[-1] == "3" and own.spoken[-1] in "23":
            # Inside a word all but the last rise: 展览馆 is 2 2 3.
            next_tone = following.pinyin[-1] if boundaries[at] is None else following.spoken[-1]
            tone = "2" if next_tone == "3" else "3"
        elif character in ("一", "不") and own.spoken in ("yi2", "yi4", "bu2", "bu4"):
            tone = "2" if following.pinyin[-1] == "4" else "4"
        else:
            continue
        syllables[at] = replace(own, spoken=own.spoken[:-1] + tone)


def _reading(written: object) -> str:
    shown = str(written)[:_SHOWN_LETTERS]
    if syllable := parse_syllable(shown):
        return syllable
    raise TtsError(f"{shown!r} is no syllable; write pinyin such as hang2")


def _length_ms(given: object) -> float:
    least, most = _LENGTH_LIMITS_MS
    if isinstance(given, int | float) and least <= given <= most:
        return given
    raise TtsError(f"duration_ms must be a number from {least} to {most}")


def _levels(given: object) -> tuple[float, ...]:
    least, most = _LEVEL_LIMITS
    if (
        isinstance(given, list)
        and 1 <= len(given) <= POINTS
        and all(isinstance(level, int | float) and least <= level <= most for level in given)
    ):
        return tuple(given)
    raise TtsError(
        f"levels must be 1 to {POINTS} numbers from {least} to {most}, such as [2, 1, 4]"
    )
