"""Pitch marks: one point in each period, all at the same phase, near the glottal closure."""

import numpy as np

from tts_cli.dsp.arrays import Floats, frames_at, moving_average, true_runs
from tts_cli.dsp.pitch.correlation import HOP_S, PitchTrack
from tts_cli.dsp.spectra.lpc import residual

LONGEST_PERIOD_S = 0.025  # marks further apart than this have unvoiced sound between them
_SEARCH_SHARE = 0.12  # how far a period may differ from the track's
_PULL_TO_TRACK = 0.25
_FEWEST_FRAMES = 3


def mark_periods(samples: Floats, rate_hz: int, track: PitchTrack) -> Floats:
    """The positions, in fractional samples, of the pulses of every voiced stretch."""
    runs = [run for run in true_runs(track.f0_hz > 0) if run[1] - run[0] >= _FEWEST_FRAMES]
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


def voiced_runs(marks: Floats, rate_hz: int) -> list[Floats]:
    """Split marks where the voice stops; a lone mark has no period and is dropped."""
    gaps = np.flatnonzero(np.diff(marks) > LONGEST_PERIOD_S * rate_hz) + 1
    return [run for run in np.split(marks, gaps) if len(run) > 1]


def _follow_periods(samples: Floats, positions: Floats, periods: Floats, margin: float) -> Floats:
    """Step outwards from the middle, each time to where the waveform best repeats itself."""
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
    """The step near the expected one after which the waveform repeats, and their correlation."""
    half = int(abs(expected_step) * 0.6) + 1
    reach = int(abs(expected_step) * _SEARCH_SHARE) + 2
    step = round(expected_step)
    template = samples[centre - half : centre + half]
    region = samples[centre + step - reach - half : centre + step + reach + half]
    energy = np.convolve(region**2, np.ones(2 * half), "valid") * (template @ template)
    scores = np.correlate(region, template) / np.sqrt(energy + 1e-20)
    pull = _PULL_TO_TRACK * ((np.arange(-reach, reach + 1) + step - expected_step) / reach) ** 2
    best = int(np.argmax((scores - pull)[1:-1])) + 1
    before, at, after = scores[best - 1 : best + 2]
    shift = 0.5 * (before - after) / min(before - 2 * at + after, -1e-9)
    return step + best - reach + min(0.5, max(-0.5, float(shift))), float(at)


def _centre_on_excitation(marks: Floats, samples: Floats, excitation: Floats) -> Floats:
    """Slide the chain to where each period's energy enters, smoothly, so as to add no jitter."""
    periods = np.gradient(marks)
    length = int(periods.max()) + 1
    centres = np.round(marks).astype(np.int64)
    phases = (np.arange(length) - length // 2 + (centres - marks)[:, None]) / periods[:, None]
    rotors = np.where(np.abs(phases) <= 0.5, np.exp(2j * np.pi * phases), 0)
    pull = np.zeros(len(marks), complex)
    # The residual finds the closure; the waveform's own energy decides where it is faint.
    for energy, weight in ((excitation, 1.0), (samples**2, 0.7)):
        rows = frames_at(energy, centres, length)
        pull += weight * (rows * rotors).sum(axis=1) / ((rows * abs(rotors)).sum(axis=1) + 1e-20)
    pull *= frames_at(samples, centres, length).std(axis=1)
    turns = np.unwrap(np.arctan2(moving_average(pull.imag, 15), moving_average(pull.real, 15)))
    turns = moving_average(turns / (2 * np.pi), 15)
    turns -= np.round(np.median(turns))
    return np.interp(
        np.arange(len(marks)) + turns,
        np.arange(-3, len(marks) + 3),
        np.concatenate(
            [
                marks[0] - periods[0] * np.arange(3, 0, -1),
                marks,
                marks[-1] + periods[-1] * np.arange(1, 4),
            ]
        ),
    )
