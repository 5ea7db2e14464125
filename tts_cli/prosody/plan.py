"""The plan: what the engine is to say, row by row."""

from dataclasses import dataclass, replace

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
    """One sentence."""

    rows: tuple[Row, ...]
    utterance: Utterance | None = None  # its syllables are the rows that are not pauses

    @property
    def duration_ms(self) -> float:
        return sum(row.duration_ms for row in self.rows)

    @property
    def syllable_rows(self) -> list[Row]:
        return [row for row in self.rows if row.syllable != PAUSE]


def adjusted(plan: Plan, *, rate: float, pitch_semitones: float, gain_db: float) -> Plan:
    """The same plan, faster, higher or louder."""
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
