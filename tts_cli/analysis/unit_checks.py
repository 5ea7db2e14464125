"""Quality checks that rank a voice's units by how much they need correcting or recording again."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from tts_cli.analysis.tones.contour import syllable_contour
from tts_cli.analysis.tones.recognition import recognize_tone
from tts_cli.errors import TtsError
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.loading import LoadedUnit
from tts_cli.voices.concatenative.bank.outliers import outlier_penalties
from tts_cli.voices.concatenative.bank.prepared_unit import PreparedUnit

_JUMP_OCTAVES = 0.6
_OUTLIER_OCTAVES = 0.7  # from the speaker's usual pitch in that tone
_CREAK_ROUGHNESS = 0.3
_CLIPPED_SHARE = 0.05
_NOISY_BELOW_DB = 22.0
_FEWEST_PERIODS = 8
_SLIGHT_COST = 0.6
_WORD_SCALE = 1.5


class Finding(NamedTuple):
    name: str
    score: float  # about 1 for a slight fault, and 3 or more for one that spoils the unit
    reasons: list[str]


def check_syllables(units: Mapping[str, LoadedUnit], reporter: Reporter) -> list[Finding]:
    """Return the findings for the syllables that were recorded alone."""
    if not units:
        return []
    octaves = {name: np.log2(np.median(loaded.grains.periods)) for name, loaded in units.items()}
    usual = {
        tone: np.median([value for name, value in octaves.items() if name[-1] == tone])
        for tone in {name[-1] for name in units}
    }
    tasks = [(name, unit, float(usual[name[-1]] - octaves[name])) for name, unit in units.items()]
    results = map_in_order(_check_unit, tasks, jobs=reporter.jobs)
    findings = reporter.progress(results, len(tasks), "Checking")
    return [finding for finding in findings if finding.reasons]


def check_words(units: Sequence[PreparedUnit]) -> list[Finding]:
    """Return the findings for the syllables cut from words, as outliers among their takes."""
    findings = [
        Finding(
            f"{PurePath(unit.origin.file_name).stem} {unit.name}",
            _WORD_SCALE * sum(faults.values()),
            [fault for fault, cost in faults.items() if cost > _SLIGHT_COST],
        )
        for unit, faults in zip(units, outlier_penalties(units), strict=True)
    ]
    return [finding for finding in findings if finding.reasons]


def _check_unit(task: tuple[str, LoadedUnit, float]) -> Finding:
    name, loaded, offset_octaves = task
    marks, entry, tone = loaded.unit.marks, loaded.entry, int(name[-1])
    faults: dict[str, float] = {}
    steps = np.abs(np.diff(np.log2(np.diff(marks))))
    if len(jumps := np.flatnonzero(steps > _JUMP_OCTAVES)):
        jump_s = marks[jumps[0] + 1] / SAMPLE_RATE_HZ
        faults[f"octave jump at {jump_s:.3f} s"] = min(1.5 + len(jumps), 4)
    if abs(offset_octaves) > _OUTLIER_OCTAVES:
        faults[f"marked an octave too {'high' if offset_octaves > 0 else 'low'}?"] = 3
    if (roughness := loaded.grains.roughness) > _CREAK_ROUGHNESS:
        # Third and fourth tones creak by nature, and are seldom chosen.
        faults["creak or irregular periods"] = roughness * (2 if tone in (3, 4) else 5)
    if entry.clipped_share > _CLIPPED_SHARE:
        faults["clipping"] = min(2.5 + 5 * entry.clipped_share, 5)
    if (snr_db := entry.snr_db) < _NOISY_BELOW_DB:
        faults[f"noise or no silence: {snr_db:.0f} dB"] = 0.5 + (_NOISY_BELOW_DB - snr_db) / 3
    if len(marks) < _FEWEST_PERIODS:
        faults[f"only {len(marks)} periods"] = 2
    if tone != 5 and (recognized := _recognized_tone(loaded)) not in (tone, None):
        faults[f"sounds like tone {recognized}"] = 3
    return Finding(name, sum(faults.values()), list(faults))


def _recognized_tone(loaded: LoadedUnit) -> int | None:
    try:
        return recognize_tone(syllable_contour(loaded.unit.samples, SAMPLE_RATE_HZ))
    except TtsError:
        return None
