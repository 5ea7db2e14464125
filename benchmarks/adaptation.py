"""Adapt the average voice to 100 sentences of each unseen speaker.

The voices are left installed under the speakers' names, for benchmarks.quality to score.
"""

import csv
import tempfile
from collections.abc import Iterable
from pathlib import Path

import click
import numpy as np
import parselmouth
import soundfile

from benchmarks.distances import HEADER, distances
from benchmarks.thesis import references_of, split_held_out
from benchmarks.timing import PROGRAM, seconds
from corpora.read_speech import unheard_speakers
from tts_cli import Synthesizer
from tts_cli.building.hsmm.training.estimation import sample_evenly
from tts_cli.dsp.arrays import Floats
from tts_cli.voices.catalog import find_voice
from tts_cli.voices.hsmm.model_file import read_model

_SENTENCES = 100


def _median_hz(sounds: Iterable[tuple[Floats, int]]) -> float:
    tracks = (
        parselmouth.Sound(each.astype(float), rate_hz).to_pitch(pitch_floor=60)
        for each, rate_hz in sounds
    )
    hz = np.concatenate([track.selected_array["frequency"] for track in tracks])
    return float(np.median(hz[hz > 0]))


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    for speaker, entries in unheard_speakers(data).items():
        learned, held = split_held_out(entries)
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder, "list.csv")
            with table.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(
                    (e.recording.resolve(), e.text) for e in sample_evenly(learned, _SENTENCES)
                )
            took_s = seconds([*PROGRAM, "voice", "adapt", speaker, table, "--replace"])
        references, synthesizer = references_of(held), Synthesizer(speaker)
        chunks = (
            chunk for each in references for chunk in synthesizer.speak(each.take.utterance.text)
        )
        ours = _median_hz((chunk.samples, chunk.sample_rate_hz) for chunk in chunks)
        theirs = _median_hz(soundfile.read(each.recording) for each in held)
        print(
            f"{speaker}: {took_s:.0f} s; median F0 {ours:.0f} Hz against {theirs:.0f}, "
            f"{12 * np.log2(ours / theirs):+.2f} semitones\n\t{HEADER}"
        )
        for name in ("average", speaker):
            print(
                f"{name}\t{distances(read_model(find_voice(name).models['neutral']), references)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
