"""What the overlap-add methods share: the map between two time scales, and adding up frames."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, add_rows, frames_at, hann


class TimeMap(NamedTuple):
    """Matching instants of a source and an output, in samples; linear between them."""

    sources: Floats
    outputs: Floats

    @property
    def length(self) -> int:
        """The output's length in samples."""
        return round(float(self.outputs[-1]))

    def to_output(self, sources: Floats) -> Floats:
        return np.interp(sources, self.sources, self.outputs)

    def to_source(self, outputs: Floats) -> Floats:
        return np.interp(outputs, self.outputs, self.sources)

    def frames(self, hop: int) -> tuple[Ints, Ints]:
        """Return output times a hop apart that cover all of it, and the source sample at each."""
        times = np.arange(0, self.length + hop, hop)
        beyond = np.maximum(times - self.outputs[-1], 0)
        return times, np.rint(self.to_source(times.astype(float)) + beyond).astype(np.intp)


class Splices(NamedTuple):
    """Source frames, by their centres, and the output time of each, in samples."""

    centres: Ints
    times: Ints
    frame_length: int


def splice(samples: Floats, splices: Splices, length: int) -> Floats:
    """Overlap-add Hann-windowed frames, and divide by the sum of the windows."""
    window = hann(splices.frame_length)
    hop = splices.frame_length // 2
    is_regular = np.array_equal(splices.times, hop * np.arange(len(splices.times)))
    if is_regular and splices.times[-1] >= length:
        # Windows half a frame apart add up to 1.
        frames = frames_at(samples, splices.centres, len(window)) * window.astype(samples.dtype)
        return (frames[:-1, hop : 2 * hop] + frames[1:, :hop]).ravel()[:length]
    starts = splices.times - hop
    total, weight = np.zeros((2, length))
    add_rows(total, frames_at(samples, splices.centres, len(window)) * window, starts)
    add_rows(weight, np.broadcast_to(window, (len(starts), len(window))), starts)
    return total / np.maximum(weight, 1e-3)


def best_offset(template: Floats, region: Floats) -> int:
    """Return where in `region` the template correlates best; the middle, if nowhere does."""
    count = len(region) - len(template) + 1
    size = 1 << (len(region) - 1).bit_length()
    products = np.fft.irfft(np.fft.rfft(region, size) * np.fft.rfft(template, size).conj())[:count]
    energy = np.concatenate([[0], np.cumsum(region**2)])
    energies = energy[len(template) :] - energy[:count]
    scores = products / np.sqrt(energies + 1e-9 * energy[-1] + 1e-30)
    best = int(scores.argmax())
    return best if scores[best] > 0 else count // 2
