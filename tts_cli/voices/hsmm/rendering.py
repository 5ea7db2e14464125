"""HSMM synthesis: plan rows give timing, F0 and gain, and MLPG the spectrum and aperiodicity."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints, add_rows, moving_average
from tts_cli.dsp.filtering.limiter import limit
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.dsp.vocoder.layout import HOP
from tts_cli.dsp.vocoder.mel_cepstrum import to_log_amplitudes
from tts_cli.dsp.vocoder.mixed_excitation import vocode
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.voices.hsmm.context.fields import Phones, phones_of
from tts_cli.voices.hsmm.context.rows import default_utterance
from tts_cli.voices.hsmm.generation import apply_gv, generate_stream
from tts_cli.voices.hsmm.model import STATES, Model
from tts_cli.voices.timing import Timing, time_rows

# Moving formants and F0 also keep a period from repeating, and the frames have that movement
# already; so the measured share of noise is raised to this power.
NOISE_POWER = 1.5
GAIN = 0.7
_TAIL_FRAMES = 4  # in which the voice dies away into a pause
_FADED_DB = 9.0
_LEAST_FADED_TIME = 0.15
_EDGE = HOP // 2
_PITCH_SMOOTHING_FRAMES = 5
_GAIN_SMOOTHING_FRAMES = 3


class _States(NamedTuple):
    """The states of the spoken phones, without silences."""

    spectra: Ints  # leaves
    aperiodicities: Ints
    is_voiced: Bools
    syllables: Ints
    ends: Floats  # in samples


def render_rows(rows: Sequence[Row], model: Model) -> Floats:
    """Return float32 samples exactly as long as the rows, which must include a syllable."""
    timing, spoken = time_rows(rows), [row for row in rows if row.syllable != PAUSE]
    is_paused = [*(~timing.follows[1:]).tolist(), True]
    phones = phones_of(default_utterance([row.syllable for row in spoken], is_paused), is_paused)
    states = _timed_states(model, phones, timing)
    contours = np.log(contours_hz(spoken))
    gains = 10 ** (np.array([row.gain_db for row in spoken]) / 20)
    out = np.zeros(timing.length, np.float32)
    for first, stop in pairwise([*np.flatnonzero(~timing.follows), len(spoken)]):
        own = slice(*states.syllables.searchsorted([first, stop]))
        run, start = _States._make(each[own] for each in states), timing.starts[first]
        length = min(timing.ends[stop - 1] + _TAIL_FRAMES * HOP, timing.length) - start
        lengths = np.diff(np.rint((run.ends - start) / HOP), prepend=0).astype(np.intp)
        lengths[-1] += max(length // HOP + 1, 3) - lengths.sum()
        onsets, ends = timing.onsets[first:stop, None], timing.ends[first:stop, None]
        knots = (onsets + GRID * (ends - 1 - onsets) - start).ravel() / HOP - 0.5
        pitch = np.interp(np.arange(lengths.sum()), knots, contours[first:stop].ravel())
        sound = _synthesize_run(model, run, lengths, pitch, gains)[:length]
        add_rows(out, _fade_edges(sound, timing.ends[stop - 1] - start)[None], np.array([start]))
    return limit(out)


def _timed_states(model: Model, phones: Phones, timing: Timing) -> _States:
    contexts, syllables = phones.select(~phones.is_silent)
    is_consonant = (np.diff(syllables, prepend=-1) > 0) & (timing.onsets > timing.starts)[syllables]
    # A part is a syllable's voiceless initial, or the rest of it.
    parts = np.repeat(2 * syllables + ~is_consonant, STATES)
    edges = np.column_stack([timing.starts, timing.onsets, timing.ends])
    spectra, (means, variances) = model.leaves("spectrum", contexts), model.durations(contexts)
    lasts = np.append(phones.is_silent[1:], True)[~phones.is_silent]
    kept = np.ones(means.shape)
    kept[lasts] = _prepausal_factors(model, spectra[lasts])
    wanted = np.diff(edges).ravel() / HOP
    lengths = HOP * _fit_durations(
        (means * kept).ravel(), (variances * kept**2).ravel(), parts, wanted
    )
    passed = np.cumsum(lengths)
    ends = edges[:, :2].ravel()[parts] + passed - (passed - lengths)[parts.searchsorted(parts)]
    shares = model.streams["pitch"].voiced_shares[model.leaves("pitch", contexts)]
    is_voiced = ~is_consonant[:, None] | ((shares > 0.5) & (np.arange(STATES) == 0))
    aperiodicities = model.leaves("aperiodicity", contexts).ravel()
    by_state = np.repeat(syllables, STATES)
    return _States(spectra.ravel(), aperiodicities, is_voiced.ravel(), by_state, ends)


def _prepausal_factors(model: Model, leaves: Ints) -> Floats:
    """Return duration factors by final and state; reverberant states would hide a tone's end."""
    log_amplitudes = model.streams["spectrum"].means[leaves, 0] @ to_log_amplitudes()
    levels_db = 10 * np.log10(np.exp(2 * log_amplitudes).sum(axis=-1))
    lost_db = np.maximum.accumulate(levels_db, axis=1) - levels_db
    return (10 ** ((_FADED_DB - lost_db) / 10)).clip(_LEAST_FADED_TIME, 1)


def _fit_durations(means: Floats, variances: Floats, parts: Ints, wanted: Floats) -> Floats:
    """Return state lengths that fill each part: stretched by variance, or shrunk in proportion."""
    usual, variance = (np.bincount(parts, each, len(wanted))[parts] for each in (means, variances))
    spare = wanted[parts] - usual
    return means + spare * np.where(spare > 0, variances / variance, means / usual)


def _synthesize_run(
    model: Model, states: _States, lengths: Ints, pitch: Floats, gains: Floats
) -> Floats:
    cepstra = generate_stream(model, "spectrum", states.spectra, lengths)
    cepstra = apply_gv(model, "spectrum", cepstra)
    by_frame = np.repeat(GAIN * gains[states.syllables], lengths)
    cepstra[:, 0] += np.log(moving_average(by_frame, _GAIN_SMOOTHING_FRAMES))
    noise = NOISE_POWER * generate_stream(model, "aperiodicity", states.aperiodicities, lengths)
    f0_hz = np.exp(moving_average(pitch, _PITCH_SMOOTHING_FRAMES))
    return vocode(cepstra, noise, f0_hz * np.repeat(states.is_voiced, lengths))


def _fade_edges(sound: Floats, planned: int) -> Floats:
    rise = min(_EDGE, len(sound))
    fall = min(max(len(sound) - planned, 0) + 2 * HOP, len(sound))
    sound[:rise] *= fade_in(rise)
    sound[len(sound) - fall :] *= fade_in(fall)[::-1]
    return sound
