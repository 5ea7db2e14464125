"""Block-wise modification of a recording of any length, in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, hann
from tts_cli.dsp.filtering.limiter import limit
from tts_cli.dsp.stretching.time_map import best_offset
from tts_cli.modification.change import LENGTH_FACTORS, Change, Segment
from tts_cli.parallel import map_in_order

_BLOCK_S = (1.0, 20.0)
_BLOCK_SAMPLES = 1_500_000  # of all channels, in the longer of a block and its result
_CONTEXT_S = 0.25  # worked on beyond each end of a block, and then dropped
_QUIET_S = 0.04
_FADE_S = 0.01
_SLACK_S = 0.01  # how far a block may slide, to meet the one before in phase


class _Block(NamedTuple):
    channels: Floats  # with its context on both sides
    start: int  # of that context, in the recording


def modify_stream(
    chunks: Iterable[Floats],
    rate_hz: int,
    change: Change,
    method: Callable[[Segment], Floats],
    jobs: int = 1,
) -> Iterator[Floats]:
    """Yield the modified recording. Chunks are (frames, channels), both in and out."""
    if change == Change():
        yield from chunks
        return
    context, fade, slack = (round(s * rate_hz) for s in (_CONTEXT_S, _FADE_S, _SLACK_S))
    rise = hann(2 * fade)[:fade]
    overhang: Floats | None = None
    due, made = 0.0, 0
    blocks = _split_blocks(chunks, rate_hz, context, _longest_factor(change))
    work = partial(_modify_block, rate_hz, change, method, context)
    for out, start, end in map_in_order(work, blocks, jobs=jobs, batch=1):
        first = round(start)
        if overhang is not None:
            loudest = int((overhang**2).sum(axis=1).argmax())
            region = out[loudest, first - slack : first + fade + slack]
            first += best_offset(overhang[loudest], region) - slack
            out[:, first : first + fade] *= rise
            out[:, first : first + fade] += overhang * (1 - rise)
        due += end - start
        last = first + round(due) - made
        yield out[:, first:last].T
        overhang, made = out[:, last : last + fade], round(due)


def _modify_block(
    rate_hz: int, change: Change, method: Callable[[Segment], Floats], context: int, block: _Block
) -> tuple[Floats, float, float]:
    """Return the modified block with its context, and the block's own start and end in it."""
    segment = Segment(block.channels, rate_hz, change, block.start / rate_hz)
    start, end = segment.time_map.to_output(np.array([context, block.channels.shape[1] - context]))
    return np.array([limit(channel) for channel in method(segment)]), start, end


def _longest_factor(change: Change) -> float:
    most = change.duration_tier.values.max() if change.duration_tier else 1
    return float(np.clip(most / change.rate, 1, LENGTH_FACTORS[1]))


def _split_blocks(
    chunks: Iterable[Floats], rate_hz: int, context: int, length_factor: float
) -> Iterator[_Block]:
    """Yield blocks cut at quiet points; silence is the context at the recording's two ends."""
    held: list[Floats] = []
    start = -context
    for chunk in chunks:
        channel_count = chunk.shape[1]
        held = held or [np.zeros((channel_count, context), np.float32)]
        held.append(chunk.T.astype(np.float32))
        fitting_s = _BLOCK_SAMPLES / (rate_hz * channel_count * length_factor)
        size = round(float(np.clip(fitting_s, *_BLOCK_S)) * rate_hz)
        while sum(piece.shape[1] for piece in held) > size + 2 * context:
            channels = np.hstack(held)
            earliest = context + size * 3 // 4
            cut = earliest + _quietest(channels[:, earliest : context + size], rate_hz)
            yield _Block(channels[:, : cut + context], start)
            held, start = [channels[:, cut - context :]], start + cut - context
    if held:
        yield _Block(np.pad(np.hstack(held), [(0, 0), (0, context)]), start)


def _quietest(channels: Floats, rate_hz: int) -> int:
    width = round(_QUIET_S * rate_hz)
    energy = np.cumsum((channels**2).sum(axis=0), dtype=float)
    return int((energy[width:] - energy[:-width]).argmin()) + width // 2
