"""Mixed-excitation synthesis: a pulse and noise for each period, through a mel-cepstral filter."""

from functools import cache

import numpy as np

from tts_cli.dsp.arrays import Floats, add_rows
from tts_cli.dsp.spectra.stft import rotors
from tts_cli.dsp.vocoder.layout import BAND_EDGES_HZ, BANDS, BIN_HZ, FFT_SIZE, HOP, RATE_HZ
from tts_cli.dsp.vocoder.mel_cepstrum import to_log_amplitudes, to_phases

_BLOCK_PERIODS = 64  # so that the spectra stay in the cache
_LEAD = 48  # samples before a pulse, where band limits and fractional delays ring
_RUMBLE_HZ = 50.0
_RADIANS = (2 * np.pi * BIN_HZ / RATE_HZ).astype(np.float32)
_NOISE_SAMPLES = 1 << 16


def vocode(cepstra: Floats, log_noise_shares: Floats, f0_hz: Floats) -> Floats:
    """Return HOP samples for each frame; F0 is 0 in unvoiced frames."""
    times, periods, is_voiced = _excitations(f0_hz)
    out = np.zeros(len(f0_hz) * HOP, np.float32)
    cepstra, shares = (
        _interpolate(each, times / HOP - 0.5) for each in (cepstra, log_noise_shares)
    )
    shares[~is_voiced] = 0
    for first in range(0, len(times), _BLOCK_PERIODS):
        part = slice(first, first + _BLOCK_PERIODS)
        _add_periods(out, times[part], periods[part], cepstra[part], shares[part])
    return out


@cache
def band_interpolation() -> Floats:
    """Return the (bands, bins) matrix that interpolates bands onto bins."""
    middles_hz = np.convolve(BAND_EDGES_HZ, [0.5, 0.5], "valid")
    return np.array([np.interp(BIN_HZ, middles_hz, unit) for unit in np.eye(BANDS)], np.float32)


def _excitations(f0_hz: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """Return each excitation's start and length in samples, and whether it is voiced."""
    starts, voicings = [], []
    edges = np.flatnonzero(np.diff(f0_hz > 0)) + 1
    for first, stop in zip([0, *edges], [*edges, len(f0_hz)], strict=True):
        frames = np.arange(first, stop + 1)
        if f0_hz[first] > 0:
            cycles = np.append(0, np.cumsum(f0_hz[first:stop] * (HOP / RATE_HZ)))
            starts.append(HOP * np.interp(np.arange(cycles[-1]), cycles, frames))
        else:
            starts.append(HOP * frames[:-1])
        voicings.append(np.full(len(starts[-1]), f0_hz[first] > 0))
    times = np.concatenate(starts).astype(float)
    return times, np.diff(times, append=len(f0_hz) * HOP), np.concatenate(voicings)


def _interpolate(frames: Floats, places: Floats) -> Floats:
    inside = np.clip(places, 0, len(frames) - 1)
    before = inside.astype(np.intp)
    after = np.minimum(before + 1, len(frames) - 1)
    share = (inside - before)[:, None]
    return (frames[before] * (1 - share) + frames[after] * share).astype(np.float32)


def _add_periods(
    out: Floats, times: Floats, periods: Floats, cepstra: Floats, log_noise_shares: Floats
) -> None:
    starts = times.astype(np.intp)
    lengths = ((times + periods).astype(np.intp) - starts)[:, None]
    places = np.arange(lengths.max())
    noise = _noise().take(starts[:, None] + places, mode="wrap") * (places < lengths)
    noise_shares = np.minimum(np.exp(log_noise_shares @ band_interpolation()), 1)
    source = np.fft.rfft(noise, FFT_SIZE) * np.sqrt(noise_shares)
    source += np.sqrt((1 - noise_shares) * periods.astype(np.float32)[:, None])
    delays = (times - starts + _LEAD).astype(np.float32)[:, None]
    source *= rotors(cepstra @ to_phases() - delays * _RADIANS)
    source *= np.exp(cepstra @ to_log_amplitudes())
    source *= _rumble_filter()
    add_rows(out, np.fft.irfft(source), starts - _LEAD)


@cache
def _noise() -> Floats:
    return np.random.default_rng(0).standard_normal(_NOISE_SAMPLES, np.float32)


@cache
def _rumble_filter() -> np.ndarray:
    """Return a Butterworth high-pass response, since pulses of one sign would leave DC."""
    turns = 1j * BIN_HZ / _RUMBLE_HZ
    return (turns**2 / (turns**2 + 2**0.5 * turns + 1)).astype(np.complex64)
