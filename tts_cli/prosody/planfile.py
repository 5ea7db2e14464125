"""Reading and writing of plan files: tab-separated text that people edit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.options import NEUTRAL
from tts_cli.prosody.plan import HIGHEST_HZ, LOWEST_HZ, PAUSE, SILENT_DB, Plan, Row

REQUIRED_COLUMNS = ("syllable", "ms", "shape", "low_hz", "high_hz")
COLUMNS = (*REQUIRED_COLUMNS, "gain_db", "initial_share", "detail_st", "voice")
HEADER = "\t".join(COLUMNS) + "\n"
VOICE_COMMENT = "# voice: "
EMOTION_COMMENT = "# emotion: "  # for the timbre of a voice that has learned it

_LIMITS = {
    "ms": (10, 10_000),
    "low_hz": (LOWEST_HZ, HIGHEST_HZ),
    "high_hz": (LOWEST_HZ, HIGHEST_HZ),
    "gain_db": (SILENT_DB, 24),
    "initial_share": (0, 1),
    "detail_st": (-24, 24),
}
_PAUSE_LIMITS_MS = (0, 600_000)
_MOST_POINTS = 31
_LONGEST_LINE = 100_000

# A plan with no comments is spoken in pieces of about this length, so that memory stays bounded.
_PIECE_MS = 60_000
_LONGEST_PIECE_MS = 300_000


def format_heading(voice: str, emotion: str | None) -> str:
    """Return a plan file's first lines. The emotion is for a voice that has timbres."""
    heading = f"{HEADER}{VOICE_COMMENT}{voice}\n"
    return heading if emotion in (None, NEUTRAL) else f"{heading}{EMOTION_COMMENT}{emotion}\n"


def format_plan(plan: Plan) -> str:
    """Return one sentence's rows under a comment with its text, without HEADER."""
    text = " ".join(plan.utterance.text.split()) if plan.utterance else ""
    # Two marks, so that no text can pass for VOICE_COMMENT or EMOTION_COMMENT.
    lines = [f"{'##' if text.startswith(('voice:', 'emotion:')) else '#'} {text}".rstrip()]
    for row in plan.rows:
        cells = [row.syllable, f"{row.duration_ms:g}"]
        if row.syllable != PAUSE:
            cells += [
                row.shape,
                f"{row.low_hz:g}",
                f"{row.high_hz:g}",
                f"{row.gain_db:g}",
                f"{row.initial_share or 0:g}",
                _detail_cell(row.detail_semitones) or "[]" * bool(row.voice),
                row.voice or "",
            ]
        lines.append("\t".join(cells).rstrip())
    return "\n".join(lines) + "\n"


def _detail_cell(semitones: tuple[float, ...]) -> str:
    """Return the values in brackets, as a spreadsheet would take "-1 -2" for a formula."""
    return f"[{' '.join(f'{value:g}' for value in semitones)}]" if semitones else ""


