"""Prosody transfer: plans that copy the timing, F0 and loudness of a recording."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path

import numpy as np

from tts_cli.analysis.alignment.forced_alignment import align
from tts_cli.analysis.alignment.frame_stream import extract_frames
from tts_cli.analysis.alignment.spans import disagreement_spans, format_disagreement
from tts_cli.analysis.syllable_measures import measure_syllables
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.contour_coding import USUAL_WIDTH, curve_at, encode_contours
from tts_cli.prosody.plan import PAUSE, SILENT_DB, Plan, Row
from tts_cli.prosody.planner import volume_to_db
from tts_cli.prosody.shapes import contours_hz
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.description import Description

LONGEST_RECORDING_S = 60
_MOST_SENTENCES = 1000
_LEAST_TIMED_SHARE = 0.6
_POINTS = 7
_SHAPES = ("55", "35", "335", "535", "211", "214", "53", "51", "514", "351")
_OWN_SHAPE_BONUS = 0.015  # the text's tone keeps its shape unless another fits clearly better
_WIDEST_SWING = 0.85  # of the voice's range, either side of the sentence's middle


def copy_prosody(
    plans: Iterable[Plan],
    recording: Path,
    voice: Description,
    options: SpeechOptions,
    reporter: Reporter,
) -> list[Plan]:
    """Return `plans` with the recording's prosody; syllables that it lacks stay as planned."""
    samples = read_mono(recording, SAMPLE_RATE_HZ, longest_s=LONGEST_RECORDING_S)
    sentences = [plan for plan in islice(plans, _MOST_SENTENCES) if plan.syllable_rows]
    planned = [row for plan in sentences for row in plan.syllable_rows]
    if not planned:
        raise TtsError("--from-audio needs the text that the recording says; give it too")
    utterances = [plan.utterance for plan in sentences if plan.utterance]
    alignment = align(extract_frames(samples), utterances)
    if not alignment.is_plausible or alignment.is_timed.mean() < _LEAST_TIMED_SHARE:
        raise TtsError(
            f"{recording} cannot be these {len(planned)} syllables; give the text that it says"
        )
    for span in disagreement_spans(alignment, utterances):
        reporter.note(f"{recording}, {format_disagreement(span)}")
    rows = list(compress(planned, alignment.is_timed))
    measures = measure_syllables(samples, alignment, points=_POINTS)

    # The melody keeps its intervals, around the pitch at which this voice would say the text.
    octaves = np.log2(measures.contours_hz)
    reach = _WIDEST_SWING * np.log2(voice.high_hz / voice.low_hz)
    swing = np.clip(octaves - np.median(octaves), -reach, reach)
    moved_hz = np.exp2(swing - swing.mean() + np.log2(contours_hz(rows)).mean())
    width_hz = USUAL_WIDTH * (voice.high_hz - voice.low_hz)
    shapes = [
        _nearest_shape(hz / width_hz, row.shape) for hz, row in zip(moved_hz, rows, strict=True)
    ]
    lows, highs, details = encode_contours(moved_hz, shapes, width_hz)
    gains_db = np.maximum(measures.gains_db.clip(-15, 5) + volume_to_db(options.volume), SILENT_DB)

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
    made = (
        copied(next(numbers)) if is_timed else [row]
        for row, is_timed in zip(planned, alignment.is_timed, strict=True)
    )
    return [
        Plan(tuple(row for _ in plan.syllable_rows for row in next(made)), plan.utterance)
        for plan in sentences
    ]


def _nearest_shape(contour: Floats, own: str) -> str:
    """Return the tone shape nearest to `contour` (in usual ranges), whatever its height."""

    def distance(shape: str) -> float:
        curve = curve_at(shape, len(contour))
        least = min(float(np.var(contour - width * curve)) for width in (0.4, 0.7, 1.0, 1.5))
        return least - _OWN_SHAPE_BONUS * (shape == own)

    return min((own, *_SHAPES), key=distance)
