"""The short-time Fourier transform at any centres and widths, and its overlap-add inverse."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tts_cli.dsp.arrays import Floats, add_rows

Spectra = NDArray[np.complexfloating[Any, Any]]


def fft_size(least: float) -> int:
    """Return the smallest size above `least` that is a power of two, or three times one."""
    size = 1 << max(4, int(least).bit_length())
    return size * 3 // 4 if size * 3 // 4 > least else size


def size_of(spectra: NDArray[Any]) -> int:
    return 2 * (spectra.shape[-1] - 1)


def circular_offsets(size: int) -> Floats:
    """Return 0, 1, 2 ... -2, -1: each sample's offset from the frame's centre, in FFT order."""
    return np.fft.fftfreq(size, 1 / size).astype(np.float32)


def hann_rows(size: int, half_widths: Floats) -> Floats:
    """Return one Hann window a row, in FFT order."""
    reach = np.abs(circular_offsets(size)) / half_widths.astype(np.float32)[:, None]
    return 0.5 + 0.5 * np.cos(np.float32(np.pi) * np.minimum(reach, 1))


def frames_around(source: NDArray[Any], centres: Floats, size: int) -> Floats:
    """Return frames in FFT order around the nearest samples, reading no others from `source`."""
    places = np.rint(centres).astype(np.intp)[:, None] + circular_offsets(size).astype(np.intp)
    frames = source.take(places, mode="clip").astype(np.float32)
    frames[(places < 0) | (places >= len(source))] = 0
    return frames


def spectra_at(source: NDArray[Any], centres: Floats, half_widths: Floats, size: int) -> Spectra:
    """Return Hann-windowed spectra, with phases measured from fractional centres."""
    frames = frames_around(source, centres, size) * hann_rows(size, half_widths)
    return delayed(np.fft.rfft(frames), np.rint(centres) - centres)


def delayed(spectra: Spectra, delays: Floats) -> Spectra:
    """Return each row delayed by its own number of samples."""
    radians = np.linspace(0, -np.pi, spectra.shape[1], dtype=np.float32)
    return spectra * rotors(delays.astype(np.float32)[:, None] * radians)


def rotors(radians: Floats) -> Spectra:
    """Return exp(i * radians), several times faster than the complex exponential."""
    result = np.empty(radians.shape, np.complex64)
    result.real, result.imag = np.cos(radians), np.sin(radians)
    return result


def add_spectra(out: Floats, spectra: Spectra, times: Floats, *, lead: int) -> None:
    """Add each row's waveform around its time, from `lead` samples before that time."""
    places = np.rint(times)
    waves = np.fft.irfft(delayed(spectra, times - places))
    add_rows(out, np.roll(waves, lead, axis=1), places.astype(np.intp) - lead)


def rows_at(rows: NDArray[Any], positions: Floats) -> NDArray[Any]:
    """Return each row's Catmull-Rom spline at its own positions; the end values hold beyond."""
    width = rows.shape[1]
    inside = np.clip(positions, 0, width - 1)
    firsts = inside.astype(np.intp)
    share = (inside - firsts).astype(np.float32)
    flat = np.pad(rows, [(0, 0), (1, 2)], "edge").ravel()
    firsts = firsts + (width + 3) * np.arange(len(rows))[:, None]
    before, start, end, after = (flat[step:].take(firsts) for step in range(4))
    cubic = 3 * (start - end) + after - before
    square = before - 2 * start + end - cubic
    return start + 0.5 * share * (end - before + share * (square + share * cubic))
