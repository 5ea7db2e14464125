"""Sequential pitch marking by waveform cross-correlation, aligned to the glottal closures."""

import numpy as np

from tts_cli.dsp.arrays import Floats, frames_at, moving_average, true_runs
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack, parabolic_shift
from tts_cli.dsp.spectra.lpc import residual

LONGEST_PERIOD_S = 0.025  # marks further apart than this have unvoiced sound between them
SEARCH_SHARE = 0.12  # how far a period may differ from the track's
DEVIATION_COST = 0.25  # against the correlation, at the edge of that search
SMOOTHING_MARKS = 15
_FEWEST_FRAMES = 3


def mark_periods(samples: Floats, rate_hz: int, track: PitchTrack) -> Floats:
    """Return a pitch mark for each voiced period, all at one phase, in fractional samples."""
    runs = voiced_spans(track)
    marks: list[Floats] = [np.zeros(0)]
    excitation = residual(samples, rate_hz) ** 2 if runs else samples
    for start, stop in runs:
        positions = np.arange(start, stop) * HOP_S * rate_hz
        periods = rate_hz / track.f0_hz[start:stop]
        chain = _follow_periods(samples, positions, periods, margin=HOP_S * rate_hz / 2)
        if len(chain) < 2:
            continue
        chain = _centre_on_excitation(chain, samples, excitation)
        earliest = marks[-1][-1] + periods[0] / 2 if len(marks[-1]) else 0
        marks.append(chain[(chain >= earliest) & (chain < len(samples) - 1)])
    return np.concatenate(marks)


def voiced_spans(track: PitchTrack) -> list[tuple[int, int]]:
    """Return the start and stop frames of each voiced run that is long enough to mark."""
    return [run for run in true_runs(track.f0_hz > 0) if run[1] - run[0] >= _FEWEST_FRAMES]


def voiced_runs(marks: Floats, rate_hz: int) -> list[Floats]:
    """Split marks where the voice stops; a lone mark has no period and is dropped."""
    gaps = np.flatnonzero(np.diff(marks) > LONGEST_PERIOD_S * rate_hz) + 1
    return [run for run in np.split(marks, gaps) if len(run) > 1]


def _follow_periods(samples: Floats, positions: Floats, periods: Floats, margin: float) -> Floats:
    """Return marks made by stepping out from the middle to where the waveform best repeats."""
    pad = int(3 * periods.max() + 2 * margin)
    padded = np.pad(samples, pad)
    middle = float(positions[len(positions) // 2])
    marks = [middle]
    for direction in (1, -1):
        mark = middle
        while True:
            period = float(np.interp(mark, positions, periods))
            period = float(np.interp(mark + direction * period / 2, positions, periods))
            if not positions[0] - margin <= mark + direction * period <= positions[-1] + margin:
                break
            mark += best_repeat(padded, round(mark) + pad, direction * period)[0]
            marks.append(mark)
    return np.sort(marks)


def best_repeat(samples: Floats, centre: int, expected_step: float) -> tuple[float, float]:
    """Return the step near `expected_step` at which the waveform repeats, and its correlation."""
    half = int(abs(expected_step) * 0.6) + 1
    reach = int(abs(expected_step) * SEARCH_SHARE) + 2
    step = round(expected_step)
    template = samples[centre - half : centre + half]
    region = samples[centre + step - reach - half : centre + step + reach + half]
    energy = np.convolve(region**2, np.ones(2 * half), "valid") * (template @ template)
    scores = np.correlate(region, template) / np.sqrt(energy + 1e-20)
    cost = DEVIATION_COST * ((np.arange(-reach, reach + 1) + step - expected_step) / reach) ** 2
    best = int(np.argmax((scores - cost)[1:-1])) + 1
    shift = float(parabolic_shift(*scores[best - 1 : best + 2]))
    return step + best - reach + shift, float(scores[best])


def _centre_on_excitation(marks: Floats, samples: Floats, excitation: Floats) -> Floats:
    """Return the marks shifted to each period's excitation, smoothly so as to add no jitter."""
    periods = np.gradient(marks)
    length = int(periods.max()) + 1
    centres = np.round(marks).astype(np.int64)
    phases = (np.arange(length) - length // 2 + (centres - marks)[:, None]) / periods[:, None]
    rotors = np.where(np.abs(phases) <= 0.5, np.exp(2j * np.pi * phases), 0)
    phasors = np.zeros(len(marks), complex)
    # The residual finds the closure; the waveform's own energy decides where it is faint.
    for energy, weight in ((excitation, 1.0), (samples**2, 0.7)):
        rows = frames_at(energy, centres, length)
        phasors += weight * (rows * rotors).sum(axis=1) / ((rows * abs(rotors)).sum(axis=1) + 1e-20)
    phasors *= frames_at(samples, centres, length).std(axis=1)
    sines, cosines = (
        moving_average(each, SMOOTHING_MARKS) for each in (phasors.imag, phasors.real)
    )
    turns = np.unwrap(np.arctan2(sines, cosines))
    turns = moving_average(turns / (2 * np.pi), SMOOTHING_MARKS)
    turns -= np.round(np.median(turns))
    before = marks[0] - periods[0] * np.arange(3, 0, -1)
    after = marks[-1] + periods[-1] * np.arange(1, 4)
    extended = np.concatenate([before, marks, after])
    return np.interp(np.arange(len(marks)) + turns, np.arange(-3, len(marks) + 3), extended)
