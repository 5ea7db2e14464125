"""Start-up, throughput, scaling, latency and memory, each beside a peer in the same run."""

import contextlib
import http.client
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import soundfile

from benchmarks.quality import everyday_sentences
from corpora.aishell import news_sentences

PROGRAM = [str(Path(sys.executable).with_name("mandarin-tts"))]
ESPEAK = ["espeak-ng", "-v", "cmn-latn-pinyin"]
SENTENCE = "今天天气很好，我们去公园散步吧。"
ONE_CORE = ["taskset", "-c", "0"]
# Prints a command's peak memory in KiB. A child of a large process would start out with its peak.
PEAK_PROBE = (
    "import os, subprocess as s, sys; "
    "print(os.wait4(s.Popen(sys.argv[1:], stdout=s.DEVNULL).pid, 0)[2].ru_maxrss)"
)


def seconds(command: list[object], **environment: str) -> float:
    started = time.perf_counter()
    subprocess.run(
        list(map(str, command)), check=True, capture_output=True, env=os.environ | environment
    )
    return time.perf_counter() - started


def medians(*measures: Callable[[], float], runs: int) -> list[float]:
    """In turns, so that a busy moment falls on all alike."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def prose(lines: list[str], characters: int, path: Path) -> Path:
    text = "\n".join(lines) + "\n"
    path.write_text((text * (characters // len(text) + 1))[:characters], encoding="utf-8")
    return path


def start_up(folder: Path, voice: str) -> None:
    ours, base = medians(
        lambda: seconds([*PROGRAM, "say", SENTENCE, "-v", voice, "-o", folder / "a.wav"]),
        lambda: seconds([sys.executable, "-c", "import numpy, soundfile, click"]),
        runs=31,
    )
    print(
        f"{voice}, start-up: {ours * 1000:.0f} ms, {ours / base:.2f} x the imports ({base:.3f} s)"
    )


def throughput(text: Path, folder: Path, voice: str) -> None:
    def times_real_time(command: list[object]) -> float:
        took_s = seconds([*ONE_CORE, *command, folder / "long.wav"])
        length_s = soundfile.info(folder / "long.wav").duration
        (folder / "long.wav").unlink()
        return length_s / took_s

    ours, peer = medians(
        lambda: times_real_time([*PROGRAM, "say", "-v", voice, "-f", text, "-o"]),
        lambda: times_real_time([*ESPEAK, "-f", text, "-w"]),
        runs=3,
    )
    print(
        f"{voice}, throughput: {ours:.0f} x real time, {ours / peer:.2f} x espeak-ng ({peer:.0f})"
    )


def scaling(text: Path, folder: Path) -> None:
    def batch(jobs: int) -> float:
        with tempfile.TemporaryDirectory(dir=folder) as output:
            return seconds([*PROGRAM, "batch", text, "-o", output, "--jobs", jobs])

    one, two = medians(lambda: batch(1), lambda: batch(2), runs=3)
    print(f"batch: two cores are {one / two:.2f} x one ({two:.1f} s, {one:.1f} s)")


@contextlib.contextmanager
def server_port() -> Iterator[int]:
    with subprocess.Popen(
        [*PROGRAM, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            yield int(re.findall(r":(\d+)/", server.stderr.readline())[0])
        finally:
            server.terminate()


def latency(folder: Path) -> None:
    def first_sound(port: int) -> float:
        started = time.perf_counter()
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            connection.request(
                "POST",
                "/v1/audio/speech",
                json.dumps({"input": SENTENCE, "response_format": "wav"}),
            )
            connection.getresponse().read(1000)
            return time.perf_counter() - started

    with server_port() as port:
        ours, peer = medians(
            lambda: first_sound(port),
            lambda: seconds([*ESPEAK, SENTENCE, "-w", folder / "e.wav"]),
            runs=31,
        )
    print(
        f"server: first sound in {ours * 1000:.1f} ms, "
        f"{ours / peer:.2f} x espeak-ng's run ({peer * 1000:.0f} ms)"
    )


def memory(lines: list[str], folder: Path) -> None:
    def peak_mib(characters: int) -> float:
        command = [*PROGRAM, "say", "-f", prose(lines, characters, folder / "m.txt"), "-o", "-"]
        return int(subprocess.check_output([sys.executable, "-c", PEAK_PROBE, *command])) / 1024

    short, long = peak_mib(12_000), peak_mib(120_000)
    print(
        f"memory: {short:.0f} MiB at 12,000 characters, {long:.0f} at 120,000: {long / short:.2f} x"
    )


def first_install(folder: Path) -> None:
    took_s = seconds(
        [*PROGRAM, "say", SENTENCE, "-o", folder / "a.wav"], MANDARIN_TTS_HOME=str(folder / "home")
    )
    print(f"first run, with the download, the voice and the lexicon: {took_s:.1f} s")


@click.command(help=__doc__)
@click.option(
    "--aishell",
    type=click.Path(path_type=Path),
    help="Adds its transcripts to the text, if it exists.",
)
def main(aishell: Path | None) -> None:
    lines = everyday_sentences(tuning=True) + everyday_sentences(tuning=False)
    if aishell and aishell.exists():
        lines += [sentence.text + "。" for sentence in news_sentences(aishell)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds([*PROGRAM, "say", SENTENCE, "-o", folder / "a.wav"])
        for voice in ("gcin", "yue"):
            start_up(folder, voice)
            throughput(prose(lines, 45_000, folder / "long.txt"), folder, voice)
        scaling(folder / "long.txt", folder)
        latency(folder)
        memory(lines, folder)
        first_install(folder)


if __name__ == "__main__":
    main()
