"""An ordered parallel map over worker processes, which can be stopped or killed at any moment.

ProcessPoolExecutor cannot: its workers share one pipe for results, so one that dies while writing
blocks the rest, and it waits for running tasks as it shuts down.
"""

import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from tts_cli.errors import TtsError

Item = TypeVar("Item")
Result = TypeVar("Result")
_POLL_S = 0.1  # on Windows, Ctrl-C does not end a wait
_CLEAN_UP_S = 0.3  # for a stopped worker to remove its half-written files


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
    pool, remaining, sent, done = _Pool(), iter(items), 0, 0
    try:
        while group := list(islice(remaining, batch)):
            if not sent:
                pool.start(function, jobs)
            pool.submit(sent, group)
            if (sent := sent + 1) - done >= max_pending_batches(jobs):
                yield from pool.results_of(done)
                done += 1
        for number in range(done, sent):
            yield from pool.results_of(number)
    finally:
        pool.stop()


class _Pool:
    """Workers take tasks from one queue, and each answers on a pipe of its own."""

    def __init__(self) -> None:
        import multiprocessing
        from queue import SimpleQueue

        self._context: Any = multiprocessing.get_context(
            "fork" if sys.platform == "linux" else "spawn"
        )
        self._tasks = self._context.Queue()
        self._tasks.cancel_join_thread()
        self._workers: list[Any] = []
        self._arrivals: SimpleQueue[bytes] = SimpleQueue()
        self._answers: dict[int, list[Any] | Exception] = {}

    def start(self, function: Callable[[Any], Any], jobs: int) -> None:
        from threading import Thread

        pipes = []
        for _ in range(jobs):
            ours, theirs = self._context.Pipe(duplex=False)
            # A worker gets its function once, since the function may carry much data.
            arguments = function, self._tasks, theirs
            worker = self._context.Process(target=_work, args=arguments, daemon=True)
            worker.start()
            self._workers.append(worker)
            theirs.close()  # so that the pipe ends when the worker does
            pipes.append(ours)
        # Only now, as a process with threads must not fork.
        for pipe in pipes:
            Thread(target=self._receive, args=(pipe,), daemon=True).start()

    def submit(self, number: int, items: list[Any]) -> None:
        import pickle

        # The queue's own thread would only print an error in pickling.
        self._tasks.put(pickle.dumps((number, items)))

    def results_of(self, number: int) -> list[Any]:
        """Wait for that batch, and return its results or raise its error."""
        import pickle
        from queue import Empty

        while number not in self._answers:
            try:
                message = self._arrivals.get(timeout=_POLL_S)
            except Empty:
                continue
            if not message:
                raise TtsError("a worker process was killed; free some memory and try again")
            self._answers.update([pickle.loads(message)])
        if isinstance(answer := self._answers.pop(number), Exception):
            raise answer
        return answer

    def stop(self) -> None:
        from time import monotonic

        for worker in self._workers:
            worker.terminate()
        deadline_s = monotonic() + _CLEAN_UP_S
        for worker in self._workers:
            worker.join(max(deadline_s - monotonic(), 0))
            worker.kill()
            worker.join()
        self._tasks.close()

    def _receive(self, pipe: Any) -> None:
        with pipe:
            try:
                while True:
                    self._arrivals.put(pipe.recv_bytes())
            except (EOFError, OSError):
                self._arrivals.put(b"")


def _work(function: Callable[[Any], Any], tasks: Any, pipe: Any) -> None:
    import multiprocessing
    import pickle
    import traceback
    from threading import Thread

    def leave_with_parent() -> None:
        # An orphan would wait for work for ever, and keep its parent's locks.
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Leaving by an exception lets half-written files be removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    Thread(target=leave_with_parent, daemon=True).start()
    try:
        while True:
            number, items = pickle.loads(tasks.get())
            try:
                message = pickle.dumps((number, list(map(function, items))))
            except Exception as error:
                error.add_note(traceback.format_exc())
                message = pickle.dumps((number, error))
            pipe.send_bytes(message)
    except (SystemExit, OSError, EOFError):
        os._exit(1)