class PlanReader:
    """A streaming parser of a plan file, which yields each sentence as its text arrives."""

    def __init__(self, chunks: Iterable[str], name: str = "the plan") -> None:
        self._chunks, self._name = chunks, name
        self._columns: list[str] = []
        self._separator: str | None = None
        self.voice: str | None = None  # what a VOICE_COMMENT before the rows asks for
        self.emotion: str | None = None

    @property
    def has_header(self) -> bool:
        return bool(self._columns)

    def __iter__(self) -> Iterator[Plan]:
        rows: list[Row] = []
        held_ms = 0.0
        for number, line in enumerate(self._lines(), 1):
            bare = line.strip(' \t,;"\ufeff')
            is_comment = bare.startswith("#")
            is_full = held_ms > _PIECE_MS or len(rows) > _PIECE_MS // 100
            is_paused = bool(rows) and rows[-1].syllable == PAUSE
            if (is_paused and (is_comment or is_full)) or held_ms > _LONGEST_PIECE_MS:
                yield Plan(tuple(rows))
                rows, held_ms = [], 0.0
            if bare.startswith(VOICE_COMMENT) and not (rows or self.voice):
                self.voice = bare.removeprefix(VOICE_COMMENT).strip()
            if bare.startswith(EMOTION_COMMENT) and not (rows or self.emotion):
                self.emotion = bare.removeprefix(EMOTION_COMMENT).strip()
            if not bare or is_comment:
                continue
            try:
                # Plans that were joined end to end each bring their header.
                if self._columns and "low_hz" not in line:
                    rows.append(self._read_row(line))
                    held_ms += rows[-1].duration_ms
                else:
                    self._read_header(line)
            except ValueError as error:
                shown = " ".join(line.split())[:60]
                raise TtsError(f"{self._name}, line {number} ({shown!r}): {error}") from error
        if rows:
            yield Plan(tuple(rows))

    def _lines(self) -> Iterator[str]:
        held = ""
        for chunk in self._chunks:
            *whole, held = (held + chunk).split("\n")
            yield from whole
            if len(held) > _LONGEST_LINE:
                raise TtsError(f"{self._name} has a line of over 100,000 characters; is it a plan?")
        yield held

    def _read_header(self, line: str) -> None:
        # Spreadsheets save commas or semicolons, and editors turn tabs into spaces.
        self._separator = next((mark for mark in "\t,;" if mark in line), None)
        self._columns = [cell.lower() for cell in self._cells(line)]
        if not set(REQUIRED_COLUMNS) <= set(self._columns):
            raise ValueError(f"a plan starts with the header: {' '.join(REQUIRED_COLUMNS)}")

    def _cells(self, line: str) -> list[str]:
        line = re.sub(r"\s#.*", "", unicodedata.normalize("NFKC", line).replace("−", "-"))
        if self._separator and self._separator in line:
            cells = line.split(self._separator)
        else:
            cells = re.findall(r"\[[^\]]*\]|\S+", line)
        return [cell.strip().strip('"').strip() for cell in cells]

    def _read_row(self, line: str) -> Row:
        values = self._cells(line)
        if any(values[len(self._columns) :]):
            raise ValueError("it has more cells than the header has names; remove or name them")
        cells = dict.fromkeys(COLUMNS, "") | dict(zip(self._columns, values, strict=False))
        if cells["syllable"].lower() == PAUSE:
            return Row(PAUSE, _number("ms", cells["ms"], _PAUSE_LIMITS_MS))
        syllable = parse_syllable(cells["syllable"], default_tone=5)
        if not syllable:
            raise ValueError("the syllable must be pinyin such as ma1 or lv4, or the word pause")
        duration_ms = _number("ms", cells["ms"])
        shape = cells["shape"].removesuffix(".0")
        if not re.fullmatch(f"[1-5]{{1,{_MOST_POINTS}}}", shape):
            raise ValueError(
                f"the shape must be 1 to {_MOST_POINTS} digits from 1 to 5, such as 214"
            )
        low_hz, high_hz = _number("low_hz", cells["low_hz"]), _number("high_hz", cells["high_hz"])
        if low_hz > high_hz:
            raise ValueError("low_hz is above high_hz; swap them")
        detail = tuple(
            _number("detail_st", value) for value in cells["detail_st"].strip("[]").split()
        )
        if len(detail) > _MOST_POINTS:
            raise ValueError(f"detail_st may have at most {_MOST_POINTS} values")
        return Row(
            syllable,
            duration_ms,
            shape,
            low_hz,
            high_hz,
            _number("gain_db", cells["gain_db"] or "0"),
            _number("initial_share", cells["initial_share"] or "0") or None,
            detail,
            cells["voice"] or None,
        )


def _number(column: str, cell: str, limits: tuple[float, float] | None = None) -> float:
    least, most = limits or _LIMITS[column]
    try:
        # A comma before three digits groups thousands; any other is a decimal comma.
        value = float(cell.replace(",", "" if re.fullmatch(r"\d+,\d{3}", cell) else "."))
    except ValueError:
        value = float("nan")
    if not least <= value <= most:
        raise ValueError(f"{column} must be a number from {least:g} to {most:g}")
    return value
