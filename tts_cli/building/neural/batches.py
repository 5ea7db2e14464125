"""Batches for training: whole sentences one after another, so that little is padded."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.building.neural.examples import (
    FULL_SCALE,
    LEAD_FRAMES,
    TAIL_FRAMES,
    Example,
    read_example,
)
from tts_cli.dsp.arrays import Floats, Ints
from tts_cli.dsp.vocoder.ddsp import NOISE, Excitation, excitation_of
from tts_cli.dsp.vocoder.layout import HOP
from tts_cli.voices.neural.inputs import KNOTS, burst_knots
from tts_cli.voices.neural.rendering import interpolated, neighbours

# PyTorch compiles its routines for each shape, so there are few.
_KNOTS_MULTIPLE, _SAMPLES_MULTIPLE = 200, 24_000
_BURST_NOISE_LOGIT = -2.0  # a burst is a click, which the analysis takes for noise
_PAUSE_WEIGHT = 0.2  # enough to keep the knots far inside a pause quiet


class Sound(NamedTuple):
    """A recording, and the grains that are to match it."""

    samples: Floats
    weights: Floats  # by sample: 0 where it is not to be learned
    knots_before: Ints  # by grain
    shares: Floats  # of the way to the next knot
    excitation: Excitation


class Batch(NamedTuple):
    """All but the sound are by knot."""

    categories: Ints
    features: Floats
    parts: Ints
    time_shares: Floats  # of its part; 0 in a pause
    targets: Floats  # the analysed envelope and noise
    target_weights: Floats
    speakers: Ints
    sound: Sound | None


def draw_batch(
    examples: Sequence[Sequence[Path]],
    speaker_shares: Sequence[float],
    least_knots: int,
    rng: np.random.Generator,
    *,
    with_sound: bool,
) -> Batch:
    """Return sentences drawn at random from `examples`, which are by speaker."""
    drawn: list[Batch] = []
    while sum(len(each.parts) for each in drawn) < least_knots:
        speaker = int(rng.choice(len(speaker_shares), p=speaker_shares))
        example = read_example(examples[speaker][int(rng.integers(len(examples[speaker])))])
        drawn.append(batch_of(example, speaker, with_sound=with_sound))
    return _padded(joined(drawn))


def batch_of(example: Example, speaker: int, *, with_sound: bool) -> Batch:
    (knots, times, lengths), weights = example.knots(), example.weights()
    parts = knots.parts.repeat(KNOTS) + 1
    knot_weights = np.interp(times, example.frame_times, weights)
    targets = interpolated(example.parameters, example.frame_times, times)
    targets[burst_knots(knots), NOISE] = _BURST_NOISE_LOGIT
    return Batch(
        knots.categories,
        knots.features,
        parts,
        (lengths / (np.bincount(parts, lengths) + 1e-9)[parts]).astype(np.float32),
        targets,
        np.maximum(knot_weights, _PAUSE_WEIGHT * (parts == 0)).astype(np.float32),
        np.full(len(parts), speaker),
        _sound_of(example, times, weights) if with_sound else None,
    )


def joined(batches: Sequence[Batch]) -> Batch:
    """Return one batch, with each later sentence's numbers and times moved on."""
    moved, sounds, knots, length = [], [], 0, 0
    for batch in batches:
        moved.append(batch._replace(parts=batch.parts + knots)[:-1])
        if batch.sound:
            samples, weights, before, shares, (times, *sources) = batch.sound
            sounds.append((samples, weights, before + knots, shares, times + length, *sources))
            length += len(samples)
        knots += len(batch.parts)
    columns = [np.concatenate(each) for each in zip(*sounds, strict=True)]
    sound = Sound._make([*columns[:4], Excitation(*columns[4:])]) if sounds else None
    return Batch._make([*map(np.concatenate, zip(*moved, strict=True)), sound])


def _padded(batch: Batch) -> Batch:
    """Return the batch with knots and samples of no weight at its end."""

    def pad(array: np.ndarray, multiple: int) -> np.ndarray:
        return np.pad(array, [(0, -len(array) % multiple), *[(0, 0)] * (array.ndim - 1)])

    if sound := batch.sound:
        sound = Sound._make([*(pad(each, _SAMPLES_MULTIPLE) for each in sound[:2]), *sound[2:]])
    return Batch._make([*(pad(each, _KNOTS_MULTIPLE) for each in batch[:-1]), sound])


def _sound_of(example: Example, knot_times: Floats, weights: Floats) -> Sound:
    first = max(int(example.edges[0, 0]) - HOP * LEAD_FRAMES, 0)
    stop = min(int(example.edges[-1, -1]) + HOP * TAIL_FRAMES, len(example.samples))
    pulses = example.pulses[slice(*example.pulses.searchsorted([first, stop]))]
    excitation = excitation_of(pulses - first)
    return Sound(
        example.samples[first:stop] / np.float32(FULL_SCALE),
        np.interp(np.arange(first, stop), example.frame_times, weights).astype(np.float32),
        *neighbours(knot_times - first, excitation.times),
        excitation,
    )
