"""From one speaker's takes to training examples: forced alignment, pitch marks and knots."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.building.hsmm.training.adaptation import adapt_model
from tts_cli.building.hsmm.training.feature_cache import read_speech
from tts_cli.building.hsmm.training.schedule import align_takes
from tts_cli.building.hsmm.training.speaker_transforms import mean_normalizers
from tts_cli.building.hsmm.training.takes import AlignedTake, Take
from tts_cli.building.neural.examples import make_example, write_example
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import PITCH, UNIT_HZ, VOICED
from tts_cli.voices.hsmm.voice import average_model

_PITCH_SAMPLE_TAKES = 300
_RANGE_PERCENTILES = (3, 50, 97)


class Speaker(NamedTuple):
    examples: list[Path]
    low_hz: float
    median_hz: float
    high_hz: float


def prepare_speaker(
    takes: Sequence[Take], folder: Path, reporter: Reporter, *, denoise: bool
) -> Speaker:
    """Return the examples, which are written to `folder` unless they are there already."""
    sample = np.concatenate(
        [each.frames() for each in takes[:: len(takes) // _PITCH_SAMPLE_TAKES + 1]]
    )
    pitches = sample[sample[:, VOICED] > 0, PITCH].astype(float)
    low_hz, median_hz, high_hz = np.rint(
        UNIT_HZ * np.exp(np.percentile(pitches, _RANGE_PERCENTILES))
    ).tolist()
    paths = {take.frames_file: folder / f"{take.frames_file.stem}.npy" for take in takes}
    if not (finished := folder / "finished").exists():
        folder.mkdir(parents=True, exist_ok=True)
        normalizers = mean_normalizers(takes)
        aligner = adapt_model(average_model(), takes, normalizers, reporter)
        aligned = align_takes(aligner, takes, normalizers, reporter)
        write = partial(_write, paths, median_hz, denoise)
        for _ in reporter.progress(
            map_in_order(write, aligned, jobs=reporter.jobs), len(aligned), "Marking"
        ):
            pass
        finished.touch()
    return Speaker([path for path in paths.values() if path.exists()], low_hz, median_hz, high_hz)


def _write(
    paths: Mapping[Path, Path], median_hz: float, denoise: bool, aligned: AlignedTake
) -> None:
    take = aligned.take
    example = make_example(
        [each.spoken for each in take.utterance.syllables],
        aligned.edges[~aligned.phones.is_silent],
        read_speech(take.recording, denoise=denoise),
        take.frames(),
        median_hz,
    )
    write_example(paths[take.frames_file], example)
