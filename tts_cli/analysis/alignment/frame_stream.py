"""Feature extraction from recordings of any length, a block at a time."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from tts_cli.analysis.alignment.features import extract_features, preprocess, speech_level_db
from tts_cli.audio.reading import open_sound, to_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.resample import resample_stream
from tts_cli.dsp.vocoder.layout import HOP, RATE_HZ
from tts_cli.errors import TtsError
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import VOICED

LONGEST_RECORDING_S = 2 * 3600
_BLOCK = 20 * RATE_HZ
_MARGIN = RATE_HZ // 2
_QUIETEST_BLOCK_DB = 12.0  # below the usual one; a block of silence is not made loud


def recording_frames(path: Path, reporter: Reporter) -> tuple[Floats, float]:
    """Return a file's acoustic frames and its duration in milliseconds."""
    levels, length = [], 0
    for block in _blocks(_chunks(path)):
        levels.append(speech_level_db(block))
        length += len(block) - 2 * _MARGIN
    if not levels:
        raise TtsError(f"{path} holds no sound; give a recording of the text")
    audible = [level for level in levels if level > max(levels) - 2 * _QUIETEST_BLOCK_DB]
    work = partial(_block_frames, max(float(np.median(audible)) - _QUIETEST_BLOCK_DB, -70))
    jobs = reporter.jobs if len(levels) > 2 else 1
    found = map_in_order(work, _blocks(_chunks(path)), jobs=jobs, batch=1)
    parts = reporter.progress(found, len(levels), "Analysing") if len(levels) > 2 else found
    return np.concatenate(list(parts)), 1000 * length / RATE_HZ


def extract_frames(samples: Floats) -> Floats:
    """Return the acoustic frames of a short recording at RATE_HZ."""
    parts = [_block_frames(-70, block) for block in _blocks([samples])]
    return np.concatenate([np.zeros((0, VOICED + 1), np.float16), *parts])


def _chunks(path: Path) -> Iterator[Floats]:
    with open_sound(path) as sound:

        def read() -> Iterator[Floats]:
            for seconds, channels in enumerate(sound.blocks(sound.rate_hz, "float32"), 1):
                if seconds > LONGEST_RECORDING_S:
                    raise TtsError(f"{path} is longer than 2 hours; cut it into chapters")
                yield to_mono(channels)

        yield from resample_stream(read(), sound.rate_hz, RATE_HZ)


def _blocks(chunks: Iterable[Floats]) -> Iterator[Floats]:
    """Yield blocks with a margin on either side. A short remainder joins the last block."""
    held: Floats = np.zeros(_MARGIN, np.float32)
    for chunk in chunks:
        held = np.concatenate([held, chunk])
        while len(held) > 3 * _BLOCK // 2:
            yield held[: _BLOCK + 2 * _MARGIN]
            held = held[_BLOCK:]
    if len(held) > _MARGIN:
        yield np.pad(held, (0, _MARGIN))


def _block_frames(least_db: float, block: Floats) -> Floats:
    frames = extract_features(preprocess(block, least_db=least_db), with_aperiodicity=False)
    return frames[_MARGIN // HOP : (len(block) - _MARGIN) // HOP].astype(np.float16)
