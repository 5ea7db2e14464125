"""The average voice's speed beside hts_engine's on the same model, and the speed of training."""

import csv
import subprocess
import tempfile
from itertools import accumulate
from pathlib import Path

import click
import soundfile

from benchmarks.quality import everyday_sentences
from benchmarks.speed import prose
from benchmarks.timing import ONE_CORE, PROGRAM, medians, seconds
from corpora.read_speech import common_voice

_HOUR_S = 3600


def speaking(folder: Path) -> None:
    """hts_engine gets our labels for free, and the whole text in one run."""
    text = prose(everyday_sentences(tuning=False), 3000, folder / "text.txt")
    voice, labels, sound = folder / "average.htsvoice", folder / "text.lab", folder / "out.wav"
    seconds([*PROGRAM, "voice", "export", "average", voice])
    labels.write_bytes(subprocess.check_output([*PROGRAM, "labels", "-v", "average", "-f", text]))

    def times_real_time(command: list[object]) -> float:
        took_s = seconds([*ONE_CORE, *command])
        return soundfile.info(sound).duration / took_s

    ours, peer = medians(
        lambda: times_real_time([*PROGRAM, "say", "-v", "average", "-f", text, "-o", sound]),
        lambda: times_real_time(["hts_engine", "-m", voice, "-ow", sound, labels]),
        runs=3,
    )
    print(
        f"average: {ours:.0f} x real time, {ours / peer:.2f} x hts_engine ({peer:.0f})", flush=True
    )


def training(data: Path, folder: Path) -> None:
    entries = common_voice(data)
    passed_s = accumulate(soundfile.info(entry.recording).duration for entry in entries)
    hour = entries[: next(count for count, s in enumerate(passed_s, 1) if s >= _HOUR_S)]
    with (folder / "list.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows((e.recording.resolve(), e.text, e.speaker) for e in hour)
    command = [*PROGRAM, "voice", "train", "hour", folder / "list.csv"]
    took_s = seconds(command, MANDARIN_TTS_HOME=str(folder / "home"))
    print(f"training: an hour of speech, {len(hour)} sentences, in {took_s / 60:.1f} minutes")


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        speaking(Path(name))
        training(data, Path(name))


if __name__ == "__main__":
    main()
