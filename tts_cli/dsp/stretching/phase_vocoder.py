"""A phase vocoder with locked phases, which moves harmonics under a fixed LPC envelope."""

from collections.abc import Callable

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, add_rows
from tts_cli.dsp.spectra.envelope import inverse_filters, smooth_power
from tts_cli.dsp.spectra.stft import Spectra, fft_size, hann_rows, rotors, rows_at, spectra_at
from tts_cli.dsp.stretching.time_map import TimeMap

_HALF_WIDTH_PERIODS = 2.0  # enough to tell harmonics apart
_BATCH = 64
_SQUARED_WINDOWS_SUM = 1.5  # at four hops to a frame
_USABLE_BAND = 0.9  # above it, a recording's anti-alias filter has left little


def phase_vocoder(
    channels: Floats,
    guide: Floats,
    rate_hz: int,
    time_map: TimeMap,
    *,
    period: float,
    pitch_factors_at: Callable[[Floats], Floats],
    formant_factor: float,
) -> Floats:
    """Change each row of `channels`, whose mix is `guide` and whose usual period is `period`.

    All channels take the guide's phase corrections, which keeps a stereo image in place.
    """
    usual_factor = float(np.median(pitch_factors_at(np.linspace(0, len(guide), 99))))
    hop = max(2, round(_HALF_WIDTH_PERIODS * period / usual_factor / 2))
    times, centres = time_map.frames(hop)
    out = np.zeros((len(channels), time_map.length))
    size = fft_size(4 * hop * max(1.5, 2 * pitch_factors_at(centres.astype(float)).max()))
    bins = np.arange(size // 2 + 1)
    window = hann_rows(size, np.array([2 * hop])) / _SQUARED_WINDOWS_SUM
    last = np.zeros(len(bins), np.complex64)
    for start in range(0, len(times), _BATCH):
        here = centres[start : start + _BATCH].astype(float)
        factors = pitch_factors_at(here)
        # A frame this wide is four hops long once its frequency axis has been scaled.
        half_widths = 2 * hop * factors
        spectra = spectra_at(guide, here, half_widths, size)
        origins = _origins(bins, factors)
        gains = 1 / factors[:, None]
        if formant_factor != 1 or np.any(factors != 1):
            power = smooth_power(spectra, np.full(len(here), period))
            envelopes = -np.log(np.abs(inverse_filters(power, rate_hz)))
            shifted = rows_at(envelopes, np.broadcast_to(bins / formant_factor, origins.shape))
            gains = gains * np.exp(shifted - rows_at(envelopes, origins))

        moved = rows_at(spectra, origins)
        # The frame that would come a hop earlier, if time ran at the pace that suits this pitch.
        earlier = rows_at(spectra_at(guide, here - hop * factors, half_widths, size), origins)
        earlier *= rotors(2 * np.pi * hop / size * (origins * factors[:, None] - bins))
        turns, last = _phase_corrections(moved, earlier, last)
        for channel, target in zip(channels, out, strict=True):
            if len(channels) > 1:
                moved = rows_at(spectra_at(channel, here, half_widths, size), origins)
            frames = np.roll(np.fft.irfft(moved * turns * gains) * window, 2 * hop, axis=1)
            add_rows(target, frames[:, : 4 * hop], times[start : start + _BATCH] - 2 * hop)
    return out


def _origins(bins: Ints, factors: Floats) -> Floats:
    """Return each output bin's source bin. Lowering empties the top, so a band repeats there."""
    origins = bins / factors[:, None]
    top = np.maximum(_USABLE_BAND, np.minimum(factors, 1))[:, None] * bins[-1]
    return origins - top / 2 * np.ceil(np.maximum(origins - top, 0) / (top / 2))


def _phase_corrections(frames: Spectra, earlier: Spectra, last: Spectra) -> tuple[Spectra, Spectra]:
    """Return the phasors that keep frames continuous (identity locking), and the last frame."""
    owners = _nearest_peaks(np.abs(frames))
    turns = np.empty_like(frames)
    for number, frame in enumerate(frames):
        turns[number] = rotors(np.angle(last * earlier[number].conj() + 1e-30))[owners[number]]
        last = frame * turns[number]
    return turns, last


def _nearest_peaks(magnitudes: Floats) -> Ints:
    padded = np.pad(magnitudes, [(0, 0), (1, 1)])
    is_peak = (magnitudes >= padded[:, :-2]) & (magnitudes >= padded[:, 2:])
    bins = np.arange(magnitudes.shape[1])
    below = np.maximum.accumulate(np.where(is_peak, bins, -2 * len(bins)), axis=1)
    above = np.minimum.accumulate(np.where(is_peak, bins, 3 * len(bins))[:, ::-1], axis=1)[:, ::-1]
    return np.where(bins - below <= above - bins, below, above)
