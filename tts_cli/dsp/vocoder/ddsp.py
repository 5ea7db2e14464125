"""A differentiable (DDSP) source-filter synthesizer: one mixed-phase filter for each pitch pulse.

A row of parameters has a log spectral envelope, the logit of each band's share of noise, a phase,
and formants. The phase is added to the envelope's minimum phase, and gives a pulse the glottal
opening that comes before its closure. The formants are peaks on the envelope that can glide, where
the envelope's own peaks could only fade from one place to the next.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Floats, Ints, add_rows
from tts_cli.dsp.vocoder.layout import RATE_HZ

FFT_SIZE = 512
ENVELOPE, NOISE, PHASE = slice(0, 80), slice(80, 104), slice(104, 128)
FORMANT_PLACES, FORMANT_HEIGHTS = slice(128, 134), slice(134, 140)
NOISE_PEAK = slice(140, 142)  # log gains of the noise just after a pulse
PARAMETERS = NOISE_PEAK.stop
# A formant is a pole, and a wide zero at the same frequency. Its place moves both, from the
# usual frequency, and its height in nepers narrows the pole.
FORMANTS = np.array(
    [
        [550, 1500, 2700, 3500, 4500, 5600],  # usual frequency in Hz
        [0.85, 0.95, 0.3, 0.25, 0.2, 0.2],  # the furthest that it moves, as a log ratio
        [450, 800, 800, 800, 900, 1000],  # the zero's half bandwidth in Hz
    ],
    np.float32,
)
TALLEST_FORMANT = 3.0
_NOISE_PEAK_SAMPLES = (12, 48)  # in which each dies away
LEAD = 80  # samples of a grain before its pulse
LONGEST_NOISE = 160  # a longer period is divided, or a low voice's fricatives would buzz
_BLOCK_GRAINS = 96  # so that the spectra stay in the cache
_NOISE_SAMPLES = 1 << 16
_BIN_HZ = np.fft.rfftfreq(FFT_SIZE, 1 / RATE_HZ)


class Excitation(NamedTuple):
    """The source of each grain: a stretch of noise, and perhaps a pulse."""

    times: Floats  # in samples
    noise_lengths: Ints
    pulse_heights: Floats  # for unit power; 0 in the later parts of a divided period


class Bases(NamedTuple):
    """The matrices from rows of parameters to the bins of a grain's spectrum."""

    envelope_hz: Floats
    envelope: Floats
    noise: Floats
    noise_peak: Floats  # to the samples of its noise instead
    phase: Floats  # from a whole row, with the grain's delay in samples as a last column


