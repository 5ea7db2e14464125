"""An ordered parallel map over a process pool."""

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from tts_cli.errors import TtsError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more there
# A worker gets its function once, since the function may carry much data.
_worker_state: dict[str, Callable[[Any], Any]] = {}


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def max_pending_batches(jobs: int) -> int:
    """Return how many batches are in flight at once, including the one being consumed."""
    return 3 * jobs + 1


def map_in_order(
    function: Callable[[Item], Result], items: Iterable[Item], *, jobs: int, batch: int = 16
) -> Iterator[Result]:
    """Yield results as map() does, from `jobs` processes, reading only a few batches ahead."""
    if jobs == 1:
        yield from map(function, items)
        return
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    pool = ProcessPoolExecutor(jobs, context, initializer=_start_worker, initargs=(function,))
    pending: deque[Future[list[Result]]] = deque()
    remaining = iter(items)
    try:
        while group := list(islice(remaining, batch)):
            pending.append(pool.submit(_map_list, group))
            if len(pending) >= max_pending_batches(jobs):
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    except BrokenExecutor as error:
        raise TtsError("a worker process was killed; free some memory and try again") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _map_list(items: list[Any]) -> list[Any]:
    return list(map(_worker_state["function"], items))


def _start_worker(function: Callable[[Any], Any]) -> None:
    import multiprocessing
    import threading

    def leave_with_parent() -> None:
        # An orphan would wait for work for ever, and keep its parent's locks.
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    _worker_state["function"] = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
