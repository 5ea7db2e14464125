"""Timing commands, and their peak memory."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

PROGRAM = [str(Path(sys.executable).with_name("mandarin-tts"))]
ESPEAK = ["espeak-ng", "-v", "cmn-latn-pinyin"]
ONE_CORE = ["taskset", "-c", "0"]
TWO_CORES = ["taskset", "-c", "0,1"]
# Prints a command's peak memory in KiB. A child of a large process would start out with its peak.
PEAK_PROBE = (
    "import os, subprocess as s, sys; "
    "_, status, usage = os.wait4(s.Popen(sys.argv[1:], stdout=s.DEVNULL).pid, 0); "
    "print(usage.ru_maxrss); sys.exit(status > 0)"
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


def peak_mib(command: list[object]) -> float:
    probe = [sys.executable, "-c", PEAK_PROBE, *map(str, command)]
    return int(subprocess.check_output(probe)) / 1024
