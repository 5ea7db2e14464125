"""Finding each syllable in a recording, by warping the recording onto our own synthesis."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, level_db, true_runs
from tts_cli.dsp.dtw import warp_path
from tts_cli.dsp.filtering.bands import band_pass
from tts_cli.dsp.spectra.mfcc import mel_cepstra
from tts_cli.errors import TtsError
from tts_cli.prosody.plan import Row
from tts_cli.synthesis.layout import time_rows
from tts_cli.synthesis.render import render
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.index import Index

_HOP_MS = 10
_HOP = SAMPLE_RATE_HZ * _HOP_MS // 1000
_SHORTEST_PAUSE_FRAMES = 13  # anything shorter is a consonant's closure
_SHORTEST_SOUND_FRAMES = 8  # anything shorter, alone, is a click
_BELIEVABLE_SYLLABLE_MS = (60, 1500)
_PASSES = 2
_TRACT_TOPS_HZ = (6000.0, 7000.0, 7900.0)


def align(samples: Floats, rows: Sequence[Row], index: Index) -> Floats:
    """The start, the onset of the voice and the end of each syllable row, in milliseconds."""
    kept = np.flatnonzero(_speech_frames(samples))
    mean_ms = len(kept) * _HOP_MS / len(rows)
    if not _BELIEVABLE_SYLLABLE_MS[0] <= mean_ms <= _BELIEVABLE_SYLLABLE_MS[1]:
        raise TtsError(
            f"the recording holds {len(kept) * _HOP_MS / 1000:.1f} s of speech, which cannot be "
            f"these {len(rows)} syllables; give the text that it says"
        )
    tries = [_features(samples, kept, top_hz) for top_hz in _TRACT_TOPS_HZ]
    lengths_ms = np.array([row.duration_ms for row in rows], dtype=float)
    lengths_ms *= mean_ms / lengths_ms.mean()
    for _ in range(_PASSES):
        paced = [replace(row, duration_ms=ms) for row, ms in zip(rows, lengths_ms, strict=True)]
        path = _warp(tries, _features(render(paced, index), slice(None), 7000.0))
        timing = time_rows(paced)
        edges = _with_pauses_on_edges(path.searchsorted(timing.starts / _HOP), kept)
        # The next reference leans to what was found, so that our own timing biases it less.
        lengths_ms = 0.3 * lengths_ms + 0.7 * _HOP_MS * np.diff(edges)
    onsets = path.searchsorted(timing.onsets / _HOP).clip(edges[:-1], edges[1:] - 1)
    frames = np.column_stack([kept[edges[:-1]], kept[onsets], kept[edges[1:] - 1] + 1])
    return (frames - 0.5) * _HOP_MS


def _warp(tries: list[Floats], reference: Floats) -> np.ndarray:
    """The path of whichever version of the recording's features is nearest to the reference."""
    paths = [warp_path(frames, reference) for frames in tries]
    best = int(np.argmin([distance for _, distance in paths]))
    frames, path = tries[best], paths[best][0]
    # A linear map learned from the first path takes away most of what differs between speakers.
    ridge = 0.5 * len(frames) * np.eye(frames.shape[1])
    mapping = np.linalg.solve(frames.T @ frames + ridge, frames.T @ reference[path] + ridge)
    return warp_path(frames @ mapping, reference)[0]


def _speech_frames(samples: Floats) -> Bools:
    # Weak fricatives stand out in the upper band, and the room's rumble in neither.
    level, hiss = (
        level_db(band_pass(samples, SAMPLE_RATE_HZ, low_hz, 8000), length=2 * _HOP, hop=_HOP)
        for low_hz in (150, 3000)
    )
    quiet_db, loud_db = np.percentile(level, [3, 97])
    is_speech = level > np.clip(quiet_db + 12, loud_db - 27, loud_db - 18)
    is_speech |= hiss > max(np.percentile(hiss, 3) + 15, loud_db - 33)
    for start, stop in true_runs(~is_speech):
        if start > 0 and stop < len(level) and stop - start < _SHORTEST_PAUSE_FRAMES:
            is_speech[start:stop] = True
    for start, stop in true_runs(is_speech):
        if stop - start < _SHORTEST_SOUND_FRAMES or level[start:stop].max() < max(
            loud_db - 17, -80
        ):
            is_speech[start:stop] = False
    return is_speech


def _features(samples: Floats, frames: np.ndarray | slice, top_hz: float) -> Floats:
    cepstra = mel_cepstra(samples, SAMPLE_RATE_HZ, hop=_HOP, count=10, top_hz=top_hz)
    voice = level_db(band_pass(samples, SAMPLE_RATE_HZ, 100, 900), length=2 * _HOP, hop=_HOP)
    static = np.column_stack([np.maximum(voice, voice.max() - 35), cepstra])
    both = np.column_stack([static, np.gradient(static[:, :5], axis=0)])[frames]
    weights = [1.5, 1.0, 1.5, 1.2, 1.0, 1.0, 0.8, 0.7, 0.6, 0.5, 0.5, 0.9, 0.6, 0.6, 0.5, 0.5]
    return (both - both.mean(axis=0)) / (both.std(axis=0) + 1e-9) * weights


def _with_pauses_on_edges(starts: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Syllable edges, in kept frames, moved so that no syllable has a pause inside it."""
    edges = np.append(starts, len(kept))
    for resumption in np.flatnonzero(np.diff(kept) > 1) + 1:
        if len(edges) > 2:
            edges[1 + np.abs(edges[1:-1] - resumption).argmin()] = resumption
    least = 3 * np.arange(len(edges))
    return np.minimum(np.maximum.accumulate(edges - least), len(kept) - least[-1]) + least
