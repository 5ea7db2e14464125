"""From a plan's rows to samples: the rows give time, F0 and gain, and the network the filters."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.filtering.limiter import limit
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.dsp.vocoder.ddsp import ENVELOPE, PARAMETERS, add_grains, excitation_of
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.consonants import LONGEST_OPENING, consonant_of
from tts_cli.voices.neural.endings import sustain_endings
from tts_cli.voices.neural.inputs import KNOTS, Knots, anchor_knots, knot_times, knots_of
from tts_cli.voices.neural.model_file import Model
from tts_cli.voices.neural.network import predict
from tts_cli.voices.timing import SAMPLES_PER_MS, Timing, glided, time_rows

_TAIL_MS = 35  # in which the sound dies away into a pause
_EDGE = 2 * SAMPLES_PER_MS
_OPENING_CLOSURE_MS = 10
_USUAL_MEAN_OCTAVES, _TONE_OCTAVES = 0.05, 0.3
_MUTE = -12.0  # a log gain


def render_rows(rows: Sequence[Row], model: Model) -> Floats:
    """Return float32 samples, exactly as long as the rows, which hold a syllable."""
    spoken = [row for row in rows if row.syllable != PAUSE]
    timing, contours = _with_short_openings(time_rows(rows), spoken), np.log2(contours_hz(spoken))
    knots = knots_of([row.syllable for row in spoken], timing, _relative(contours, model))
    outputs = predict(model.network, knots)
    sustain_endings(outputs, knots)
    times = knot_times(knots, timing, np.exp(outputs[:, PARAMETERS].clip(-20, 20)))
    parameters = outputs[:, :PARAMETERS]
    parameters[:, ENVELOPE] += _log_gains(spoken, knots)[:, None]

    places, f0_hz = _f0_track(timing, contours)
    anchors = times[anchor_knots(knots)]
    out = np.zeros(timing.length, np.float32)
    firsts = np.flatnonzero(~timing.follows).tolist()
    for first, stop in pairwise([*firsts, len(spoken)]):
        start, planned_end = timing.starts[first], timing.ends[stop - 1]
        room = timing.starts[stop] if stop < len(spoken) else timing.length
        end = min(planned_end + _TAIL_MS * SAMPLES_PER_MS, room)
        excitation = excitation_of(
            _pulse_times(
                places,
                f0_hz,
                np.concatenate(
                    [[start], anchors[slice(*anchors.searchsorted([start + 1, end - 1]))], [end]]
                ),
            )
        )
        own = interpolated(parameters, times, excitation.times)
        sound = out[start:end]
        add_grains(sound, own, excitation._replace(times=excitation.times - start))
        rise, fall = (min(each, len(sound)) for each in (_EDGE, end - planned_end + 4 * _EDGE))
        sound[:rise] *= fade_in(rise)
        sound[len(sound) - fall :] *= fade_in(fall)[::-1]
    return limit(out)


def _relative(contours_octaves: Floats, model: Model) -> Floats:
    """Return F0 against the speaker's median, less any transposition.

    A speaker's lowest tones are weak and breathy, but a sentence that is lowered whole should not
    be. The fewer its syllables, the further their tones alone can take its mean.
    """
    octaves = contours_octaves - np.log2(model.median_hz)
    mean, furthest = octaves.mean(), _USUAL_MEAN_OCTAVES + _TONE_OCTAVES / len(octaves) ** 0.5
    return octaves - mean + mean.clip(-furthest, furthest)


def _with_short_openings(timing: Timing, spoken: Sequence[Row]) -> Timing:
    """Return the timing with the closure of a stop or an affricate left to the pause before it."""
    starts = timing.starts.copy()
    for number in np.flatnonzero(~timing.follows).tolist():
        if (consonant := consonant_of(spoken[number].syllable)) and consonant.closure_ms:
            longest = int(
                (LONGEST_OPENING * consonant.noise_ms + _OPENING_CLOSURE_MS) * SAMPLES_PER_MS
            )
            starts[number] = max(starts[number], timing.onsets[number] - longest)
    return timing._replace(starts=starts)


def _log_gains(spoken: Sequence[Row], knots: Knots) -> Floats:
    """Return them by knot. A consonant of English that has no vowel is given none."""
    own = np.minimum(knots.syllables, len(spoken) - 1).repeat(KNOTS)
    # A pause's first knots are the decay of the syllable before it.
    own[(knots.parts < 0).repeat(KNOTS) & (np.arange(len(own)) % KNOTS < 6) & (own > 0)] -= 1
    own[-KNOTS:] = len(spoken) - 1
    gains = np.log(10) / 20 * np.array([row.gain_db for row in spoken])
    is_bare = np.array(
        [row.initial_share == 1 and bool(consonant_of(row.syllable)) for row in spoken]
    )
    return gains[own] + _MUTE * (is_bare[own] & (knots.parts % 2 == 1).repeat(KNOTS))


def _f0_track(timing: Timing, contours_octaves: Floats) -> tuple[Floats, Floats]:
    """Return times in samples and F0 there, to be interpolated through the voiceless initials."""
    spans = timing.ends - 1 - timing.onsets
    is_joined = timing.follows & (timing.onsets == timing.starts)
    places = GRID * spans[:, None] + timing.onsets[:, None].astype(float)
    return places.ravel(), np.exp2(glided(contours_octaves, spans, is_joined)).ravel()


def _pulse_times(places: Floats, f0_hz: Floats, anchors: Floats) -> Floats:
    """Return a time for each turn of F0's phase, which starts anew at each anchor, and the last."""
    grid = np.arange(anchors[0], anchors[-1] + SAMPLES_PER_MS, SAMPLES_PER_MS)
    steps = np.interp(grid - SAMPLES_PER_MS / 2, places, f0_hz) * (SAMPLES_PER_MS / SAMPLE_RATE_HZ)
    turns = steps.cumsum()
    openings = np.interp(anchors, grid, turns)
    counts = np.append(np.maximum(np.rint(np.diff(openings)), 1), 1).astype(np.intp)
    wanted = np.arange(counts.sum()) + np.repeat(openings - (counts.cumsum() - counts), counts)
    return np.interp(wanted, turns, grid)


def neighbours(knot_times: Floats, times: Floats) -> tuple[Ints, Floats]:
    """Return the knot before each time, and how far the time lies towards the next knot."""
    places = np.interp(times, knot_times, np.arange(len(knot_times)))
    before = np.minimum(places.astype(np.intp), len(knot_times) - 2)
    return before, (places - before).astype(np.float32)[:, None]


def interpolated(parameters: Floats, knot_times: Floats, times: Floats) -> Floats:
    """Return float32 rows at `times`, from those at the knots."""
    before, shares = neighbours(knot_times, times)
    rows = parameters[before].astype(np.float32, copy=False)
    return rows + shares * (parameters[before + 1] - rows)
