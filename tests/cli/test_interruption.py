"""Real signals to commands that have workers: each ends at once, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from measures import SENTENCE

from tts_cli.errors import TtsError
from tts_cli.parallel import map_in_order, usable_cores

pytestmark = [
    pytest.mark.usefixtures("gcin"),
    pytest.mark.skipif(sys.platform != "linux" or usable_cores() < 2, reason="it needs workers"),
]
PATIENCE_S = 10  # only to tell a hang; the whole of the work would take minutes
BOOK = "第一章 短\n你好。\n" + "".join(f"第{n}章 长\n" + f"{SENTENCE}\n" * 4000 for n in "二三四五")


def wait_for(condition):
    deadline_s = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline_s
        time.sleep(0.01)
    return found


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@contextmanager
def working(folder, *arguments):
    """Yield the command and its workers. Afterwards all must have ended without a traceback."""
    (folder / "book.txt").write_text(BOOK, encoding="utf-8")
    with subprocess.Popen(
        [sys.executable, "-m", "tts_cli", *arguments, "--engine", "lp-psola"],
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        try:
            wait_for(lambda: len(children.read_text().split()) >= 2)
            yield process, (workers := list(map(int, children.read_text().split())))
            process.log = process.communicate(timeout=PATIENCE_S)[1]
            assert "Traceback" not in process.log
            wait_for(lambda: not any(map(is_running, workers)))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_worker_ends_the_command(tmp_path, number):
    arguments = "say", "-f", "book.txt", "-o", "a.wav", "--subtitles", "a.srt"
    with working(tmp_path, *arguments) as (process, workers):
        time.sleep(0.3)
        os.kill(workers[0], number)
    assert process.returncode == 1 and "a worker process was killed" in process.log
    assert os.listdir(tmp_path) == ["book.txt"]


@pytest.mark.parametrize("presses", [1, 3])
def test_ctrl_c_stops_long_chapters_and_keeps_the_finished_ones(tmp_path, presses):
    with working(tmp_path, "batch", "book.txt", "--chapters", "-o", "out") as (process, _):
        wait_for(lambda: (tmp_path / "out/.journal").exists() and list(tmp_path.glob("out/*.part")))
        for _ in range(presses):
            os.killpg(process.pid, signal.SIGINT)
            time.sleep(0.002)
    assert process.returncode in (130, -signal.SIGINT)
    assert [path.name for path in tmp_path.glob("out/*.wav")] == ["001 第一章 短.wav"]
    assert (tmp_path / "out/.journal").read_text("utf-8").startswith("001 第一章 短.wav\t")


def die_while_answering(number):
    if number == 3:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, 0.03)
    return bytes(50_000_000)


def test_a_worker_that_dies_with_a_large_result_blocks_nobody():
    with pytest.raises(TtsError, match="killed"):
        sum(map(len, map_in_order(die_while_answering, range(50), jobs=2, batch=1)))


def test_results_and_errors_come_in_order():
    results = map_in_order(int, [*"12345", "six", "7"], jobs=2, batch=1)
    assert [next(results) for _ in range(5)] == [1, 2, 3, 4, 5]
    with pytest.raises(ValueError, match="six"):
        next(results)
