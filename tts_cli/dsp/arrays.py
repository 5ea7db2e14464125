"""Array types, framing and smoothing that the algorithms share."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]


def frames_at(samples: Floats, centres: Ints, length: int) -> Floats:
    """Return a row of `length` samples around each centre, with zeros beyond the ends."""
    padded = np.zeros(len(samples) + 2 * length, samples.dtype)
    padded[length:-length] = samples
    starts = np.clip(centres + length - length // 2, 0, len(padded) - length)
    return sliding_window_view(padded, length)[starts]


def centred_frames(samples: Floats, length: int, hop: int) -> Floats:
    """Return frames centred on samples 0, hop, 2 hop and so on, one a row."""
    return frames_at(samples, np.arange(0, len(samples) + 1, hop), length)


def hann(length: int) -> Floats:
    """Return the periodic Hann window, whose peak is at `length // 2`."""
    return 0.5 + 0.5 * np.cos(2 * np.pi * (np.arange(length) - length // 2) / length)


def true_runs(mask: Bools) -> list[tuple[int, int]]:
    """Return the start and the stop of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def moving_average(values: Floats, width: int) -> Floats:
    """Return the Hann-weighted mean along axis 0, unbiased at the ends; `width` is odd."""
    kernel = hann(width + 1)[1:]
    half = width // 2
    weight = np.convolve(np.ones(len(values)), kernel)[half : half + len(values)]
    if values.ndim == 1:
        return np.convolve(values, kernel)[half : half + len(values)] / weight
    padded = np.pad(values, [(half, half)] + [(0, 0)] * (values.ndim - 1))
    total = sliding_window_view(padded, width, axis=0) @ kernel
    return (total.T / weight).T


def level_db(samples: Floats, *, length: int, hop: int) -> Floats:
    """Return the level of each centred frame, in dB relative to full scale."""
    window = hann(length)
    power = centred_frames(samples**2, length, hop) @ (window / window.sum())
    return 10 * np.log10(power + 1e-12)


def add_rows(out: Floats, rows: Floats, starts: Ints) -> None:
    """Add each row from its start on; whatever falls outside `out` is dropped."""
    width, length = rows.shape[1], len(out)
    for row, start in zip(rows, starts.tolist(), strict=True):
        if 0 <= start <= length - width:
            window = out[start : start + width]
            window += row
        elif -width < start < length:
            out[max(start, 0) : start + width] += row[max(-start, 0) : length - start]
