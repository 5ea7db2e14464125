"""F0 contour extraction for one isolated syllable, with octave errors corrected."""

from dataclasses import dataclass

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints, level_db, moving_average, true_runs
from tts_cli.dsp.filtering.bands import band_pass
from tts_cli.dsp.filtering.denoise import remove_rumble
from tts_cli.dsp.filtering.resample import resample
from tts_cli.dsp.pitch.correlation import HOP_S, track_pitch
from tts_cli.errors import TtsError

_RATE_HZ = 8000
_HOP = round(HOP_S * _RATE_HZ)
_FLOOR_HZ, _CEILING_HZ = 62.0, 650.0
_HIGH_FLOOR_HZ = 105.0
_VOICE_BAND_HZ = (200.0, 1500.0)  # clear of hum and of most hiss
_LONGEST_S = 1.3
_OTHER_SYLLABLE_S = 0.2
_FEWEST_FRAMES = 8
_LONGEST_GAP_FRAMES = 50  # a third tone's creak can be this long

# Against the loudest voiced frame.
_FAINTEST_DB = -30.0
_ONSET_DB = -20.0
_CREAK_DB = -17.0
_OTHER_SYLLABLE_DB = -12.0

# In octaves.
_JUMP = 0.12
_LEAST_OCTAVE_ERROR = 0.72  # a larger step is the tracker's, into another octave
_LARGEST_STEP = 0.25  # between two pieces of one contour, and more for each frame between them
_DRIFT_PER_FRAME = 0.012


@dataclass(frozen=True)
class Contour:
    """A syllable's F0 and level, with a frame every HOP_S from voice onset to offset."""

    start_s: float
    f0_hz: Floats
    is_measured: Bools  # false in creak, where the pitch is filled in from either side
    level_db: Floats  # against the loudest frame

    @property
    def times_s(self) -> Floats:
        return self.start_s + np.arange(len(self.f0_hz)) * HOP_S


def syllable_contour(samples: Floats, rate_hz: int) -> Contour:
    no_voice = TtsError("it has no voiced sound; give a recording of one spoken syllable")
    narrow = resample(samples.astype(float), rate_hz, _RATE_HZ)
    if len(narrow) < _FEWEST_FRAMES * _HOP:
        raise no_voice
    narrow = remove_rumble(narrow, _RATE_HZ, _FLOOR_HZ + 10)
    f0_hz = _track_f0_hz(narrow)
    level = level_db(band_pass(narrow, _RATE_HZ, *_VOICE_BAND_HZ), length=6 * _HOP, hop=_HOP)
    level -= level[f0_hz > 0].max(initial=-200)
    frames = np.flatnonzero((f0_hz > 0) & (level > _FAINTEST_DB))
    if len(frames) < _FEWEST_FRAMES:
        raise no_voice
    frames, octaves = _join_pieces(frames, f0_hz[frames], level)
    if len(frames) < _FEWEST_FRAMES // 2:
        raise no_voice

    first = frames[:-2][np.argmax(level[frames[:-2]] > _ONSET_DB)]
    creak = true_runs(level[frames[-1] :] > _CREAK_DB)
    span = np.arange(first, frames[-1] + (creak[0][1] if creak and not creak[0][0] else 1))
    is_elsewhere = (f0_hz > 0) & (level > _OTHER_SYLLABLE_DB)
    is_elsewhere[span] = False
    if len(span) * HOP_S > _LONGEST_S or is_elsewhere.sum() * HOP_S > _OTHER_SYLLABLE_S:
        raise TtsError("it seems to hold more than one syllable; cut one out of it")
    if len(span) < 5:
        raise no_voice
    return Contour(
        first * HOP_S,
        np.exp2(moving_average(np.interp(span, frames, octaves), 5)),
        np.isin(span, frames),
        level[span],
    )


def _join_pieces(frames: Ints, f0_hz: Floats, level: Floats) -> tuple[Ints, Floats]:
    """Return the frames and log2 F0 of the loudest piece, and those that continue it."""
    octaves = np.log2(f0_hz)
    breaks = np.flatnonzero((np.diff(frames) > 1) | (np.abs(np.diff(octaves)) > _JUMP)) + 1
    pieces = np.split(np.arange(len(frames)), breaks)
    main = int(np.argmax([np.sum(10 ** (level[frames[piece]] / 20)) for piece in pieces]))
    kept = [pieces[main]]
    for direction, others in ((1, pieces[main + 1 :]), (-1, pieces[:main][::-1])):
        edge = pieces[main][::direction][-1]
        for piece in others:
            near, far = piece[::direction][[0, -1]]
            gap, step = abs(frames[near] - frames[edge]), octaves[near] - octaves[edge]
            octave_error = round(step) if abs(step) > _LEAST_OCTAVE_ERROR else 0
            loudest_db = level[frames[piece]].max()
            is_plain = len(piece) >= _FEWEST_FRAMES and loudest_db > _CREAK_DB
            is_in_line = (
                is_plain or abs(step - octave_error) < _LARGEST_STEP + _DRIFT_PER_FRAME * gap
            )
            # Beyond a gap, a faint piece is more often reverberation than the voice.
            is_sound = len(piece) >= 4 and loudest_db > _FAINTEST_DB + 6
            if is_in_line and is_sound and gap <= _LONGEST_GAP_FRAMES:
                octaves[piece] -= octave_error
                kept.append(piece)
                edge = far
    order = np.sort(np.concatenate(kept))
    return frames[order], octaves[order]


def _track_f0_hz(narrow: Floats) -> Floats:
    """Return F0 from short frames where they serve, and else from the long ones of a deep voice."""
    # Hum pulls long frames an octave down, and a steep fall blurs them.
    deep, high = (
        track_pitch(narrow, _RATE_HZ, floor_hz=floor_hz, ceiling_hz=_CEILING_HZ)
        for floor_hz in (_FLOOR_HZ, _HIGH_FLOOR_HZ)
    )
    is_as_good = high.periodicity > np.where(deep.f0_hz > 0, deep.periodicity - 0.12, 0)
    prefers_high = moving_average(((high.f0_hz > 0) & is_as_good).astype(float), 9) > 0.5
    return np.where(prefers_high & (high.f0_hz > 0), high.f0_hz, deep.f0_hz)
