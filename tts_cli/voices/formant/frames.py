"""Synthesis by rule: the Klatt parameter frames of a syllable on a level tone."""

import numpy as np

from tts_cli.dsp.arrays import Floats, moving_average
from tts_cli.dsp.klatt.parameters import FRAME_MS
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices.formant.finals import GLIDES, NASAL_POLE_HZ, SOUNDS, Sound, Step, path_of
from tts_cli.voices.formant.initials import (
    PLACES,
    SONORANTS,
    VOICELESS,
    Corners,
    Sonorant,
    Voiceless,
    release_of,
)

Table = dict[str, Floats]

# A man's voice. A firm closure of the glottis and sharp upper formants make it clear.
_SPEAKER = {
    "f0_hz": 120.0,
    "open_quotient": 0.4,
    "b4_hz": 110.0,
    "b5_hz": 150.0,
    "nasal_pole_hz": NASAL_POLE_HZ,
}
_BREATH_BELOW_VOICE_DB = 18.0

_FINAL_MS = 200.0
_GLIDE_MS = 35.0
_SILENCE_MS = 30.0
_SMOOTHING_FRAMES = 5

# By the time since the voice began, and then by the time that is left. The dip that the ending
# leaves between two syllables serves as the closure of the second one's consonant.
_SWELL: Corners = ((0, 4), (15, 0))
_FADE: Corners = ((0, 19), (25, 8), (80, 0))
_FINAL_TILT: Corners = ((0, 10), (70, 0))

_CLOSED_F1_HZ = 350.0
_OPEN_GLOTTIS_DAMPING_HZ = 320.0  # of F1, until the voice starts
_NOSE_CLOSING_MS = 90.0  # after the release of m and n
_NASAL_DAMPING = 0.7  # of F1, in Hz for each Hz between the nasal pole and zero
_NEUTRAL_F2_HZ = 1400.0
_ANTICIPATION = 0.4  # the share of its vowel's frontness that a sonorant takes on


def syllable_frames(base: str) -> Table:
    """Return the frames of a toneless syllable, with a little silence before and after it."""
    _, initial, final, _, _ = split_syllable(base + "1")
    path = path_of(final)
    if initial in VOICELESS:
        return _after_voiceless(VOICELESS[initial], path)
    if initial in SONORANTS:
        return _after_sonorant(SONORANTS[initial], path)
    return _without_initial(path)


def _without_initial(path: list[Step]) -> Table:
    lead_ms = 0.0
    if path[0].sound in GLIDES:
        lead_ms = _GLIDE_MS
        path = [Step(GLIDES[path[0].sound], -lead_ms / _FINAL_MS), *path[1:]]
    times_ms = _frame_times(lead_ms)
    return _with_voice(_interpolate(path, times_ms), times_ms, onset_ms=-lead_ms)


def _after_voiceless(consonant: Voiceless, path: list[Step]) -> Table:
    times_ms = _frame_times(consonant.voice_onset_ms)
    elapsed_ms = times_ms + consonant.voice_onset_ms
    table = _interpolate(path, times_ms)
    # F1 is too damped during aspiration to show a rise, and by the voice's onset it has risen.
    f1_hz = np.inf if consonant.aspiration else _CLOSED_F1_HZ
    _add_transition(table, consonant.place, path[0].sound, f1_hz, elapsed_ms - consonant.release_ms)
    table["b1_hz"] += np.interp(times_ms, [-2 * FRAME_MS, FRAME_MS], [_OPEN_GLOTTIS_DAMPING_HZ, 0])
    table = _with_voice(table, times_ms, onset_ms=0)
    table["frication_db"] = _level_db(consonant.frication, elapsed_ms)
    table["aspiration_db"] = np.maximum(
        table["aspiration_db"], _level_db(consonant.aspiration, elapsed_ms)
    )
    return table


