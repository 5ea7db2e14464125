"""From a syllable to the table of Klatt parameters that says it on a level tone."""

from collections.abc import Sequence

import numpy as np

from tts_cli.dsp.arrays import Floats, moving_average
from tts_cli.dsp.klatt_frames import FRAME_MS
from tts_cli.text.pinyin import split_syllable
from tts_cli.voice.formant.finals import GLIDES, SOUNDS, Sound, path_of
from tts_cli.voice.formant.initials import (
    PLACES,
    SONORANTS,
    VOICELESS,
    Release,
    Sonorant,
    Voiceless,
    release_of,
)

Table = dict[str, Floats]

F0_HZ = 120.0
_FINAL_MS = 200.0
_GLIDE_MS = 35.0
_SILENCE_MS = 30.0
_SMOOTHING_FRAMES = 5
_BREATH_BELOW_VOICE_DB = 18.0
_OPEN_GLOTTIS_B1_HZ = 320.0
_CLOSED_F1_HZ = 350.0
_FADE_DB = 12.0


def syllable_frames(base: str) -> Table:
    """The frames of a toneless syllable, with a little silence before and after it."""
    _, initial, final, _, _ = split_syllable(base + "1")
    path = path_of(final)
    if initial in VOICELESS:
        return _after_voiceless(VOICELESS[initial], path)
    if initial in SONORANTS:
        return _after_sonorant(SONORANTS[initial], path)
    return _without_initial(path)


def _without_initial(path: list[tuple[str, float]]) -> Table:
    first = path[0][0]
    if first in GLIDES:
        path = [(GLIDES[first], -_GLIDE_MS / _FINAL_MS), *path[1:]]
    times_ms = _frame_times(_GLIDE_MS * (first in GLIDES))
    return _voiced(_follow(path, times_ms), times_ms, onset_ms=times_ms[0] + _SILENCE_MS)


def _after_voiceless(consonant: Voiceless, path: list[tuple[str, float]]) -> Table:
    times_ms = _frame_times(consonant.voice_onset_ms)
    elapsed_ms = times_ms + consonant.voice_onset_ms
    table = _follow(path, times_ms)
    release = release_of(consonant.place, path[0][0])
    nearness = _nearness(elapsed_ms - consonant.release_ms, consonant.place)
    _leave(table, release, np.inf if consonant.aspiration else _CLOSED_F1_HZ, nearness)
    table["b1_hz"] += np.interp(times_ms, [-10, 5], [_OPEN_GLOTTIS_B1_HZ, 0])
    table = _voiced(table, times_ms, onset_ms=0)
    table["frication_db"] = _level(consonant.frication, elapsed_ms)
    table["aspiration_db"] = np.maximum(
        table["aspiration_db"], _level(consonant.aspiration, elapsed_ms)
    )
    return table


def _after_sonorant(consonant: Sonorant, path: list[tuple[str, float]]) -> Table:
    lead_ms = consonant.hold_ms + consonant.opening_ms
    times_ms = _frame_times(lead_ms)
    table = _follow(path, times_ms)
    nearness = _nearness(times_ms, consonant.place)
    _leave(table, release_of(consonant.place, path[0][0]), consonant.release_f1_hz, nearness)
    nasality = np.interp(times_ms, [0, 90], [1, 0]) * (consonant.nasal_zero_hz - 270)
    table["nasal_zero_hz"] += nasality
    table["f1_hz"] = np.maximum(table["f1_hz"], table["nasal_zero_hz"] - 20)
    table["b1_hz"] += 0.7 * nasality
    held = np.interp(times_ms, [-consonant.opening_ms, 0], [1, 0])
    sound = SOUNDS[consonant.sound]
    sound = sound._replace(f2_hz=sound.f2_hz + 0.4 * (SOUNDS[path[0][0]].f2_hz - 1400))
    for name, value in sound._asdict().items():
        table[name] += held * (value - table[name])
    table["frication_db"] = _level(consonant.frication, times_ms + lead_ms)
    return _voiced(table, times_ms, onset_ms=-lead_ms)


def _frame_times(lead_ms: float) -> Floats:
    """In ms from the start of the final, which comes `lead_ms` into the syllable."""
    return np.arange(-lead_ms - _SILENCE_MS, _FINAL_MS + _SILENCE_MS, FRAME_MS)


def _follow(path: list[tuple[str, float]], times_ms: Floats) -> Table:
    """Straight lines from sound to sound, with their corners rounded."""
    corners_ms = [share * _FINAL_MS for _, share in path]
    targets = np.array([SOUNDS[sound] for sound, _ in path])
    lines = np.column_stack([np.interp(times_ms, corners_ms, column) for column in targets.T])
    return dict(zip(Sound._fields, moving_average(lines, _SMOOTHING_FRAMES).T, strict=True))


def _nearness(since_release_ms: Floats, place: str) -> Floats:
    """1 up to the release, then falling to 0, fast at first."""
    return (1 - np.clip(since_release_ms / (1.3 * PLACES[place].transition_ms), 0, 1)) ** 2


def _leave(table: Table, release: Release, f1_hz: float, nearness: Floats) -> None:
    """Bend the final's formants so that they start from a consonant's, and shape its noise."""
    for name, value in release._asdict().items():
        if name in table:
            table[name] += nearness * (value - table[name])
        else:
            table[name] = np.full(len(nearness), value)
    table["f1_hz"] -= nearness**1.5 * np.maximum(table["f1_hz"] - f1_hz, 0)


def _voiced(table: Table, times_ms: Floats, *, onset_ms: float) -> Table:
    is_voiced = (times_ms >= onset_ms) & (times_ms <= _FINAL_MS)
    swell_db = np.interp(times_ms, [onset_ms, onset_ms + 15], [-4, 0])
    fade_db = np.interp(times_ms, [0.6 * _FINAL_MS, _FINAL_MS], [0, -_FADE_DB])
    voicing_db = table["voicing_db"] + swell_db + fade_db
    return table | {
        "f0_hz": np.full(len(times_ms), F0_HZ),
        "voicing_db": voicing_db * is_voiced,
        "aspiration_db": (voicing_db - table["tilt_db"] - _BREATH_BELOW_VOICE_DB) * is_voiced,
    }


def _level(corners: Sequence[tuple[float, float]], elapsed_ms: Floats) -> Floats:
    if not corners:
        return np.zeros(len(elapsed_ms))
    corners_ms, levels_db = zip(*corners, strict=True)
    return np.interp(elapsed_ms, corners_ms, levels_db, left=0, right=0)
