"""Start-up, throughput, scaling, latency and memory, each beside a peer in the same run."""

import contextlib
import http.client
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import click
import soundfile

from benchmarks import judges
from benchmarks.modification import cpu_s, modify_with
from benchmarks.quality import everyday_sentences
from benchmarks.timing import ESPEAK, ONE_CORE, PROGRAM, TWO_CORES, medians, peak_mib, seconds
from corpora.aishell import news_sentences
from tests.books import write_epub
from tts_cli.audio.reading import read_mono
from tts_cli.modification.change import Change

SENTENCE = "今天天气很好，我们去公园散步吧。"
_CHAPTER_CHARACTERS = 5000


def prose(lines: list[str], characters: int, path: Path) -> Path:
    text = "\n".join(lines) + "\n"
    path.write_text((text * (characters // len(text) + 1))[:characters], encoding="utf-8")
    return path


def start_up(folder: Path, voice: str) -> None:
    ours, base = medians(
        lambda: seconds([*PROGRAM, "say", SENTENCE, "-v", voice, "-o", folder / "a.wav"]),
        lambda: seconds(
            [sys.executable, "-c", "import numpy, soundfile, click"], OPENBLAS_NUM_THREADS=""
        ),
        runs=31,
    )
    print(
        f"{voice}, start-up: {ours * 1000:.0f} ms, {ours / base:.2f} x the imports ({base:.3f} s)"
    )


def throughput(text: Path, folder: Path, voice: str, cores: list[str], suffix: str) -> None:
    path = folder / f"long.{suffix}"

    def times_real_time(command: list[object]) -> float:
        took_s = seconds([*cores, *command, path])
        length_s = soundfile.info(path).duration
        path.unlink()
        return length_s / took_s

    piped = f'{" ".join(ESPEAK)} -f "$0" --stdout | lame --quiet - "$1"'
    ours, peer = medians(
        lambda: times_real_time([*PROGRAM, "say", "-v", voice, "-f", text, "-o"]),
        lambda: times_real_time(
            ["sh", "-c", piped, text] if suffix == "mp3" else [*ESPEAK, "-f", text, "-w"]
        ),
        runs=3,
    )
    print(
        f"{voice} to {suffix} on cores {cores[-1]}: {ours:.0f} x real time, "
        f"{ours / peer:.2f} x espeak-ng ({peer:.0f})"
    )


def modification(aishell: Path) -> None:
    sentences = news_sentences(aishell)[::20]
    sounds = [read_mono(each.path, judges.RATE_HZ, longest_s=60) for each in sentences]

    def times_real_time(method: str) -> float:
        started_s = cpu_s()
        for sound in sounds:
            for change in (Change(pitch_factor=1.3), Change(rate=0.7)):
                modify_with(method, sound, change)
        return 2 * sum(map(len, sounds)) / judges.RATE_HZ / (cpu_s() - started_s)

    ours, peer = medians(
        lambda: times_real_time("td-psola"), lambda: times_real_time("praat"), runs=3
    )
    print(f"modify: {ours:.0f} x real time, {ours / peer:.2f} x Praat ({peer:.0f})")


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


def books(lines: list[str], folder: Path) -> None:
    def cost(characters: int) -> tuple[float, float]:
        text = prose(lines, _CHAPTER_CHARACTERS, folder / "chapter.txt").read_text(encoding="utf-8")
        body = "".join(f"<p>{line}</p>" for line in text.splitlines())
        numbers = range(1, characters // _CHAPTER_CHARACTERS + 1)
        book = write_epub(
            folder / "book.epub", {f"{n}.xhtml": f"<h1>第{n}章</h1>{body}" for n in numbers}
        )
        started = time.perf_counter()
        peak = peak_mib([*PROGRAM, "say", "-f", book, "-o", "-", "--format", "raw"])
        return time.perf_counter() - started, peak

    (short_s, short_mib), (long_s, long_mib) = cost(100_000), cost(1_000_000)
    print(
        f"EPUB of 100,000 characters: {short_s:.1f} s, {short_mib:.0f} MiB; of 1,000,000: "
        f"{long_s / short_s:.1f} x the time, {long_mib / short_mib:.2f} x the memory"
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
    help="Gives more text, and the sound for modify, if it exists.",
)
def main(aishell: Path | None) -> None:
    lines = everyday_sentences(tuning=True) + everyday_sentences(tuning=False)
    if aishell and aishell.exists():
        lines += [sentence.text + "。" for sentence in news_sentences(aishell)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds([*PROGRAM, "say", SENTENCE, "-o", folder / "a.wav"])
        text = prose(lines, 45_000, folder / "long.txt")
        for voice in ("gcin", "yue"):
            start_up(folder, voice)
            throughput(text, folder, voice, ONE_CORE, "wav")
        throughput(text, folder, "gcin", TWO_CORES, "wav")
        throughput(text, folder, "gcin", TWO_CORES, "mp3")
        if aishell and aishell.exists():
            modification(aishell)
        scaling(text, folder)
        latency(folder)
        books(lines, folder)
        first_install(folder)


if __name__ == "__main__":
    main()