def _after_sonorant(consonant: Sonorant, path: list[Step]) -> Table:
    lead_ms = consonant.hold_ms + consonant.opening_ms
    times_ms = _frame_times(lead_ms)
    table = _interpolate(path, times_ms)
    _add_transition(table, consonant.place, path[0].sound, consonant.release_f1_hz, times_ms)
    _nasalize(table, np.interp(times_ms, [0, _NOSE_CLOSING_MS], [consonant.nasality_hz, 0]))

    held = SOUNDS[consonant.sound]
    frontness_hz = SOUNDS[path[0].sound].f2_hz - _NEUTRAL_F2_HZ
    held = held._replace(f2_hz=held.f2_hz + _ANTICIPATION * frontness_hz)
    closure = np.interp(times_ms, [-consonant.opening_ms, 0], [1, 0])
    for name, value in held._asdict().items():
        table[name] += closure * (value - table[name])
    table["frication_db"] = _level_db(consonant.frication, times_ms + lead_ms)
    return _with_voice(table, times_ms, onset_ms=-lead_ms)


def _frame_times(lead_ms: float) -> Floats:
    """Return the frames' times in ms from the final's start, `lead_ms` into the syllable."""
    return np.arange(-lead_ms - _SILENCE_MS, _FINAL_MS + _SILENCE_MS, FRAME_MS)


def _interpolate(path: list[Step], times_ms: Floats) -> Table:
    """Return the parameter tracks, interpolated linearly between the targets and smoothed."""
    corners_ms = [step.share * _FINAL_MS for step in path]
    targets = np.array([SOUNDS[step.sound] for step in path])
    lines = np.column_stack([np.interp(times_ms, corners_ms, column) for column in targets.T])
    return dict(zip(Sound._fields, moving_average(lines, _SMOOTHING_FRAMES).T, strict=True))


def _add_transition(
    table: Table, place: str, next_sound: str, f1_hz: float, since_ms: Floats
) -> None:
    """Add the formant transitions from a consonant's locus to `table`, and its noise spectrum."""
    noise = release_of(place, next_sound)._asdict()
    remaining = 1 - np.clip(since_ms / PLACES[place].transition_ms, 0, 1)
    # Formants move fastest just after the release, and F1 faster than the others.
    table["f1_hz"] -= remaining**3 * np.maximum(table["f1_hz"] - f1_hz, 0)
    for name in ("f2_hz", "f3_hz"):
        table[name] += remaining**2 * (noise.pop(name) - table[name])
    table |= {name: np.full(len(since_ms), level_db) for name, level_db in noise.items()}


def _nasalize(table: Table, nasality_hz: Floats) -> None:
    table["nasal_zero_hz"] += nasality_hz
    table["b1_hz"] += _NASAL_DAMPING * nasality_hz
    # Below the zero, F1 would pile onto the nasal pole and boom.
    table["f1_hz"] = np.maximum(table["f1_hz"], table["nasal_zero_hz"] - 20)


def _with_voice(table: Table, times_ms: Floats, *, onset_ms: float) -> Table:
    since_ms, left_ms = times_ms - onset_ms, _FINAL_MS - times_ms
    is_voiced = (since_ms >= 0) & (left_ms >= 0)
    voicing_db = table["voicing_db"] - _level_db(_SWELL, since_ms) - _level_db(_FADE, left_ms)
    return {
        **table,
        **{name: np.full(len(times_ms), value) for name, value in _SPEAKER.items()},
        "tilt_db": table["tilt_db"] + _level_db(_FINAL_TILT, left_ms),
        "voicing_db": voicing_db * is_voiced,
        "aspiration_db": (voicing_db - table["tilt_db"] - _BREATH_BELOW_VOICE_DB) * is_voiced,
    }


def _level_db(corners: Corners, times_ms: Floats) -> Floats:
    if not corners:
        return np.zeros(len(times_ms))
    corners_ms, levels_db = zip(*corners, strict=True)
    return np.interp(times_ms, corners_ms, levels_db, left=0, right=0)
