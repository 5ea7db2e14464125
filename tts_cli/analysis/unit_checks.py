"""Which units of a voice most need a second look, or a second take."""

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
from tts_cli.voices.concatenative.bank.finishing import Finished
from tts_cli.voices.concatenative.bank.loading import Loaded
from tts_cli.voices.concatenative.bank.outliers import faults_among_takes

_JUMP_OCTAVES = 0.6
_STRAY_OCTAVES = 0.7  # from the speaker's usual pitch in that tone
_CREAK_ROUGHNESS = 0.3
_CLIPPED_SHARE = 0.05
_NOISY_BELOW_DB = 22.0
_FEWEST_PERIODS = 8
_SLIGHT_COST = 0.6
_WORD_SCALE = 1.5


class Doubt(NamedTuple):
    name: str
    score: float  # about 1 for a slight fault, and 3 or more for one that spoils the unit
    reasons: list[str]


def syllable_doubts(units: Mapping[str, Loaded], reporter: Reporter) -> list[Doubt]:
    """Of the syllables that were recorded alone."""
    if not units:
        return []
    octaves = {name: np.log2(np.median(loaded.grains.periods)) for name, loaded in units.items()}
    usual = {
        tone: np.median([value for name, value in octaves.items() if name[-1] == tone])
        for tone in {name[-1] for name in units}
    }
    tasks = [
        (name, loaded, float(usual[name[-1]] - octaves[name])) for name, loaded in units.items()
    ]
    doubts = reporter.progress(
        map_in_order(_doubt, tasks, jobs=reporter.jobs), len(tasks), "Checking"
    )
    return [doubt for doubt in doubts if doubt.reasons]


def word_doubts(units: Sequence[Finished]) -> list[Doubt]:
    """Of the syllables cut from words, which are judged beside their other takes."""
    doubts = [
        Doubt(
            f"{PurePath(unit.origin.file_name).stem} {unit.name}",
            _WORD_SCALE * sum(faults.values()),
            [fault for fault, cost in faults.items() if cost > _SLIGHT_COST],
        )
        for unit, faults in zip(units, faults_among_takes(units), strict=True)
    ]
    return [doubt for doubt in doubts if doubt.reasons]


def _doubt(task: tuple[str, Loaded, float]) -> Doubt:
    name, loaded, stray_octaves = task
    marks, entry, tone = loaded.unit.marks, loaded.entry, int(name[-1])
    faults: dict[str, float] = {}
    steps = np.abs(np.diff(np.log2(np.diff(marks))))
    if len(jumps := np.flatnonzero(steps > _JUMP_OCTAVES)):
        faults[f"octave jump at {marks[jumps[0] + 1] / SAMPLE_RATE_HZ:.3f} s"] = min(
            1.5 + len(jumps), 4
        )
    if abs(stray_octaves) > _STRAY_OCTAVES:
        faults[f"marked an octave too {'high' if stray_octaves > 0 else 'low'}?"] = 3
    if (roughness := loaded.grains.roughness) > _CREAK_ROUGHNESS:
        # Third and fourth tones creak by nature, and are seldom chosen.
        faults["creak or irregular periods"] = roughness * (2 if tone in (3, 4) else 5)
    if entry.clipped_share > _CLIPPED_SHARE:
        faults["clipping"] = min(2.5 + 5 * entry.clipped_share, 5)
    if entry.snr_db < _NOISY_BELOW_DB:
        faults[f"noise or no silence: {entry.snr_db:.0f} dB"] = (
            0.5 + (_NOISY_BELOW_DB - entry.snr_db) / 3
        )
    if len(marks) < _FEWEST_PERIODS:
        faults[f"only {len(marks)} periods"] = 2
    if tone != 5 and (heard := _heard_tone(loaded)) not in (tone, None):
        faults[f"sounds like tone {heard}"] = 3
    return Doubt(name, sum(faults.values()), list(faults))


def _heard_tone(loaded: Loaded) -> int | None:
    try:
        return recognize_tone(syllable_contour(loaded.unit.samples, SAMPLE_RATE_HZ))
    except TtsError:
        return None
