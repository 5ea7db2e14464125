"""The plan: the duration, F0 and gain of each syllable and pause to be synthesized."""

import math
from dataclasses import dataclass, replace

from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.text.utterance import Utterance

PAUSE = "pause"
LOWEST_HZ = 30.0
HIGHEST_HZ = 1200.0
SILENT_DB = -120.0


@dataclass(frozen=True, slots=True)
class Row:
    syllable: str  # or PAUSE, which has only a duration
    duration_ms: float
    shape: str = ""  # five-level digits
    low_hz: float = 0.0  # level 1
    high_hz: float = 0.0  # level 5
    gain_db: float = 0.0
    initial_share: float | None = None  # of the duration, for a voiceless initial
    detail_semitones: tuple[float, ...] = ()  # added to the shape at evenly spaced points
    voice: str | None = None  # when it is not the plan's own


@dataclass(frozen=True, slots=True)
class Plan:
    """The rows of one sentence."""

    rows: tuple[Row, ...]
    utterance: Utterance | None = None  # its syllables are the rows that are not pauses

    @property
    def duration_ms(self) -> float:
        return sum(row.duration_ms for row in self.rows)

    @property
    def syllable_rows(self) -> list[Row]:
        return [row for row in self.rows if row.syllable != PAUSE]


def check_row(row: Row) -> None:
    """Raise TtsError for a row that cannot be synthesized. A plan file's limits are narrower."""
    if not 0 <= row.duration_ms <= 3_600_000:
        raise TtsError(f"{row} needs a duration_ms from 0 to an hour")
    if row.syllable == PAUSE:
        return
    if parse_syllable(row.syllable) != row.syllable:
        raise TtsError(f"{row} needs a syllable such as ma1 or lv4")
    if not row.shape or row.shape.strip("12345") or row.duration_ms < 1:
        raise TtsError(f"{row} needs at least 1 ms, and a shape of digits from 1 to 5")
    if not 0 < row.low_hz <= row.high_hz or not math.isfinite(
        row.high_hz + row.gain_db + sum(row.detail_semitones)
    ):
        raise TtsError(f"{row} needs finite numbers, and 0 < low_hz <= high_hz")
    if not 0 <= (row.initial_share or 0) <= 1:
        raise TtsError(f"{row} needs an initial_share from 0 to 1")


def adjust_plan(plan: Plan, *, rate: float, pitch_semitones: float, gain_db: float) -> Plan:
    """Return the plan with its rate, pitch and gain changed."""
    factor = 2 ** (pitch_semitones / 12)

    def moved(hz: float) -> float:
        return min(max(hz * factor, LOWEST_HZ), HIGHEST_HZ)

    rows = [
        Row(PAUSE, row.duration_ms / rate)
        if row.syllable == PAUSE
        else replace(
            row,
            duration_ms=row.duration_ms / rate,
            low_hz=moved(row.low_hz),
            high_hz=moved(row.high_hz),
            gain_db=row.gain_db + gain_db,
        )
        for row in plan.rows
    ]
    return Plan(tuple(rows), plan.utterance)
