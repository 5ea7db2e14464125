"""Measure the front end's start-up, throughput and memory, in CPU time.

python -m benchmarks.text_speed TEXT_FILE
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

from tts_cli.text.frontend import read_text

RUNS = 15
SIZES = (12_000, 120_000)
# The program has imported these modules by the time that it reads.
START_UP = """
import click, dataclasses, pathlib, time
start = time.process_time()
from tts_cli.text.frontend import read_line
[*read_line("今天天气很好，我们去公园散步吧。")]
print(time.process_time() - start)
"""


def main() -> None:
    times = sorted(
        float(subprocess.check_output([sys.executable, "-c", START_UP])) for _ in range(RUNS)
    )
    print(f"import and first sentence: {times[RUNS // 2] * 1e3:.1f} ms (median of {RUNS})")
    text = Path(sys.argv[1]).read_text(encoding="utf-8")
    for size in SIZES:
        sample = (text * (size // len(text) + 1))[:size]
        start = time.process_time()
        for _ in read_text([sample]):
            pass
        cost = (time.process_time() - start) / size * 1e6
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{size:,} characters: {cost:.1f} µs each, peak memory {peak:.0f} MiB")


if __name__ == "__main__":
    main()
