"""Plans that copy the timing, melody and loudness of a recording."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from tts_cli.analysis.measuring import measure
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.describing import USUAL_WIDTH, curve_at, describe_contours
from tts_cli.prosody.plan import PAUSE, SILENT_DB, Plan, Row
from tts_cli.prosody.planner import decibels
from tts_cli.prosody.shapes import contours_hz
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.opening import Voice

LONGEST_RECORDING_S = 60
_MOST_SENTENCES = 1000
_SQUEEZED_MS = 65
_POINTS = 7
_SHAPES = ("55", "35", "335", "535", "211", "214", "53", "51", "514", "351")
_OWN_SHAPE_BONUS = 0.015  # the text's tone keeps its shape unless another fits clearly better
_WIDEST_SWING = 0.85  # of the voice's range, either side of the sentence's middle


def copy_prosody(
    plans: Iterable[Plan], recording: Path, voice: Voice, options: SpeechOptions
) -> list[Plan]:
    """`plans` are ours for the text that the recording says."""
    samples = read_mono(recording, SAMPLE_RATE_HZ, longest_s=LONGEST_RECORDING_S)
    sentences = [plan for plan in islice(plans, _MOST_SENTENCES) if plan.syllable_rows]
    rows = [replace(row, gain_db=0.0) for plan in sentences for row in plan.syllable_rows]
    if not rows:
        raise TtsError("--from-audio needs the text that the recording says; give it too")
    measures = measure(samples, rows, voice.index, points=_POINTS)

    if np.mean(measures.durations_ms < _SQUEEZED_MS) > 0.25:
        raise TtsError(f"{recording} has no room for so many syllables; give the text that it says")

    # The melody keeps its intervals, around the pitch at which this voice would say the text.
    octaves = np.log2(measures.contours_hz)
    reach = _WIDEST_SWING * np.log2(voice.description.high_hz / voice.description.low_hz)
    swing = np.clip(octaves - np.median(octaves), -reach, reach)
    moved_hz = np.exp2(swing - swing.mean() + np.log2(contours_hz(rows)).mean())
    width_hz = USUAL_WIDTH * (voice.description.high_hz - voice.description.low_hz)
    shapes = [
        _nearest_shape(hz / width_hz, row.shape) for hz, row in zip(moved_hz, rows, strict=True)
    ]
    lows, highs, details = describe_contours(moved_hz, shapes, width_hz)
    gains_db = np.maximum(measures.gains_db.clip(-15, 5) + decibels(options.volume), SILENT_DB)

    def copied(number: int) -> list[Row]:
        row = replace(
            rows[number],
            duration_ms=min(max(10, round(measures.durations_ms[number] / options.rate)), 10_000),
            shape=shapes[number],
            low_hz=float(lows[number]),
            high_hz=float(highs[number]),
            gain_db=round(float(gains_db[number]), 1) + 0.0,
            initial_share=min(round(float(measures.initial_shares[number]), 2), 0.8) or None,
            detail_semitones=tuple(details[number].tolist()),
        )
        pause_ms = round(measures.pauses_ms[number] / options.rate)
        return [row, Row(PAUSE, pause_ms)] if pause_ms > 0 else [row]

    numbers = iter(range(len(rows)))
    return [
        Plan(
            tuple(row for _ in plan.syllable_rows for row in copied(next(numbers))), plan.utterance
        )
        for plan in sentences
    ]


def _nearest_shape(contour: Floats, own: str) -> str:
    """`contour` is in widths of a usual range; only its course counts, not its height."""

    def misfit(shape: str) -> float:
        curve = curve_at(shape, len(contour))
        least = min(float(np.var(contour - width * curve)) for width in (0.4, 0.7, 1.0, 1.5))
        return least - _OWN_SHAPE_BONUS * (shape == own)

    return min((own, *_SHAPES), key=misfit)