def excitation_of(pulse_times: Floats) -> Excitation:
    """Return the grains that fill the time from the first pulse to the last."""
    periods = np.diff(pulse_times).clip(0)
    counts = (periods // (LONGEST_NOISE - 1)).astype(np.intp) + 1
    places = np.append(0, counts.cumsum())
    times = np.interp(np.arange(places[-1] + 1), places, pulse_times)
    heights = np.zeros(places[-1], np.float32)
    heights[places[:-1]] = np.sqrt(periods)
    return Excitation(times[:-1], np.diff(np.floor(times)).astype(np.intp), heights)


def add_grains(out: Floats, parameters: Floats, excitation: Excitation) -> None:
    """Overlap-add one grain for each row of `parameters`."""
    times, lengths, heights = excitation
    starts = np.floor(times).astype(np.intp)
    _, envelope, noise, noise_peak, phase = bases()
    peaks = parameters[:, NOISE_PEAK].clip(-5, 5) * (heights > 0)[:, None]
    parameters = np.hstack([envelopes_of(parameters), parameters[:, NOISE.start : PHASE.stop]])
    # Halves of log-sigmoids, so that the powers of pulse and noise add up to the envelope's.
    pulse_shares = -0.5 * np.log1p(np.exp(parameters[:, NOISE].clip(-30, 30)))
    pulse_rows = np.hstack([parameters[:, ENVELOPE], pulse_shares])
    pulse_basis, noise_ratios = np.vstack([envelope, noise]), 0.5 * parameters[:, NOISE]
    phase_rows = np.column_stack([parameters, (times - starts + LEAD).astype(np.float32)])
    for first in range(0, len(times), _BLOCK_GRAINS):
        block = slice(first, first + _BLOCK_GRAINS)
        sources = noise_rows(starts[block], lengths[block]) * np.exp(peaks[block] @ noise_peak)
        spectra = np.fft.rfft(sources, FFT_SIZE)
        spectra *= np.exp(noise_ratios[block].clip(-15, 15) @ noise)
        spectra.real += heights[block, None]
        amplitudes, angles = np.exp(pulse_rows[block] @ pulse_basis), phase_rows[block] @ phase
        filters = np.empty_like(spectra)
        np.multiply(np.cos(angles), amplitudes, out=filters.real)
        np.multiply(np.sin(angles), amplitudes, out=filters.imag)
        spectra *= filters
        grains = np.fft.irfft(spectra)
        grains *= taper()
        add_rows(out, grains, starts[block] - LEAD)


def envelopes_of(parameters: Floats) -> Floats:
    """Return each row's log envelope with its formants."""
    usual_hz, scales, zeros_hz = FORMANTS[:, :, None, None]
    places, heights = (np.tanh(parameters.T[e, :, None]) for e in (FORMANT_PLACES, FORMANT_HEIGHTS))
    heights *= TALLEST_FORMANT
    distances = bases().envelope_hz - usual_hz * np.exp(scales * places)
    distances *= distances
    powers = (distances + zeros_hz**2) / (distances + zeros_hz**2 * np.exp(-2 * heights))
    return parameters[:, ENVELOPE] + 0.5 * np.log(powers.prod(axis=0))


def knots_hz(part: slice) -> Floats:
    """Return the frequencies of one part of a row: on a mel-like scale, and a bin or more apart."""
    corner_hz = 1500 if part == ENVELOPE else 700
    return np.geomspace(corner_hz, corner_hz + RATE_HZ / 2, part.stop - part.start) - corner_hz


@cache
def bases() -> Bases:
    envelope, noise, phase = (
        np.array([np.interp(_BIN_HZ, hz, unit) for unit in np.eye(len(hz))])
        for hz in map(knots_hz, (ENVELOPE, NOISE, PHASE))
    )
    # The minimum phase is that of the cepstrum's causal half, doubled.
    causal = np.fft.irfft(envelope)[:, : FFT_SIZE // 2]
    minimum_phase = 2 * np.fft.rfft(causal, FFT_SIZE).imag
    delay = -2 * np.pi * _BIN_HZ / RATE_HZ
    phases = np.vstack([minimum_phase, np.zeros_like(noise), phase, delay])
    decays = np.exp(-np.arange(LONGEST_NOISE) / np.array(_NOISE_PEAK_SAMPLES)[:, None])
    found = knots_hz(ENVELOPE), envelope, noise, decays, phases
    return Bases._make(each.astype(np.float32) for each in found)


@cache
def taper() -> Floats:
    """Return the window of a grain, whose ends would otherwise click."""
    ramp = np.interp(np.arange(FFT_SIZE), [-1, LEAD // 3, FFT_SIZE - 128, FFT_SIZE], [0, 1, 1, 0])
    return (np.sin(np.pi / 2 * ramp) ** 2).astype(np.float32)


def noise_rows(starts: Ints, lengths: Ints) -> Floats:
    """Return each grain's stretch of one fixed white noise, with zeros after it."""
    return _noise()[starts % _NOISE_SAMPLES] * (np.arange(LONGEST_NOISE) < lengths[:, None])


@cache
def _noise() -> Floats:
    samples = np.random.default_rng(0).standard_normal(_NOISE_SAMPLES + LONGEST_NOISE, np.float32)
    return sliding_window_view(samples, LONGEST_NOISE)
