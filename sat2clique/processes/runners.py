"""Running many tasks at once on this machine. `cluster` does the same on others."""

from __future__ import annotations

import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Generic, TypeVar

from sat2clique.processes.workers import WorkerPool

Key = TypeVar("Key")
Result = TypeVar("Result")
# It runs in a thread, here or in a Dask worker, and leaves the heavy work to the pool's processes.
Task = Callable[[WorkerPool], Result]


class Local(Generic[Key, Result]):
    """A thread for each task that runs at once, which does nothing but watch its worker."""

    def __init__(self, pool: WorkerPool, jobs: int) -> None:
        self._jobs = jobs
        self._threads = 0
        self._pool = pool
        self._waiting: SimpleQueue[tuple[Key, Task[Result]] | None] = SimpleQueue()
        self._finished: SimpleQueue[tuple[Key, Result] | Exception] = SimpleQueue()

    def capacity(self) -> int:
        """How many tasks may be in flight."""
        return 2 * self._jobs

    def submit(self, key: Key, task: Task[Result]) -> None:
        self._waiting.put((key, task))
        if self._threads < self._jobs:
            # An executor's threads would hold up the exit of a program that left results unread.
            try:
                threading.Thread(target=self._work, daemon=True).start()
                self._threads += 1
            except RuntimeError as error:  # no room for the thread's stack
                if not self._threads:
                    raise MemoryError from error
                self._jobs = self._threads

    def collect(self, wait: bool) -> tuple[Key, Result] | None:
        """A finished task's key and result."""
        if not wait and self._finished.empty():
            return None
        finished = self._finished.get()
        if isinstance(finished, Exception):
            raise finished
        return finished

    def close(self) -> None:
        """Kill whatever still runs."""
        self._pool.close()
        for _ in range(self._threads):
            self._waiting.put(None)

    def _work(self) -> None:
        for key, task in iter(self._waiting.get, None):
            try:
                self._finished.put((key, task(self._pool)))
            except Exception as error:
                self._finished.put(error)
