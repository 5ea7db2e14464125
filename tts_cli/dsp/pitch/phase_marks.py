"""Pitch marking by integrating F0 to a phase, for all periods of a recording at once.

A mark is placed at each whole turn. Cross-correlation then measures the true periods, and the marks
are shifted smoothly onto the glottal closures. epochs.py does the same one period at a time.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Bools, Floats, Ints, hann
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack, parabolic_shift
from tts_cli.dsp.pitch.epochs import DEVIATION_COST, SEARCH_SHARE, SMOOTHING_MARKS, voiced_spans

_FEWEST_MARKS = 3
_LEAST_CORRELATION = 0.7
_BATCH = 256  # marks of about one period, which share the size of their windows


def mark_by_phase(
    samples: Floats, residual: Floats, rate_hz: int, track: PitchTrack, *, most_added: int
) -> list[Floats]:
    """Return each voiced run's marks, extended by up to `most_added` periods that still repeat."""
    marks, periods, runs, sides = _initial_marks(track, rate_hz, most_added)
    if not len(marks):
        return []
    pad = int((3 + most_added) * periods.max()) + 8
    padded, excitation = np.pad(samples, pad), np.pad(residual, pad)
    steps, correlation = _measure_periods(padded, marks + pad, periods)
    kept = _is_connected(correlation > _LEAST_CORRELATION, runs, sides)
    marks, steps, runs = marks[kept], steps[kept], runs[kept]
    guides, marks = marks, _accumulate_steps(marks, steps, runs)
    steps = np.interp(marks, guides, steps)
    turns = _closure_turns(padded, excitation, marks + pad, steps, runs)
    marks = (marks + steps * turns).clip(0, len(samples))
    marks = _accumulate_steps(marks, _measure_periods(padded, marks + pad, steps)[0], runs)
    # A run that was added to may reach into the one before.
    is_clear = marks > np.maximum.accumulate(np.append(-np.inf, marks[:-1])) + steps / 2
    is_clear &= (marks >= 0) & (marks < len(samples) - 1)
    parts = np.split(marks[is_clear], np.flatnonzero(np.diff(runs[is_clear])) + 1)
    return [each for each in parts if len(each) >= _FEWEST_MARKS]


def _initial_marks(
    track: PitchTrack, rate_hz: int, most_added: int
) -> tuple[Floats, Floats, Ints, Ints]:
    """Return marks, periods, run numbers, and sides: -1 or 1 if added before or after a run."""
    hop = HOP_S * rate_hz
    spans = np.array(voiced_spans(track))
    if not len(spans):
        return np.zeros(0), np.zeros(0), np.zeros(0, int), np.zeros(0, int)
    starts, stops = spans.T
    turns = np.append(0, np.cumsum(np.where(track.f0_hz > 0, track.f0_hz, 1) * HOP_S))
    counts = np.ceil(turns[stops] - turns[starts]).astype(int)
    sizes = counts + 2 * most_added
    runs = np.repeat(np.arange(len(spans)), sizes)
    numbers = np.arange(len(runs)) - (np.cumsum(sizes) - sizes + most_added)[runs]
    inner = numbers.clip(0, counts[runs] - 1)
    frames = np.interp(turns[starts[runs]] + inner, turns, np.arange(len(turns)) - 0.5)
    middles = np.interp(turns[starts[runs]] + inner + 0.5, turns, np.arange(len(turns)) - 0.5)
    nearest = np.rint(middles).astype(int).clip(starts[runs], stops[runs] - 1)
    periods = rate_hz / track.f0_hz[nearest]
    marks = hop * frames + (numbers - inner) * periods
    borders = hop * np.concatenate([[-1], (stops[:-1] + starts[1:] - 1) / 2, [len(track.f0_hz)]])
    is_own = (marks > borders[runs]) & (marks < borders[runs + 1]) | (numbers == inner)
    return marks[is_own], periods[is_own], runs[is_own], np.sign(numbers - inner)[is_own]


