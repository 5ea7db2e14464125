"""Voiced synthesis for PSOLA: pitch marks on the planned F0 contour, and the grains for each."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.prosody.shapes import GRID
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.index import Index
from tts_cli.voices.concatenative.synthesis.layout import Layout
from tts_cli.voices.timing import SAMPLES_PER_MS, glided

_BLEND_MS = 60.0  # of the spectrum across a voiced join
_CLOSING_BLEND_MS = 24.0  # into m, n or l, for which the mouth shuts at once
_RECORDED_BLEND_MS = 16.0  # of the levels alone, where the join was recorded
_DECAY_MS = 30.0  # into a consonant
_RELEASE_MS = 45.0  # into a pause
_DECAY_FLOOR = 0.1
_PITCH_LOUDNESS = 0.8  # amplitude against F0, as an exponent
_LOUDEST_HEIGHT = 1.5
_LENGTH_TOLERANCE = 0.1  # a take's length may differ by this share, and it keeps its own timing
_TAIL_LIFT = 0.4  # how much of a recording's decay is undone inside a phrase


class GrainTrain(NamedTuple):
    """Grains in the order of their times; all but the gains are in samples."""

    centres: Floats  # in the index's samples
    times: Floats
    periods: Floats  # of the pulse train, at each time
    source_periods: Floats
    gains: Floats


class _Pulses(NamedTuple):
    syllables: Ints
    shares: Floats  # of the syllable's voiced part
    times: Floats
    periods: Floats


def grain_train(layout: Layout, index: Index) -> GrainTrain:
    pulses = _pulses(layout)
    syllables = pulses.syllables
    scale = (layout.transition_scale * SAMPLES_PER_MS)[syllables]
    since_ms = (pulses.times - layout.timing.onsets[syllables]) / scale
    left_ms = (layout.timing.ends[syllables] - pulses.times) / scale
    joins_next = np.append(layout.joined[1:], False)
    is_followed = np.append(layout.timing.follows[1:], False)

    # A recording swells from silence and dies away; at a voiced join, only its body is used.
    bodies = index.unit_body[layout.units]
    is_spliced = np.append(layout.joined & ~layout.is_contiguous, False)
    opens = 2 * layout.units + bodies[:, 0] * is_spliced[:-1]
    closes = 2 * layout.units + np.where(is_spliced[1:], bodies[:, 1], 1)
    progress = opens[syllables] + pulses.shares * (closes - opens)[syllables]
    if layout.from_words:
        _unwarp(progress, pulses, layout, index)

    # Across a join, each side is crossfaded with the other's nearest grain.
    is_closing = [row.syllable[0] in "mnl" for row in layout.rows]
    blends_ms = np.where([*is_closing, False], _CLOSING_BLEND_MS, _BLEND_MS)
    blends_ms[~is_spliced] = _RECORDED_BLEND_MS
    behind = np.maximum(0.5 - since_ms / blends_ms[syllables], 0) * layout.joined[syllables]
    ahead = np.maximum(0.5 - left_ms / blends_ms[syllables + 1], 0) * joins_next[syllables]
    blend = np.maximum(behind, ahead)
    blended = blend.nonzero()[0]
    is_ahead = (ahead > behind)[blended]
    neighbours = syllables[blended] + np.where(is_ahead, 1, -1)
    edges = np.where(is_ahead, opens[neighbours], closes[neighbours])

    decay_ms = np.where(is_followed, _DECAY_MS, _RELEASE_MS)[syllables]
    floor = np.where(joins_next, 1.0, np.where(is_followed, _DECAY_FLOOR, 0.0))[syllables]
    envelope = floor + (1 - floor) * np.minimum(left_ms / decay_ms, 1)

    # A voice grows weaker as it falls, which is a cue to the tone.
    heights = SAMPLE_RATE_HZ / pulses.periods / layout.contours_hz.mean(axis=1)[syllables]

    order = np.concatenate([np.arange(len(blend)), blended])
    ranks = order.argsort(kind="stable")
    order = order[ranks]
    grains = _nearest_grains(np.concatenate([progress, edges])[ranks], index)
    owners = np.concatenate([syllables, neighbours])[ranks]
    weights = np.concatenate([envelope * (1 - blend), blend[blended]])[ranks]
    heights = heights[order]
    if layout.from_words:  # a word's own fall has weakened it already
        median_periods = SAMPLE_RATE_HZ / 2 ** index.unit_octaves[layout.units]
        heights *= index.grain_period[grains] / median_periods[owners]
    weights *= np.minimum(heights, _LOUDEST_HEIGHT) ** _PITCH_LOUDNESS
    lifts = _TAIL_LIFT * is_followed
    gains = layout.gains * layout.has_voice
    weights *= gains[owners] * (1 - index.grain_fade[grains]) ** -lifts[owners]
    centres, source_periods = index.grain_centre[grains], index.grain_period[grains]
    return GrainTrain(centres, pulses.times[order], pulses.periods[order], source_periods, weights)


def _unwarp(progress: Floats, pulses: _Pulses, layout: Layout, index: Index) -> None:
    """Undo the time warp in `progress` for takes as long as their rows: it is for shortening."""
    lengths = index.unit_length[layout.units]
    is_own = np.abs((layout.timing.ends - layout.timing.onsets) / lengths - 1) < _LENGTH_TOLERANCE
    which = is_own[pulses.syllables].nonzero()[0]
    units = layout.units[pulses.syllables[which]]
    firsts = index.unit_first_grain[units]
    places = index.grain_centre[firsts] + pulses.shares[which] * index.unit_length[units]
    grains = index.grain_centre.searchsorted(places - pulses.periods[which] / 2)
    progress[which] = index.grain_progress[grains.clip(firsts, index.unit_last_grain[units])]


def _nearest_grains(progress: Floats, index: Index) -> Ints:
    later = np.maximum(index.grain_progress.searchsorted(progress - 1e-9), 1)
    before, after = index.grain_progress[later - 1], index.grain_progress[later]
    return later - (progress - before < after - progress)


def _pulses(layout: Layout) -> _Pulses:
    """Return a pulse for each cycle of the contour's phase, which is continuous at voiced joins."""
    onsets = layout.timing.onsets
    spans = layout.timing.ends - onsets
    cycles = glided(layout.contours_hz / SAMPLE_RATE_HZ, spans, layout.joined)

    turns = np.empty(cycles.shape)
    turns[:, 0] = ~layout.joined
    turns[:, 1:] = (cycles[:, 1:] + cycles[:, :-1]) * (spans * GRID[1] / 2)[:, None]
    phase = turns.cumsum().reshape(turns.shape)
    firsts = np.flatnonzero(~layout.joined)
    lasts = np.append(firsts[1:], len(onsets)) - 1
    # With silence before it, the first pulse comes late enough for its grain to fit in the row.
    is_bare = (onsets == layout.timing.starts)[firsts]
    openings = phase[firsts, 0] + 1e-6 + is_bare
    counts = np.maximum(np.ceil(phase[lasts, -1] - openings), 0).astype(int)
    wanted = np.arange(counts.sum()) + np.repeat(openings - (counts.cumsum() - counts), counts)

    knots = np.arange(phase.size)
    places = np.interp(wanted, phase.ravel(), knots)
    syllables = (places // len(GRID)).astype(int)
    shares = np.minimum((places - syllables * len(GRID)) * GRID[1], 1)
    times = onsets[syllables] + shares * spans[syllables]
    return _Pulses(syllables, shares, times, 1 / np.interp(places, knots, cycles.ravel()))