def _measure_periods(samples: Floats, marks: Floats, periods: Floats) -> tuple[Floats, Floats]:
    """Return the step near each period at which the waveform repeats, and its correlation."""
    steps, correlation = np.empty((2, len(marks)))
    order = periods.argsort()
    for which in np.array_split(order, len(order) // _BATCH + 1):
        own, centres = periods[which], np.rint(marks[which]).astype(np.intp)
        half, reach = int(0.6 * own[-1]) + 1, int(SEARCH_SHARE * own[-1]) + 2
        distances = np.abs(np.arange(-half, half) + 0.5)
        is_inside = (distances < 0.6 * own[:, None] + 1).astype(np.float32)
        templates = sliding_window_view(samples, 2 * half)[centres - half] * is_inside
        lags = np.rint(own).astype(np.intp)[:, None] + np.arange(-reach, reach + 1)
        regions = sliding_window_view(samples, 2 * (half + reach))[centres + lags[:, 0] - half]
        products, energies = (
            np.einsum("ilk,ik->il", sliding_window_view(rows, 2 * half, axis=1), weights)
            for rows, weights in ((regions, templates), (regions * regions, is_inside))
        )
        scores = products / np.sqrt(
            energies * np.einsum("ik,ik->i", templates, templates)[:, None] + 1e-30
        )
        deviations = ((lags - own[:, None]) / (SEARCH_SHARE * own + 1.5)[:, None]) ** 2
        best = (scores - DEVIATION_COST * deviations - 9 * (deviations > 1))[:, 1:-1].argmax(
            axis=1
        ) + 1
        rows = np.arange(len(best))
        before, at, after = (scores[rows, best + each] for each in (-1, 0, 1))
        steps[which], correlation[which] = lags[rows, best] + parabolic_shift(before, at, after), at
    return steps, correlation


def _is_connected(repeats: Bools, runs: Ints, sides: Ints) -> Bools:
    """Return a mask of the track's own marks, and the added ones that good periods join to them."""
    breaks = np.append(0, np.cumsum(~repeats))  # before each mark
    own = np.flatnonzero(sides == 0)
    firsts = own[runs[own].searchsorted(runs)]
    lasts = own[runs[own].searchsorted(runs, "right") - 1]
    return breaks[:-1] == breaks[np.arange(len(runs)).clip(firsts, lasts)]


def _accumulate_steps(guides: Floats, steps: Floats, runs: Ints) -> Floats:
    """Return marks `steps` apart, with a slow drift that keeps them near the guides."""
    chain = np.cumsum(steps) - steps
    drifts = guides - chain
    usual = drifts[runs.searchsorted(runs)]
    return chain + usual + _smooth_in_runs(drifts - usual, runs)


def _closure_turns(
    samples: Floats, residual: Floats, marks: Floats, periods: Floats, runs: Ints
) -> Floats:
    """Return the distance in periods from each mark to its glottal closure."""
    counts = np.rint(periods).astype(np.intp)
    firsts = np.cumsum(counts) - counts
    starts = np.rint(marks - periods / 2).astype(np.intp)
    offsets = np.arange(counts.sum()) - firsts.repeat(counts)
    places = offsets + starts.repeat(counts)
    radians = (2 * np.pi / periods).astype(np.float32).repeat(counts)
    angles = (offsets + (starts - marks).repeat(counts)).astype(np.float32) * radians
    rotors, phasors = np.array([np.cos(angles), np.sin(angles)]), np.zeros((2, len(marks)))
    # The residual finds the closure; the waveform's own energy decides where it is faint.
    for signal, weight in ((residual, 1.0), (samples, 0.7)):
        energy = signal[places] ** 2
        totals = np.add.reduceat(energy, firsts) + 1e-20
        phasors += weight * np.add.reduceat(energy * rotors, firsts, axis=1) / totals
    cosines, sines = (_smooth_in_runs(each * np.sqrt(totals / counts), runs) for each in phasors)
    turns = np.arctan2(sines, cosines) / (2 * np.pi)
    steady = _smooth_in_runs(turns - np.cumsum(np.rint(np.diff(turns, prepend=0))), runs)
    return steady - np.rint(np.bincount(runs, steady) / np.maximum(np.bincount(runs), 1))[runs]


def _smooth_in_runs(values: Floats, runs: Ints) -> Floats:
    """Return a moving average that stays inside each run."""
    kernel, half = hann(SMOOTHING_MARKS + 1)[1:], SMOOTHING_MARKS // 2
    places = np.arange(len(runs)) + half * runs
    totals, weights = np.zeros((2, places[-1] + 1))
    totals[places], weights[places] = values, 1
    return np.convolve(totals, kernel)[places + half] / np.convolve(weights, kernel)[places + half]
